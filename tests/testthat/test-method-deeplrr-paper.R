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
    expect_equal(features(fit, "error", layer), t(a - a %*% z - p %*% a))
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
