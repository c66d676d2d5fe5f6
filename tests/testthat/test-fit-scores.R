test_that("`n` gives more or fewer scores, whichever view led the cut", {
  fit <- deeplrr(blobs(6 * diag(120)[1:3, ], size = 60)$x, 3)
  for (kind in names(centrings)) {
    fit$cut$view$kind <- kind
    more <- features(fit, "scores", n = 80)
    expect_identical(colnames(more), paste0("score", 1:80))
    expect_identical(qr(more)$rank, 80L)
    expect_identical(features(fit, "scores", n = 2), features(fit, "scores")[, 1:2])
  }
  expect_identical(dim(features(fit, "scores", n = 1)), c(180L, 1L))
  low <- robust_pca(simulated()$x)
  expect_identical(features(low, "scores", n = 2), features(low, "scores")[, 1:2])
})

test_that("too many scores are named, and `n` is checked", {
  fit <- deeplrr(iris[1:4], 3)
  expect_message(scores <- features(fit, "scores", n = 100), "gives only [45] scores")
  expect_identical(scores, features(fit, "scores"))
  expect_refusal(features(fit, "scores", n = 0), "argument", "`n`")
  expect_refusal(features(fit, "error", n = 2), "argument", "applies only")
})
