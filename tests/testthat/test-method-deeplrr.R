# A lower bound on the optimum of one layer with alpha = 0, from its dual.
dual_optimum <- function(a, lambda) {
  slope <- function(y) a - tcrossprod(a) %*% y - y %*% crossprod(a)
  value <- function(y) sum(y * (a + slope(y))) / 2
  shaped <- function(f) function(y) -f(matrix(y, nrow(a)))
  control <- list(maxit = 5000, factr = 10)
  -optim(
    0 * c(a), shaped(value), shaped(slope),
    method = "L-BFGS-B", lower = -lambda, upper = lambda, control = control
  )$value
}

for (shape in c("wide", "tall")) {
  test_that(paste("the reported gap bounds the distance from the optimum on", shape, "data"), {
    x <- reference_data(shape)
    for (tol in c(1e-2, 1e-5)) {
      fit <- deeplrr(x, 3, layers = 2, tol = tol)
      a <- t(x / sqrt(rowSums(x^2)))
      for (layer in 1:2) {
        row <- layers(fit)[layer, ]
        z <- coef(fit, layer)
        p <- projection(fit, layer)
        objective <- (sum(z^2) + sum(p^2)) / 2 + row$lambda * sum(abs(a - a %*% z - p %*% a))
        expect_equal(row$objective, objective, tolerance = 1e-4)
        expect_lte(row$gap, tol)
        expect_lte(1 - dual_optimum(a, row$lambda) / objective, row$gap + 1e-6)
        a <- p %*% a %*% z
      }
    }
  })
}

test_that("alpha is part of the problem under the automatic preset", {
  x <- reference_data("wide")
  x <- x / sqrt(rowSums(x^2))
  objective <- function(fit) {
    z <- coef(fit)
    p <- projection(fit)
    pa <- p %*% t(x)
    (sum(z^2) + sum(p^2) + 20 * sum((pa - pa %*% z)^2)) / 2 + 0.3 * sum(abs(t(x) - t(x) %*% z - pa))
  }
  fit <- too_few(deeplrr(x, 3, layers = 1, lambda = 0.3, alpha = 20))
  expect_equal(layers(fit)$objective, objective(fit))
  expect_lt(objective(fit), 0.99 * objective(too_few(deeplrr(x, 3, layers = 1, lambda = 0.3))))
  paper <- deeplrr(x, 3, layers = 1, lambda = 0.3, alpha = 20, preset = "paper")
  expect_lt(objective(fit), 1.01 * objective(paper))
})

test_that("what the user passes wins", {
  fit <- deeplrr(simulated()$x, 3, layers = 3, lambda = 0.5, rho = 3, alpha = 0.1)
  expect_equal(layers(fit)$lambda, 0.5 * 3^(0:2))
  expect_equal(layers(fit)$alpha, rep(0.1, 3))
  expect_equal(nrow(layers(deeplrr(simulated()$x, 3, layers = 7))), 7)
})

test_that("the default clusters real digits better than k-means", {
  means <- withr::with_seed(1, kmeans(optdigits$x, 10, 50, nstart = 10))
  fit <- deeplrr(optdigits$x, 10)
  expect_gt(accuracy(fit, optdigits$labels), accuracy(means$cluster, optdigits$labels))
  right <- ave(optdigits$labels, labels(fit), FUN = \(y) y == which.max(tabulate(y + 1)) - 1)
  expect_gt(mean(fit$confidence[right == 1]), mean(fit$confidence[right == 0]))
  expect_true(all(fit$confidence >= 0 & fit$confidence <= 1))
})

test_that("k = NULL finds the number of subspaces and says how clearly", {
  for (k in c(2, 5, 12, 60)) {
    for (noise in c(0, 0.03)) {
      data <- simulated(k, size = if (k > 50) 8 else 25, features = max(60, 4 * k), noise = noise)
      expect_message(fit <- deeplrr(data$x), paste0("k = ", k, ": a clear"))
      expect_equal(fit$k, k)
    }
  }
  expect_message(deeplrr(gaussian_noise(100, 20)), "no evidence of clusters")
  expect_match(describe_estimate(list(k = 3, clear = FALSE, runner_up = 2)), "an unclear choice")
  expect_equal(quietly(lrr(simulated()$x, preset = "paper"))$k, 3)
  expect_refusal(deeplrr(diag(3)), "argument", "too few")
})

test_that("a bad lambda warns, names the layer and says which way to go", {
  x <- simulated(noise = 0.05, features = 80)$x
  for (preset in c("auto", "paper")) {
    expect_warning(
      too_few(deeplrr(x, 3, layers = 1, lambda = 1e3, preset = preset)), "layer 1.*decrease",
      class = "deeplrr_warning_trivial"
    )
    expect_warning(
      deeplrr(x, 3, layers = 1, lambda = 1e-5, preset = preset), "layer 1.*increase",
      class = "deeplrr_warning_collapsed"
    )
  }
  expect_warning(deeplrr(x, 3, layers = 2, lambda = 0.3, rho = 1e-3), "layer 2.*`rho`")
})

test_that("fitted() removes gross errors, and leaves clean data alone", {
  data <- simulated(size = 60, features = 150, noise = 0, corruption = 0.1)
  fit <- deeplrr(data$x, 3)
  expect_lt(norm(fitted(fit) - data$clean, "F"), 0.6 * norm(data$x - data$clean, "F"))
  hit <- data$x != data$clean
  expect_lt(relative_error(hit * residuals(fit), data$x - data$clean), 0.5)
  expect_lt(relative_error(fitted(deeplrr(data$clean, 3)), data$clean), 0.02)
})

test_that("fitted() leaves clean data of low rank alone when it is large, too", {
  x <- simulated(size = 400, features = 150, noise = 0)$x
  fit <- deeplrr(x, 3)
  expect_true(is_reduced(fit$data))
  expect_lt(relative_error(fitted(fit), x), 0.02)
})

test_that("a given weight gives the layers of version 0.3.0", {
  objectives <- function(...) {
    layers(quietly(deeplrr(optdigits$x[1:150, ], 10, layers = 2, ...)))$objective
  }
  expect_equal(objectives(lambda = 0.1), c(9.863261, 5.512443), tolerance = 1e-5)
  expect_equal(objectives(rho = 2), c(7.461099, 3.624768), tolerance = 1e-5)
  expect_equal(objectives(alpha = 0), c(7.461099, 4.006899), tolerance = 1e-5)
})
