test_that("sparse products and refined eigenvectors follow the plain iteration", {
  x <- simulated(k = 3, size = 100, features = 150, noise = 0.1)$x
  products <- tcrossprod(x / sqrt(rowSums(x^2)))
  inverse <- solve(products + diag(10, 300))
  b <- projector <- 0 * products
  for (step in 1:8) {
    z <- inverse %*% (products + 10 * b)
    apart <- outer(diag(projector), diag(projector), `+`) / 2 - projector
    b <- pmax((z + t(z)) / 2 - 0.05 * apart, 0)
    diag(b) <- 0
    if (step %% 2 == 1) {
      projector <- tcrossprod(eigen(diag(rowSums(b)) - b, TRUE)$vectors[, 298:300])
    }
  }
  run <- function(threads) quietly(bdr(x, 3, 10, 0.5, tol = 1e-9, max_iter = 8, threads = threads))
  fit <- run(1)
  expect_equal(coef(fit), b, tolerance = 1e-5)
  expect_identical(coef(run(2)), coef(fit))
})
