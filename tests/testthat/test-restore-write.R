# Each takes a matrix with samples in rows.
as_images <- function(x) array(t(x), c(20, 20, nrow(x)))
as_frames <- function(x) lapply(asplit(x, 1), function(one) data.frame(t = 60:1, v = rev(c(one))))
forms <- list(
  table = list(make = toy_table, as = list(
    identity, as.data.frame, sparse_copy, function(x) data.frame(x, note = "a")
  )),
  series = list(make = toy_waves, as = list(
    identity, function(x) lapply(asplit(x, 1), c), function(x) stats::ts(t(x)), as_frames
  )),
  images = list(make = function() toy_images(12), as = list(
    as_images, function(x) asplit(as_images(x), 3), function(x) list(x = x, shape = c(20, 20))
  ))
)

test_that("in every form and order, clean data returns identical", {
  withr::local_seed(1)
  for (kind in forms) {
    clean <- kind$make()
    for (as_form in kind$as) {
      x <- as_form(clean[sample(nrow(clean)), ])
      expect_identical(restored(x), x)
    }
  }
})

test_that("every form gives the same values, and permuting the samples permutes them", {
  withr::local_seed(2)
  for (kind in forms) {
    x <- hide(with_noise(kind$make(), 0.1), 0.05)
    wanted <- restored(x, if (ncol(x) == 400) c(20, 20))
    expect_lt(rmse(wanted, kind$make()), 0.1)
    for (as_form in kind$as) {
      rows <- sample(nrow(x))
      expect_identical(restored(as_form(x[rows, ])), as_form(wanted[rows, ]))
    }
  }
})

test_that("permuting the columns of a table permutes them", {
  x <- as.data.frame(hide(with_noise(toy_table(), 0.3), 0.05))
  columns <- withr::with_seed(3, sample(30))
  expect_identical(restored(x[columns], NA), restored(x, NA)[columns])
})

test_that("identifiers, flags and numbered levels stay, and their gaps get a level", {
  clean <- toy_table()
  side <- withr::with_seed(4, data.frame(
    patient_id = sample(9000, 120), line = 1:120, dose = sample(c(0.5, 2), 120, TRUE),
    site = sample(5, 120, TRUE), high = as.integer(clean[, 1] > 0)
  ))
  x <- data.frame(side, with_noise(clean, 0.5))
  gap <- which.max(clean[, 1])
  x$high[gap] <- NA
  found <- restored(x, details = TRUE)
  expect_identical(found$x[1:4], side[1:4])
  expect_equal(found$x$high, side$high)
  expect_identical(which(found$mask[, 1:5]), 480L + gap)
  expect_lt(rmse(as.matrix(found$x[-(1:5)]), clean), 0.3)
})

test_that("codes for missing values are restored as gaps are, unless they may be values", {
  for (x in list(hide(toy_table(), 0.1), hide(toy_waves(), 0.1), airquality)) {
    for (code in c(-999, 9999)) {
      expect_equal(restored(replace(x, is.na(x), code)), restored(x))
    }
  }
  large <- replace(500 * toy_table(), 1, -999)
  expect_identical(codes_as_gaps(large, NULL, 30), large)
})

test_that("empty rows and columns stay empty, and the rest is as without them", {
  x <- hide(toy_table(), 0.1)
  said <- capture_messages(found <- denoise(cbind(rbind(NA, x), NA), NA))
  expect_match(said[2], "stay empty")
  expect_identical(found, cbind(rbind(NA, restored(x, NA)), NA))
  expect_refusal(denoise(NA * x), "input", "no measured value")
})
