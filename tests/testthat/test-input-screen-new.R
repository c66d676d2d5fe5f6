test_that("new data in another unit or transformation is noticed", {
  flowers <- as.matrix(iris[1:4])
  counts <- cell_counts(depth = 600)$x
  pixels <- optdigits$x[1:200, ]
  pairs <- list(
    list(scale(flowers), flowers), list(flowers, scale(flowers)), list(log1p(counts), counts),
    list(counts, log1p(counts)), list(pixels, 255 * pixels), list(255 * pixels, pixels),
    list(scale(mixed_units()), mixed_units()), list(scale(flowers), flowers[1, ])
  )
  for (pair in pairs) {
    fit <- quietly(deeplrr(pair[[1]], 3))
    expect_slip(predict(fit, pair[[2]]), "unlike", "unlike the fitted")
    expect_silent(predict(fit, pair[[1]]))
    expect_silent(predict(fit, pair[[2]], "outlier"))
  }
  fit <- quietly(deeplrr(mixed_units(), 3))
  expect_slip(predict(fit, mixed_units()[, c(2, 1, 3:13)]), "unlike", "column 2")
  expect_slip(augment(fit, newdata = 10 * mixed_units()), "unlike", "larger")
  expect_slip(predict(robust_pca(flowers), 10 * flowers), "unlike", "larger")
})

test_that("other samples, one class, a few strangers and another depth pass", {
  fit <- quietly(deeplrr(scale(iris[1:4])[c(TRUE, FALSE), ], 3))
  for (rows in list(1:150, 1:50, 101:150, 132)) {
    expect_silent(predict(fit, scale(iris[1:4])[rows, ]))
  }
  expect_silent(predict(fit, rbind(scale(iris[1:4]), 50, 60)))
  fit <- deeplrr(cell_counts()$x, 3)
  expect_silent(predict(fit, cell_counts(depth = 800)$x))
})
