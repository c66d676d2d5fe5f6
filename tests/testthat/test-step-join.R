test_that("each block is prepared for its kind, and both count", {
  set <- two_blocks()
  blocks <- feature_blocks(rna = set$rna, protein = set$protein)
  fit <- expect_silent(deeplrr(blocks, 4))
  expect_same_partition(labels(fit), set$labels)
  expect_s4_class(fit$data$x$tables$rna, "dgCMatrix")
  table <- summary(fit)$blocks
  expect_identical(table$prepare, c("counts", "none"))
  expect_equal(sum(table$weight), 1)
  expect_output(print(summary(fit)), "Blocks: rna \\(weight 0.*protein +2 +80")
  expect_whole_fit(fit, blocks[1:30, ])
  expect_lt(relative_error(fitted(fit)[, c("protein.CD4", "protein.CD8")], set$protein), 0.2)
  chosen <- deeplrr(blocks, 4, prepare = c(protein = "standardise"))
  expect_identical(summary(chosen)$blocks$prepare, c("counts", "standardise"))

  markers <- cluster_markers(chosen, Inf)
  cd4 <- markers[markers$feature == "CD4" & markers$cluster == labels(chosen)[1], ]
  expect_identical(cd4$block, "protein")
  expect_equal(cd4$mean_in, mean(set$protein[1:20, "CD4"]))
  genes <- markers[markers$block == "rna" & markers$cluster == labels(chosen)[1], ]
  expect_equal(genes$share_in, unname(Matrix::colMeans(set$rna[1:20, genes$feature] > 0)))
})

test_that("blocks of noise and constant blocks get next to no weight", {
  set <- two_blocks()
  fit <- deeplrr(feature_blocks(
    set$rna, set$protein, 1e4 * gaussian_noise(80, 50), gaussian_noise(80, 2), matrix(1, 80, 3)
  ), 4)
  expect_same_partition(labels(fit), set$labels)
  expect_lt(sum(summary(fit)$blocks$weight[3:5]), 0.05)
  flat <- matrix(1, 20, 3)
  expect_refusal(deeplrr(feature_blocks(flat, flat), 2), "input", "alike in every block")
})

test_that("a sample that lacks a block is clustered by the others", {
  set <- blobs(8 * diag(3), 30)
  first <- `rownames<-`(set$x, paste0("s", 1:90))
  second <- `rownames<-`(blobs(8 * diag(3), 30, seed = 2)$x, rownames(first))
  second[2, ] <- NA
  blocks <- feature_blocks(a = first[-90, ], b = second[-seq(1, 87, 3), ])
  expect_message(fit <- deeplrr(blocks, 3), "1 lack block `a` and 30 lack block `b`")
  expect_same_partition(labels(fit)[rownames(first)], set$labels)
  expect_identical(quietly(recluster(fit))$k, 3L)
  expect_lt(relative_error(fitted(fit)[-2, 4:6], second[-2, ]), 0.4)
  expect_true(all(is.na(residuals(fit)["s1", 4:6])))
  expect_identical(quietly(predict(fit, feature_blocks(a = first))), labels(fit))
  first[1, ] <- second[1, ] <- NA
  emptied <- quietly(deeplrr(feature_blocks(first, second), 3))
  expect_identical(which(is.na(labels(emptied))), c(s1 = 1L))
})

test_that("blocks, a mixed table, batches and known classes work together", {
  set <- batched_blobs(size = 15)
  table <- patients()$x[c(1:15, 31:45, 61:75, 16:30, 46:60, 76:90), ]
  rownames(table) <- NULL
  blocks <- feature_blocks(assay = set$x, clinic = table)
  known <- reveal(set$labels, c(1, 16, 31))
  fit <- quietly(deeplrr(blocks, 3, batch = set$batch, known = known))
  expect_identical(corrected_variables(fit$data), "batch")
  expect_equal(fit$classes[labels(fit)], set$labels)
  expect_identical(predict(fit, blocks, batch = set$batch), labels(fit))
  expect_true("ward=east" %in% cluster_markers(fit)$feature)
})

test_that("every method takes them", {
  # With more features of noise, lrr() fails on these clumps even without a batch.
  set <- batched_blobs(size = 15, features = 8)
  blocks <- feature_blocks(set$x, patients()$x[c(1:15, 31:45, 61:75, 16:30, 46:60, 76:90), ][3:6])
  rownames(blocks$block2) <- NULL
  for (name in names(clustering_methods)) {
    fit <- quietly(clustering_methods[[name]](blocks, 3, batch = set$batch))
    expect_gt(accuracy(labels(fit), set$labels), 0.9, label = name)
    expect_gt(accuracy(predict(fit, blocks, batch = set$batch), set$labels), 0.9, label = name)
    expect_identical(dim(fitted(fit)), c(90L, 18L))
  }
})

test_that("a block may be one column, be on disk, or hold labels that are left out", {
  set <- two_blocks()
  cd4 <- set$protein[, "CD4", drop = FALSE]
  fit <- deeplrr(feature_blocks(set$rna, cd4), 4)
  expect_same_partition(labels(fit), set$labels)
  table <- data.frame(cd4, class = letters[set$labels])
  expect_note(
    other <- deeplrr(feature_blocks(set$rna, table), 4),
    "left_out", "In block `block2`: .*`class` \\(labels\\)"
  )
  expect_identical(labels(other), labels(fit))
  skip_if_not_installed("DelayedArray")
  delayed <- feature_blocks(DelayedArray::DelayedArray(set$rna), cd4)
  expect_identical(labels(deeplrr(delayed, 4)), labels(fit))
})

test_that("a block of few values counts only as far as another block agrees with it", {
  set <- blobs(2 * gaussian_noise(3, 8, 4), 40)
  weight <- function(block) {
    summary(quietly(deeplrr(feature_blocks(set$x, block), 3)))$blocks$weight[2]
  }
  flips <- (gaussian_noise(120, 3, 7) > 0) + 0
  for (block in list(flips[, 1, drop = FALSE], flips, data.frame(f = gl(4, 1, 120)))) {
    expect_lt(weight(block), 0.05)
  }
  expect_gt(weight(data.frame(f = letters[set$labels])), 0.3)
})

test_that("a few columns of noise do not outweigh sparse documents", {
  for (seed in 1:3) {
    text <- documents(seed = seed)
    fit <- quietly(deeplrr(feature_blocks(text$x, gaussian_noise(90, 2, seed)), 3))
    expect_gt(accuracy(fit, text$labels), 0.95)
  }
})
