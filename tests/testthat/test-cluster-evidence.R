test_that("support is high for a cluster apart, and low for half of a cloud", {
  data <- blobs(rbind(c(0, 0, 0), c(0, 0, 0), c(12, 0, 0)), size = 80)
  fit <- deeplrr(data$x, 3)
  support <- tidy(fit)$support
  apart <- labels(fit)[240]
  expect_gt(support[apart], 0.99)
  expect_lt(max(support[-apart]), 0.9)
})

test_that("a group that lies far out in a skewed column has support", {
  withr::local_seed(1)
  far <- 1:600 <= 40
  x <- cbind(rlnorm(600, 3 * far, 0.4), rlnorm(600, 2.5 * far, 0.4), rnorm(600))
  fit <- quietly(deeplrr(x, 2, prepare = "standardise"))
  expect_gt(accuracy(fit, far), 0.99)
  expect_gt(min(tidy(fit)$support), 0.9)
})

test_that("subspaces have gaps, although their means coincide", {
  fit <- deeplrr(simulated(size = 40)$x, 3)
  expect_true(fit$structured)
  expect_gt(min(tidy(fit)$support), 0.99)
})

test_that("groups crowd the samples, and a Gaussian does not", {
  crowding <- function(x) cpp_crowding(cpp_pack(t(x)), test_engine())
  expect_lt(abs(crowding(gaussian_noise(400, 10) %*% diag(1 / 1:10))), 0.04)
  expect_gt(crowding(blobs(4 * diag(10)[1:4, ], size = 100)$x), 0.15)
})

test_that("noise on a scale from 1 to 5 has no clusters", {
  withr::local_seed(1)
  expect_identical(quietly(deeplrr(matrix(sample(5, 1200, TRUE) + 0, 300)))$k, 1L)
})
