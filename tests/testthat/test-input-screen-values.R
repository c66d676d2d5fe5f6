coded <- function(x, code, share = 0.01) replace(x, is.na(hide(x, share)), code)

test_that("a code for missing values is taken as NA", {
  mended <- function(x, code, gaps = is.na(hide(x, 0.01))) {
    expect_note(data <- screened(replace(x, gaps, code)), "missing_code", "far from the other")
    expect_identical(data$x, replace(x, gaps, NA))
  }
  table <- mixed_units()[, -c(5, 13)]
  for (code in c(-999, -99, 999, -9999, 99, -1, 9999.9, -3.4e38)) {
    mended(table, code)
  }
  mended(table, -999, 185)
  expect_identical(quietly(screened(cbind(coded(table, -999), -999)))$x, coded(table, NA))
  mended(table, c(-999, 999), 101 * 1:8)
  answers <- withr::with_seed(1, matrix(sample(5, 4000, TRUE) + 0, 200))
  for (code in c(9, 99, -8, -1)) {
    mended(answers, code)
  }
  counts <- cell_counts()$x
  mended(sparse_copy(counts), 999, is.na(hide(counts, 0.01)))
  mended(counts, -999)
  mended(gaussian_noise(300, 1000), -9999, 77777)
})

test_that("a column whose own values reach the code keeps it", {
  x <- replace(mixed_units(), cbind(1:7, c(1:4, 6:7, 13)), 999)
  expect_equal(which(is.na(quietly(screened(x))$x), TRUE)[, "col"], c(1:4, 6:7))
})

test_that("new samples and mixed tables lose their codes too", {
  for (x in list(iris[1:4], patients()$x)) {
    marked <- function(value) replace(x, cbind(c(2, 70), 1), value)
    fit <- quietly(deeplrr(marked(-999), 3))
    expect_identical(fit$confidence, quietly(deeplrr(marked(NA), 3))$confidence)
    expect_match(methods_text(fit), "-999 counted as missing")
    for (own in list(fit, quietly(deeplrr(x, 3)))) {
      expect_note(scores <- predict(own, marked(-999)[2, ], "scores"), "missing_code", "-999")
      expect_identical(scores, predict(own, marked(NA)[2, ], "scores"))
    }
  }
})

test_that("values that only resemble a code pass", {
  innocent <- list(
    replace(mixed_units(), cbind(1:3, 13), 999), round(255 * optdigits$x), mtcars, quakes,
    sign(gaussian_noise(50, 20)), cell_counts(depth = 3e4)$x, documents()$x, state.x77,
    pmin(mixed_units(), 800)
  )
  for (x in innocent) {
    expect_silent(screened(x))
  }
})

test_that("a negative entry among counts is refused", {
  counts <- cell_counts()$x
  for (x in list(counts, sparse_copy(counts), documents()$x)) {
    x[12, 7] <- -1
    expect_stopped(screened(x), "-1 in row 12, column 7")
  }
  expect_silent(screened(counts - 1))
  expect_silent(screened(replace(counts, 5, -1), prepare = "none"))
})

test_that("a code in data on disk is refused", {
  skip_if_not_installed("DelayedArray")
  x <- DelayedArray::DelayedArray(coded(mixed_units(), -999))
  expect_stopped(screened(x), "x == -999")
})

test_that("batches on different scales are refused", {
  cells <- batched_counts()
  logged <- cells$batch == cells$batch[1]
  x <- as.matrix(cells$x)
  x[logged, ] <- log2(1 + 1e6 * x[logged, ] / rowSums(x[logged, ]))
  expect_stopped(deeplrr(x, 3, batch = cells$batch), "whole numbers")
  blobs <- batched_blobs()
  x <- blobs$x * ifelse(blobs$batch == blobs$batch[1], 1000, 1)
  expect_stopped(deeplrr(x, 3, batch = blobs$batch), "in scale")
})

test_that("a count is no code for being large in a rare gene", {
  x <- cell_counts(depth = 200)$x
  rare <- which(apply(x, 2, max) %in% 2:3)[1:5]
  x[x == 9] <- 10
  x[cbind(1:5, rare)] <- 9
  expect_identical(screened(x)$x, x)
})

test_that("a level of a short scale is no code, unless it lies very far off", {
  beside <- function(levels) cbind(as.matrix(iris[1:4]), level = rep_len(levels, 150))
  scales <- list(c(-1, 1:4), c(199, 299, 499, 999), c(19, 29, 49, 99), c(4.99, 19.99, 99.99))
  for (levels in c(scales, list(c(1, 3, 5, 9)))) {
    expect_identical(screened(beside(levels))$x, beside(levels))
  }
  for (code in c(99, -9, -999)) {
    expect_identical(quietly(screened(beside(c(1:5, code))))$x, beside(c(1:5, NA)))
  }
})

test_that("any value that repeats far below all others is a code", {
  x <- as.matrix(iris[1:4])
  for (code in c(-5555, -200, -1e6)) {
    expect_identical(quietly(screened(coded(x, code, 0.05)))$x, coded(x, NA, 0.05))
  }
})

test_that("the rows of the extreme values are found, dense or sparse and beside NA", {
  x <- replace(gaussian_noise(40, 6), c(1, 7, 100), NA)
  expected <- row(x)[c(which.min(x), which.max(x))]
  expect_identical(cpp_extreme_rows(x), expected)
  expect_identical(cpp_extreme_rows(as_sparse(replace(x, which(abs(x) < 1), 0))), expected)
  expect_length(cpp_extreme_rows(NA * x), 0)
})
