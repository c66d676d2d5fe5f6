shapes <- list(
  wide = reference_data("wide"), tall = reference_data("tall"),
  deficient = simulated(size = 12, features = 25, noise = 0)$x
)

for (shape in names(shapes)) {
  for (alpha in c(0, 0.5)) {
    test_that(sprintf("three layers match the oracle on %s data with alpha %g", shape, alpha), {
      x <- shapes[[shape]]
      fit <- quietly(deeplrr(x, 3, 3, lambda = 0.1, rho = 5, alpha = alpha, preset = "paper"))
      oracle <- oracle_deeplrr(x, 3, 0.1, 5, alpha)
      for (layer in 1:3) {
        expect_lt(relative_error(coef(fit, layer), oracle[[layer]]$z), 1e-5)
        expect_lt(relative_error(projection(fit, layer), oracle[[layer]]$p), 1e-5)
      }
      expect_equal(layers(fit)$iterations, vapply(oracle, `[[`, 1L, "iterations"))
      expect_equal(layers(fit)$lambda, 0.1 * 5^(0:2))
      z <- abs(oracle[[3]]$z)
      expect_equal(affinity(fit), (z + t(z)) / 2, tolerance = 1e-5)
    })
  }
}

test_that("one layer stops where Algorithm 1 stops", {
  for (x in shapes[c("wide", "tall")]) {
    a <- t(x)
    oracle <- oracle_layer(a, 0.1, 0)
    error <- a - a %*% oracle$z - oracle$p %*% a
    objective <- sum(oracle$z^2, oracle$p^2) / 2 + 0.1 * sum(abs(error))
    fit <- deeplrr(x, 3, layers = 1, lambda = 0.1, alpha = 0, preset = "paper")
    expect_equal(layers(fit)$objective, objective, tolerance = 1e-6)
  }
})

test_that("features are the products that define them", {
  x <- shapes$wide
  fit <- deeplrr(x, 3, layers = 2, lambda = 0.1, rho = 2, preset = "paper")
  a <- t(x)
  for (layer in 1:2) {
    z <- coef(fit, layer)
    p <- projection(fit, layer)
    expect_equal(features(fit, "principal", layer), t(a %*% z))
    expect_equal(features(fit, "salient", layer), t(p %*% a))
    left <- t(a - a %*% z - p %*% a)
    settled <- abs(left) <= layers(fit)$residual[layer] + 1e-12
    expect_equal(features(fit, "error", layer), replace(left, settled, 0))
    a <- p %*% a %*% z
    expect_equal(features(fit, "reconstruction", layer), t(a))
  }
  expect_equal(coef(fit), coef(fit, 2))
})

test_that("a layer at its iteration limit warns and says so", {
  for (preset in c("auto", "paper")) {
    expect_warning(
      fit <- withCallingHandlers(
        too_few(deeplrr(shapes$wide, 3, layers = 1, preset = preset, max_iter = 2)),
        deeplrr_warning_collapsed = function(w) invokeRestart("muffleWarning")
      ),
      "layer 1",
      class = "deeplrr_warning_convergence"
    )
    expect_equal(
      layers(fit)[c("iterations", "converged")], data.frame(iterations = 2, converged = FALSE)
    )
    expect_output(print(fit), "Not converged")
  }
})

test_that("the error is exactly zero where the solver's is", {
  x <- shapes$wide
  error <- features(fllrr(x, 3, 0.1, "paper"), "error")
  expect_identical(error == 0, t(oracle_layer(t(x), 0.1, 0)$e) == 0)
  data <- simulated(k = 1, size = 60, dimension = 2, features = 60, noise = 0, corruption = 0.05)
  expect_identical(features(robust_pca(data$x), "error") == 0, data$x == data$clean)
  for (fit in list(latlrr(x, 3, 0.15, "paper"), quietly(fllrr(x, 3, tol = 1e-7)))) {
    expect_gt(mean(features(fit, "error") == 0), 0.1)
  }
})
