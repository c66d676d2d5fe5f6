named <- function(x) {
  structure(x, dimnames = list(paste0("s", seq_len(nrow(x))), paste0("f", seq_len(ncol(x)))))
}

cases <- list(
  subsampled = 50 * simulated(size = 100, features = 30)$x,
  counts = cell_counts(size = 50, genes = 150, depth = 40)$x,
  `chosen terms` = as.matrix(documents(size = 20, terms = 2100, words = 60)$x)
)

for (case in names(cases)) {
  test_that(paste("a reduced fit answers in the shape and unit of x:", case), {
    local_small_limits()
    x <- named(cases[[case]])
    fit <- too_few(deeplrr(sparse_copy(x), 3, layers = 2))
    expect_true(is_reduced(fit$data))
    parts <- lapply(c("principal", "salient", "error"), features, fit = fit, layer = 1)
    expect_equal(Reduce(`+`, parts), x)
    expect_equal(fitted(fit) + residuals(fit), x)
    expect_lt(relative_error(fitted(fit), x), 0.9)
    expect_equal(dimnames(features(fit, "error", 2)), dimnames(x))
    expect_equal(dimnames(coef(fit)), dimnames(x)[c(1, 1)])
    expect_equal(dimnames(affinity(fit)), dimnames(x)[c(1, 1)])
    expect_equal(dimnames(projection(fit)), dimnames(x)[c(2, 2)])
    expect_identical(predict(fit, x), labels(fit))
    expect_equal(predict(fit, x, "scores"), features(fit, "scores"), tolerance = 1e-4)
    salient <- predict(fit, x, "salient", 1)
    expect_equal(dimnames(salient), dimnames(x))
    expect_lt(relative_error(salient, parts[[2]]), if (fit$prepare == "none") 1e-4 else 0.3)
    for (type in c("confidence", "outlier")) {
      expect_named(predict(fit, x[3:1, ], type), rownames(x)[3:1])
    }
  })
}

test_that("a subsampled fit's matrices are near those of a whole fit, and agree", {
  x <- cases$subsampled
  whole <- deeplrr(x, 3, layers = 2)
  local_small_limits()
  fit <- deeplrr(x, 3, layers = 2)
  expect_lt(relative_error(fitted(fit), fitted(whole)), 0.1)
  for (type in c("principal", "salient")) {
    expect_lt(relative_error(features(fit, type, 1), features(whole, type, 1)), 0.2)
  }
  expect_equal(x %*% t(projection(fit, 1)), features(fit, "salient", 1), tolerance = 1e-4)
  lengths <- sqrt(rowSums(x^2))
  principal <- lengths * crossprod(coef(fit, 1), x / lengths)
  expect_lt(relative_error(principal, features(fit, "principal", 1)), 1e-3)
})
