test_that("the step of rounded values is found, and none in measured ones", {
  values <- gaussian_noise(300, 1)[, 1]
  expect_equal(rounding_step(round(4 * values) / 4), 0.25)
  expect_identical(rounding_step(values), 0)
  expect_identical(rounding_step(rep(1, 10)), 0)
})

test_that("heavy tails are told from two modes, a few far samples and a small group", {
  x <- gaussian_noise(1000, 5)
  x[1:80, 5] <- x[1:80, 5] + 10
  x[, 2] <- exp(x[, 2])
  x[, 3] <- x[, 3] + c(-3, 3)
  x[1:3, 4] <- 100
  expect_identical(heavy_tailed(x), 2L)
})

test_that("noise on a scale from 1 to 5 has no clusters", {
  withr::local_seed(1)
  expect_identical(quietly(deeplrr(matrix(sample(5, 1200, TRUE) + 0, 300)))$k, 1L)
})
