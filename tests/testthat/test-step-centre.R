set <- blobs(3 * gaussian_noise(3, 30, 5), 30)

test_that("a large offset is taken away, and comes back in the results", {
  x <- set$x + 1e9
  fit <- suppressMessages(deeplrr(x))
  expect_same_partition(labels(fit), set$labels)
  expect_output(print(fit), "offset removed")
  expect_identical(predict(fit, x), labels(fit))
  expect_lt(max(abs(residuals(fit))), 10)
  expect_lt(max(abs(features(fit, "salient"))), 20)
  expect_equal(predict(fit, x, "salient", 1), features(fit, "salient", 1), tolerance = 1e-3)
  parts <- lapply(c("principal", "salient", "error"), features, fit = fit, layer = 1)
  expect_equal(Reduce(`+`, parts) - 1e9, set$x, tolerance = 1e-6)
  expect_same_partition(labels(refit_rows(fit, 1:80, 3)), set$labels[1:80])
})

test_that("series lose only their level, and an ordinary offset stays", {
  curves <- peaked_curves()
  fit <- deeplrr(curves$x + 1e7, 3, shape = 80)
  expect_same_partition(labels(fit), curves$labels)
  expect_length(unique(fit$data$steps$centre$centre), 1)
  expect_null(deeplrr(set$x + 50, 3)$data$steps[["centre"]])
})

test_that("flat series are told apart by their levels", {
  level <- rep(c(9, 18), 30)
  x <- level + gaussian_noise(60, 50) / 10
  expect_identical(labels(deeplrr(asplit(x, 1), 2)), labels(deeplrr(x, 2)))
  expect_gt(accuracy(labels(deeplrr(x, 2)), level), 0.9)
})
