set <- blobs(gaussian_noise(3, 12, 4), 40)

test_that("a single entry that sways the clusters is named", {
  expect_slip(too_few(deeplrr(replace(set$x, 130, 500), 3)), "one_entry", "500 in row 10, column 2")
  expect_silent(too_few(deeplrr(replace(set$x, 130, 6), 3)))
})

test_that("a column, or the indicators of a factor, that make the clusters alone are named", {
  site <- withr::with_seed(1, sample(3, 120, TRUE))
  x <- gaussian_noise(120, 8)
  expect_slip(deeplrr(data.frame(x, site = 5 * site - 10), 3), "one_column", "column `site` alone")
  marks <- cbind(x, 6 * diag(3)[site, ])
  expect_slip(deeplrr(marks, 3, prepare = "none"), "one_column", "columns 9, 10 and 11 alone")
  expect_silent(too_few(deeplrr(cbind(x + site, 5 * site - 10), 3)))
  expect_silent(deeplrr(iris[1:4], 2))
  expect_silent(deeplrr(prcomp(x + 4 * (site == 1))$x, 2))
})

test_that("zeros that stand for missing values are named", {
  x <- 1e7 + 1e5 * set$x
  gaps <- is.na(hide(x, 0.15))
  for (k in list(3, NULL)) {
    expect_slip(
      suppressMessages(too_few(deeplrr(replace(x, gaps, 0), k))), "missing_code", "x == 0"
    )
  }
  expect_silent(too_few(deeplrr(cbind(0 + gaps, 1), 3)))
})

test_that("batches on different scales are named, and not blamed for confounding", {
  cells <- batched_counts()
  logged <- cells$batch == cells$batch[1]
  x <- as.matrix(cells$x)
  x[logged, ] <- log2(1 + 1e6 * x[logged, ] / rowSums(x[logged, ]))
  expect_slip(suppressMessages(deeplrr(x, 3, batch = cells$batch)), "batch_scales", "whole numbers")
  blobs <- batched_blobs()
  x <- blobs$x * ifelse(blobs$batch == blobs$batch[1], 1000, 1)
  expect_slip(suppressMessages(deeplrr(x, 3, batch = blobs$batch)), "batch_scales", "in scale")
})

test_that("so are those of a table with few digits, or with a factor", {
  flowers <- replace(iris[1:4], cbind(seq(3, 150, 9), 1), 0)
  expect_slip(deeplrr(flowers, 3), "missing_code", "`Sepal.Length`, and they make a cluster")
  mixed <- data.frame(flowers, site = gl(2, 1, 150))
  expect_slip(suppressMessages(deeplrr(mixed, 8)), "missing_code", "`Sepal.Length`")
})
