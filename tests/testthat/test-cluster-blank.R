test_that("rows of zeros go where zero lies", {
  labels <- rep(1:2, c(40, 90))
  x <- withr::with_seed(1, matrix(rpois(390, c(0.7, 15)[labels]), 130))
  expect_note(fit <- deeplrr(x, 2), "zero_rows", "nearest to zero")
  expect_same_partition(labels(fit), labels)
  expect_identical(predict(fit, double(3)), 2L)
  expect_identical(predict(merge_clusters(fit, 1:2), double(3)), 1L)
})

test_that("empty droplets get NA, and leave the cells as they were", {
  cells <- cell_counts()$x
  expected <- deeplrr(cells, 3)
  expect_note(fit <- deeplrr(rbind(cells, matrix(0, 200, 300)), 3), "zero_rows", "NA")
  expect_identical(fit$prepare, "counts")
  expect_identical(labels(fit), c(labels(expected), rep(NA, 200)))
  expect_identical(predict(fit, double(300)), NA_integer_)
  expect_equal(sum(tidy(fit)$size), 90)
})
