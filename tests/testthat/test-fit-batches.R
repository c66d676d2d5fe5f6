test_that("summary() and the plots show how the batches mix", {
  set <- batched_blobs(list(1:3, 1:4))
  fit <- deeplrr(set$x, 4, batch = data.frame(donor = set$batch))
  table <- summary(fit)$batches
  lone <- labels(fit)[[140]]
  expect_equal(table$batches, replace(rep(2, 4), lone, 1))
  expect_equal(table$share, replace(rep(0.5, 4), lone, 1))
  expect_identical(table$largest[lone], "b")
  expect_equal(table$mixing, replace(rep(7 / 8, 4), lone, 1 / 4))
  expect_output(print(summary(fit)), "2 in `donor`, corrected.*Batches in each cluster")
  expect_equal(batch_data(fit, lone)$shares, cbind(0:1, 3:4 / 7))
  expect_true(all(c("donor", "a", "b", "All") %in% drawn_text(fit, "batches")))
  expect_refusal(plot(deeplrr(set$x, 4), "batches"), "unsupported", "no `batch`")
  skip_if_not_installed("ggplot2")
  bars <- ggplot2::layer_data(ggplot2::autoplot(fit, "batches"))
  expect_equal(sort(bars$ymax - bars$ymin), sort(batch_data(fit, NULL)$shares))
})

test_that("markers are not driven by the batch", {
  set <- batched_blobs(list(c(1, 1, 1, 1, 2, 3), c(1, 2, 2, 3, 3)), size = 12, shift = 0)
  x <- cbind(set$x, marker = 2 * (set$labels == 1), artefact = 40 * (set$batch == "a"), flat = 1)
  x[, 21:22] <- x[, 21:22] + gaussian_noise(132, 2)
  fit <- deeplrr(x, 3, batch = set$batch, prepare = "none")
  expect_same_partition(labels(fit), set$labels)
  markers <- cluster_markers(fit, Inf)
  first <- markers[markers$cluster == 1, ]
  score <- setNames(first$score, first$feature)
  expect_gt(with(first[first$feature == "artefact", ], mean_in - mean_out), 15)
  expect_lt(abs(score[["artefact"]]), 0.5)
  expect_equal(score[["marker"]], 2, tolerance = 0.3)
  expect_identical(score[["flat"]], 0)
})

test_that("clusters that are whole batches keep their markers", {
  set <- batched_blobs(list(1, 2), shift = 0)
  fit <- quietly(deeplrr(set$x, 2, batch = set$batch))
  expect_identical(cluster_markers(fit), cluster_markers(deeplrr(set$x, 2)))
})

test_that("clusters that follow the batches after a correction give a warning", {
  set <- batched_blobs()
  fit <- deeplrr(set$x, 3, batch = set$batch)
  expect_mistake(
    suppressMessages(recluster(fit, 2, known = set$batch)), "confounded", "confounded with `batch`"
  )
})
