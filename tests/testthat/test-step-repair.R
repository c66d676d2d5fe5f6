spoilt <- function(size, ...) {
  withr::with_seed(1, simulate_subspaces(5, size, dimension = 5, features = 100, ...))
}

left_over <- function(estimate, data) {
  norm(estimate - data$clean, "F") / norm(data$x - data$clean, "F")
}

test_that("a reduced fit removes gross errors as well as a full one", {
  data <- spoilt(1200, corruption = 0.05)
  fit <- deeplrr(data$x, 5)
  expect_output(print(fit), "gross errors replaced")
  expect_lt(left_over(fitted(fit), data), 0.13)
  expect_gt(accuracy(fit, data$labels), 0.99)
  errors <- features(fit, "error", 1)
  expect_gt(stats::cor(c(errors), c(data$x - data$clean)), 0.98)
  expect_gt(mean(predict(fit, data$x[1:500, ]) == labels(fit)[1:500]), 0.99)
})

test_that("gross errors are replaced at any scale, beside missing values and in sparse storage", {
  local_small_limits()
  data <- spoilt(60, corruption = 0.1)
  fit <- deeplrr(data$x, 5)
  expect_lt(left_over(fitted(fit), data), 0.3)
  expect_equal(fitted(deeplrr(data$x * 2^300, 5)) / 2^300, fitted(fit), tolerance = 1e-4)
  expect_identical(labels(deeplrr(sparse_copy(data$x), 5)), labels(fit))
  expect_lt(left_over(fitted(quietly(deeplrr(hide(data$x, 0.05), 5))), data), 0.4)
})

test_that("plain noise and clean images are left as they are", {
  local_small_limits()
  for (x in list(spoilt(60, noise = 0.3)$x, spoilt(60)$x, optdigits$x[1:400, ])) {
    expect_null(quietly(deeplrr(x, 5))$data$steps$reduce$signal)
  }
})
