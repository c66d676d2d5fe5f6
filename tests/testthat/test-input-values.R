test_that("a row without any value gets NA, and leaves the other rows' fit as it is", {
  for (table in list(as.data.frame(simulated(size = 30)$x), patients()$x)) {
    expected <- quietly(deeplrr(table[-4, ], 3))
    table[4, ] <- NA
    suppressMessages(expect_message(fit <- deeplrr(table, 3), "row 4.*label is NA"))
    expect_identical(unname(labels(fit)), append(unname(labels(expected)), NA, 3))
    expect_message(placed <- predict(fit, table[3:4, ]), class = "deeplrr_message_empty_rows")
    expect_identical(unname(placed), unname(labels(fit)[3:4]))
    expect_equal(sum(tidy(fit)$size), 89)
    expect_true(all(is.na(fitted(fit)[4, ]), is.na(augment(fit)$.outlier[4])))
    expect_equal(cluster_centres(fit), cluster_centres(expected))
    expect_equal(cluster_scores(fit, append(labels(expected), 1, 3))[["ari"]], 1)
    expect_true(is.na(labels(recluster(fit, 2))[4]))
  }
})

test_that("so does a sample that is empty in every block", {
  set <- blobs(3 * gaussian_noise(3, 8, 4), 20)
  x <- replace(set$x, cbind(4, 1:8), NA)
  blocks <- feature_blocks(x[, 1:4], x[, 5:8])
  expect_message(fit <- deeplrr(blocks, 3), class = "deeplrr_message_empty_rows")
  expect_identical(which(is.na(labels(fit))), 4L)
  expect_same_partition(labels(fit)[-4], set$labels[-4])
  expect_identical(suppressMessages(predict(fit, blocks)), labels(fit))
})
