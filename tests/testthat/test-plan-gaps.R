cells <- cell_counts(size = 80, genes = 400, depth = 600)
half <- rep(1:2, 120)

joined <- function(x) {
  x[half == 1, 1:100] <- NA
  x[half == 2, 101:200] <- NA
  x
}

test_that("counts from an outer join are not split by what was measured", {
  x <- joined(cells$x)
  for (form in list(x, sparse_copy(x), hide(x, 0.02))) {
    expect_note(fit <- deeplrr(form, 3), "unmeasured", "from the other")
    expect_gt(cluster_scores(fit, cells$labels)[["ari"]], 0.95)
  }
})

test_that("the columns that were left out play no part, and are filled in", {
  x <- joined(cells$x)
  fit <- quietly(deeplrr(x, 3))
  expect_equal(predict(fit, cells$x, "scores"), predict(fit, x, "scores"))
  expect_equal(predict(fit, x, "scores"), features(fit, "scores"), tolerance = 1e-3)
  high <- is.na(x) & rep(colMeans(cells$x) > 3, each = 240)
  expect_equal(median(fitted(fit)[high] / pmax(cells$x[high], 1)), 1, tolerance = 0.2)
})

test_that("scattered gaps are no join, and a join with nothing shared is said", {
  for (share in c(0.02, 0.1, 0.5)) {
    expect_null(expect_silent(screened(hide(cells$x, share)))$measured)
  }
  expect_mistake(data <- screened(joined(cells$x)[, 1:200]), "unmeasured", "too few")
  expect_null(data$measured)
})
