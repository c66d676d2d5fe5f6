test_that("LRR of clean independent subspaces is VV'", {
  x <- simulated(noise = 0)$x
  shape <- tcrossprod(svd(x)$u[, 1:9])
  for (error in c("l21", "l1")) {
    expect_equal(coef(lrr(x, 3, 100, error, "paper")), shape, tolerance = 1e-6)
  }
})
