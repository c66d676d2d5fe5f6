data <- simulated(k = 4, size = 40, features = 30, noise = 0.03)

test_that("fllrr() is one layer of deeplrr()", {
  expect_identical(coef(fllrr(data$x, 4, 0.2)), coef(deeplrr(data$x, 4, layers = 1, lambda = 0.2)))
})
