test_that("the generator has the paper's sizes and independent subspaces", {
  data <- withr::with_seed(1, simulate_subspaces())
  expect_equal(dim(data$x), c(90, 200))
  expect_equal(qr(data$x)$rank, 90)
  large <- simulated(size = c(10, 20, 30), dimension = 4, features = 400, noise = 0)
  expect_equal(qr(t(large$x))$rank, 12)
  expect_equal(qr(t(large$x[large$labels == 2, ]))$rank, 4)
})

test_that("noise and corruption have the sizes asked for", {
  noisy <- simulated(size = 100, noise = 0.1)
  expect_equal(sd(noisy$x - noisy$clean), 0.1, tolerance = 0.03)
  corrupt <- simulated(size = 100, noise = 0, corruption = 0.2)
  expect_equal(mean(corrupt$x != corrupt$clean), 0.2, tolerance = 0.05)
  expect_refusal(simulate_subspaces(size = 1:2), "argument", "`size`")
  expect_refusal(simulate_subspaces(features = 3), "argument", "`dimension`")
})

test_that("each cluster has its own dimension, and lies in the basis that is returned", {
  for (features in c(30, 400)) {
    data <- simulated(dimension = c(2, 5, 3), features = features)
    for (i in 1:3) {
      basis <- data$bases[[i]]
      own <- data$clean[data$labels == i, ]
      expect_equal(crossprod(basis), diag(c(2, 5, 3)[i]))
      expect_equal(own %*% tcrossprod(basis), own)
      expect_equal(qr(own)$rank, ncol(basis))
    }
  }
  expect_refusal(simulate_subspaces(3, dimension = 1:2), "argument", "one number or 3")
  expect_refusal(simulate_subspaces(2, dimension = c(2, 9), features = 5), "argument", "at most")
})
