data <- simulated(k = 4, size = 25, dimension = 4, features = 60, noise = 0.05)

test_that("the chosen lambda finds the subspaces in any unit, and is printed", {
  fit <- expect_silent(deeplrr(data$x, 4, preset = "paper"))
  expect_gt(accuracy(fit, data$labels), 0.95)
  expect_output(print(fit), paste("Lambda:", format(layers(fit)$lambda[1], digits = 3)))
  for (unit in c(1e-6, 255, 1e9)) {
    scaled <- deeplrr(unit * data$x, 4, preset = "paper")
    expect_equal(coef(scaled), coef(fit), tolerance = 1e-6)
    expect_equal(layers(scaled)$lambda * unit, layers(fit)$lambda)
    expect_equal(fitted(scaled) / unit, fitted(fit), tolerance = 1e-6)
  }
})

test_that("the reported weights give nearly the same layers when they are passed on", {
  x <- data$x / max(abs(data$x))
  for (alpha in list(NULL, 0.5)) {
    fit <- deeplrr(x, 4, alpha = alpha, preset = "paper")
    again <- deeplrr(x, 4, lambda = layers(fit)$lambda[1], alpha = alpha, preset = "paper")
    expect_lt(relative_error(coef(again), coef(fit)), 1e-3)
    expect_no_match(capture_output(print(again)), "chosen")
  }
  expect_equal(layers(deeplrr(10 * x, 4, alpha = 0.5, preset = "paper"))$alpha, rep(0.5, 3))
  expect_equal(layers(deeplrr(10 * x, 4, preset = "paper"))$alpha, rep(1e-4, 3))
})

test_that("lambda is also chosen without k, with gaps, without noise and for one layer", {
  expect_equal(quietly(deeplrr(data$x, preset = "paper"))$k, 4)
  gappy <- replace(data$x, seq(1, length(data$x), 23), NA)
  expect_same_partition(quietly(deeplrr(gappy, 4, preset = "paper")), data$labels)
  expect_same_partition(expect_silent(deeplrr(data$clean, 4, preset = "paper")), data$labels)
  expect_same_partition(fllrr(data$x, 4, preset = "paper"), data$labels)
})

test_that("deep layers converge on nearly noiseless data", {
  quiet <- simulated(k = 2, size = 40, dimension = 2, features = 30, noise = 1e-4)
  fit <- expect_silent(deeplrr(quiet$x, 2, preset = "paper"))
  expect_same_partition(fit, quiet$labels)
})
