coded <- function(x, code, share = 0.01) replace(x, is.na(hide(x, share)), code)

test_that("a code for missing values is named", {
  table <- mixed_units()
  for (code in c(-999, -99, 999, -9999, 99, -1, 9999.9, 12345, -3.4e38)) {
    expect_slip(screened(coded(table, code)), "missing_code", sub("+", ".", code, fixed = TRUE))
  }
  expect_slip(screened(replace(table, 185, -999)), "missing_code", "-999.*row 5, column 2")
  expect_slip(screened(replace(table, 101 * 1:8, c(-999, 999))), "missing_code", "999 and -999")
  answers <- withr::with_seed(1, matrix(sample(5, 4000, TRUE), 200))
  for (code in c(9, 99, -8, -1)) {
    expect_slip(screened(coded(answers, code)), "missing_code", paste("has", code))
  }
  expect_slip(screened(sparse_copy(coded(cell_counts()$x, 999))), "missing_code", "999")
  expect_slip(screened(replace(gaussian_noise(300, 1000), 77777, -9999)), "missing_code", "-9999")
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

test_that("a negative entry among counts is named", {
  counts <- cell_counts()$x
  for (x in list(counts, sparse_copy(counts), documents()$x)) {
    x[12, 7] <- -1
    expect_slip(data <- screened(x), "negative", "-1 in row 12, column 7")
    expect_equal(data$recipe$name, "none")
  }
  expect_slip(screened(coded(counts, -999, 0.005)), "negative", "-999.*rows in all")
  expect_silent(screened(counts - 1))
  expect_silent(screened(replace(counts, 5, -1), prepare = "none"))
})

test_that("data on disk is checked without another pass", {
  skip_if_not_installed("DelayedArray")
  x <- DelayedArray::DelayedArray(coded(mixed_units(), -999))
  expect_slip(screened(x), "missing_code", "-999")
})

test_that("one warning can be silenced alone", {
  x <- cbind(coded(mixed_units(), -999), id = 7 * 1:180)
  expect_slip(
    suppressWarnings(screened(x), classes = "deeplrr_warning_missing_code"), "identifier", "`id`"
  )
})

test_that("a count is no code for being large in a rare gene", {
  x <- cell_counts(depth = 200)$x
  rare <- which(apply(x, 2, max) %in% 2:3)[1:5]
  x[x == 9] <- 10
  x[cbind(1:5, rare)] <- 9
  expect_no_warning(too_few(deeplrr(x, 3)))
})
