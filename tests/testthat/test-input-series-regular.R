curves <- peaked_curves()
sizes <- withr::with_seed(1, c(80, sample(48:80, 59, TRUE)))
ragged <- Map(function(i, size) curves$curve(i, seq(0, 1, length.out = size)), 1:60, sizes)
cut_off <- Map(function(i, size) curves$x[i, seq_len(size)], 1:60, sizes)
after_start <- col(curves$x) - withr::with_seed(1, sample(0:68, 60, TRUE))
gapped <- replace(curves$x, after_start %in% 1:12, NA)

test_that("series that were cut off are continued, not stretched", {
  found <- as_series(cut_off)
  expect_false(found$recipe$stretched)
  expect_true(as_series(ragged)$recipe$stretched)
  level <- bridge_gaps(pad_rows(cut_off))
  expect_lt(relative_error(found$x, curves$x), relative_error(level, curves$x) / 4)
  expect_identical(as_series(pad_rows(cut_off))$x, found$x)
})

test_that("gaps are filled from similar series, peaks and all", {
  found <- as_series(gapped)
  expect_identical(found$x[!is.na(gapped)], gapped[!is.na(gapped)])
  expect_lt(relative_error(found$x, curves$x), 0.03)
  expect_gt(relative_error(bridge_gaps(gapped), curves$x), 0.15)
  expect_no_warning(fit <- deeplrr(found$x, 3))
  expect_same_partition(fit, curves$labels)
})

test_that("without donors a gap is a straight line, and an end is level", {
  expect_equal(fill_gaps(rbind(c(NA, 1, NA, NA, 4, NA)), NULL), rbind(c(1, 1, 2, 3, 4, 4)))
})

test_that("a series without any value stays missing, and a single value is repeated", {
  found <- as_series(list(c(1, 3, 2), NA, 5))$x
  expect_equal(found[1:2, ], rbind(c(1, 3, 2), NA))
  expect_equal(found[3, 1], 5)
  expect_false(anyNA(found[3, ]))
})

test_that("the result depends neither on the order of the rows nor on the other new rows", {
  x <- hide(random_walks(260, 40), 0.1)
  found <- as_series(x)
  rows <- withr::with_seed(1, sample(260))
  expect_equal(as_series(x[rows, ])$x, found$x[rows, ])
  expect_equal(new_series(x[7:8, ], found$recipe)$x, found$x[7:8, ])
})

test_that("results are laid out at the times of the input", {
  holed <- lapply(ragged, function(one) replace(one, 10 + length(one) %% 20 + 0:4, NA))
  pairs <- lapply(holed, function(one) cbind(one, 2 * one))
  named <- `colnames<-`(pad_rows(ragged, 90), 1:90)
  cases <- list(
    list(ragged, pad_rows(ragged)), list(cut_off, pad_rows(cut_off)), list(gapped, gapped),
    list(holed, pad_rows(holed)), list(pairs, cbind(pad_rows(holed), 2 * pad_rows(holed))),
    list(named, named)
  )
  for (case in cases) {
    found <- as_series(case[[1]])
    expect_equal(lay_out_series(found$x, found$layout, filled = FALSE), case[[2]])
    rows <- c(9, 2, 9)
    expect_equal(lay_out_series(found$x[rows, ], found$layout, rows, FALSE), case[[2]][rows, ])
  }
  found <- as_series(holed)
  expect_identical(is.na(lay_out_series(found$x, found$layout)), is.na(pad_rows(ragged)))
})

test_that("parts that add up to the regular series add up to the input", {
  found <- as_series(ragged)
  part <- gaussian_noise(60, 80)
  total <- lay_out_series(part, found$layout) + lay_out_series(found$x - part, found$layout)
  expect_equal(total, pad_rows(ragged))
})
