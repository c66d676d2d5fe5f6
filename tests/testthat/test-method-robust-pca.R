test_that("robust PCA recovers a low-rank matrix exactly", {
  data <- simulated(k = 1, size = 80, features = 80, noise = 0, corruption = 0.05)
  fit <- robust_pca(data$x)
  expect_lt(relative_error(fitted(fit), data$clean), 1e-5)
  expect_equal(layers(fit)$rank, 3)
  expect_lt(relative_error(fitted(quietly(robust_pca(hide(data$x, 0.05)))), data$clean), 1e-4)
  expect_lt(relative_error(fitted(robust_pca(1e150 * data$x)) / 1e150, data$clean), 1e-5)
})

test_that("a lambda that leaves one part empty warns and says which way to go", {
  data <- simulated(k = 1, size = 60, features = 60, noise = 0, corruption = 0.05)
  for (x in list(data$x, 1e150 * data$x, hide(data$x, 0.05))) {
    run <- function(lambda) suppressMessages(robust_pca(x, lambda))
    expect_warning(run(1), "decrease `lambda`", class = "deeplrr_warning_trivial")
    expect_warning(run(1e-4), "increase `lambda`", class = "deeplrr_warning_collapsed")
    expect_silent(run(0.13))
  }
  expect_silent(robust_pca(data$clean))
  expect_silent(robust_pca(data$clean, 0.5))
})

test_that("predict() removes gross errors and fills gaps in new samples", {
  data <- simulated(k = 1, size = 120, dimension = 2, features = 60, noise = 0, corruption = 0.05)
  dimnames(data$x) <- dimnames(data$clean) <- list(paste0("s", 1:120), paste0("f", 1:60))
  fit <- robust_pca(data$x[1:80, ])
  new <- data$x[81:120, ]
  clean <- data$clean[81:120, ]
  for (x in list(new, hide(new, 0.1), replace(new, 1, 1e9), Matrix::Matrix(new, sparse = TRUE))) {
    expect_equal(predict(fit, x, "cleaned"), clean, tolerance = 1e-4)
  }
  scores <- predict(fit, new)
  expect_identical(dimnames(scores), list(rownames(new), c("score1", "score2")))
  expect_equal(tcrossprod(scores), tcrossprod(clean), tolerance = 1e-4)
  expect_equal(predict(fit, new[3, ])[1, ], scores[3, ])
  expect_refusal(predict(fit, new, "labels"), "unsupported", "\"scores\" and \"cleaned\"")
  expect_refusal(predict(fit, replace(new, 1, Inf)), "input", "infinite")
})

test_that("predict() gives fitted samples their own low-rank part, also in noisy data", {
  x <- rbind(optdigits$x[1:100, ], 0)
  fit <- robust_pca(x)
  expect_identical(predict(fit, type = "cleaned"), fitted(fit))
  expect_lt(relative_error(predict(fit, x, "cleaned"), fitted(fit)), 0.005)
  expect_lt(relative_error(predict(fit, x), features(fit, "scores")), 0.005)
  collapsed <- quietly(robust_pca(x, lambda = 1e-6))
  expect_equal(predict(collapsed, x, "cleaned"), 0 * x)
  expect_identical(dim(predict(collapsed)), c(101L, 0L))
})

test_that("a noisy still scene has a background of low rank", {
  scene <- toy_scene()
  x <- with_noise(scene$moving, 0.01)
  for (given in list(list(noise = 0.01), list(noise = NULL), list(rank = 2))) {
    fit <- do.call(robust_pca, c(list(x, shape = c(20, 20)), given))
    expect_equal(layers(fit)$rank, 2)
    expect_lt(rmse(fitted(fit), scene$still), 0.005)
    expect_equal(predict(fit, x[1:3, ], type = "cleaned"), fitted(fit)[1:3, ], tolerance = 1e-3)
  }
  expect_equal(fit$shape, c(20, 20))
  expect_equal(quietly(robust_pca(hide(x, 0.1), noise = NULL))$noise, 0.01, tolerance = 0.15)
  expect_warning(robust_pca(x, noise = 100), "Lower `noise`")
  expect_refusal(robust_pca(x, rank = 0), "argument", "`rank`")
  expect_refusal(robust_pca(x, noise = -1), "argument", "`noise`")
})

test_that("with noise, the low-rank part meets the conditions of the optimum", {
  x <- with_noise(toy_scene(20)$moving, 0.02)
  fit <- robust_pca(x, noise = 0.02)
  tau <- 0.02 * (sqrt(20) + sqrt(400))
  slope <- pmin(pmax(residuals(fit) / tau, -1 / 20), 1 / 20)
  expect_equal(norm(slope, "2"), 1, tolerance = 1e-4)
  expect_equal(sum(slope * fitted(fit)), sum(svd(fitted(fit))$d), tolerance = 1e-4)
})
