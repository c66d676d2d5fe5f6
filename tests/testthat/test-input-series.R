curves <- peaked_curves()
sizes <- withr::with_seed(1, c(80, sample(48:80, 59, TRUE)))
ragged <- Map(function(i, size) curves$curve(i, seq(0, 1, length.out = size)), 1:60, sizes)

test_that("a list of unequal lengths and its padded matrix give the same series", {
  found <- as_series(stats::setNames(ragged, paste0("s", 1:60)))
  expect_identical(found$shape, 80L)
  expect_identical(rownames(found$x), paste0("s", 1:60))
  expect_lt(relative_error(found$x, curves$x), 0.02)
  expect_identical(as_series(pad_rows(ragged))$x, unname(found$x))
  expect_identical(as_series(pad_rows(ragged, 95))$x, unname(found$x))
  expect_same_partition(deeplrr(found$x, 3), curves$labels)
})

test_that("a long table is split into series by split() or tapply()", {
  found <- as_series(split(ChickWeight$weight, ChickWeight$Chick))
  expect_identical(dim(found$x), c(50L, 12L))
  expect_false(found$recipe$stretched)
  expect_identical(as_series(tapply(ChickWeight$weight, ChickWeight$Chick, c))$x, found$x)
})

test_that("the columns of ts, zoo and xts objects are the series", {
  x <- curves$x
  rownames(x) <- paste0("s", 1:60)
  zoo <- structure(t(x), index = 1:80, class = "zoo")
  xts <- structure(t(x), index = 86400 * 1:80, class = c("xts", "zoo"))
  for (object in list(ts(t(x)), zoo, xts)) {
    expect_message(found <- as_series(object), "60 columns", class = "deeplrr_message_series")
    expect_identical(found$x, x)
  }
  expect_refusal(as_series(Nile), "input", "single series")
})

test_that("series with times of their own are never stretched", {
  found <- quietly(as_series(ts(t(pad_rows(ragged)))))
  expect_identical(found$x[2, seq_len(sizes[2])], ragged[[2]])
  expect_false(anyNA(found$x))
})

test_that("an array or a list of matrices is series of several channels if `shape` says so", {
  x <- cbind(curves$x, -curves$x)
  stack <- array(t(x), c(80, 2, 60))
  expect_null(as_series(stack))
  expect_null(as_series(stack, c(80, 2)))
  expect_null(as_series(asplit(stack, 3)))
  for (object in list(stack, lapply(1:60, function(i) stack[, , i]))) {
    found <- as_series(object, 80)
    expect_identical(found[c("x", "shape")], list(x = x, shape = 80L))
    expect_identical(found$recipe$channels, 2L)
  }
  expect_refusal(as_series(aperm(stack), 80), "argument", "60 x 2 x 80")
})

test_that("matrices of unequal heights and data frames are series without a shape", {
  pairs <- lapply(ragged, function(one) cbind(a = one, b = -one))
  expect_lt(relative_error(as_series(pairs)$x, cbind(curves$x, -curves$x)), 0.02)
  expect_identical(as_series(lapply(pairs, as.data.frame))$x, as_series(pairs)$x)
  expect_identical(as_series(replace(pairs, 9, list(pairs[[9]][, 2:1])))$x, as_series(pairs)$x)
  expect_refusal(as_series(c(pairs, list(pairs[[1]][, 1])), 80), "input", "element 61")
  expect_refusal(as_series(c(pairs, list(cbind(a = 1:9, B = 0)))), "input", "`b` nearly matches")
})

test_that("tables, images and complete matrices are left alone", {
  table <- simulated(features = 60)$x
  table[col(table) > 36 + row(table) %% 25] <- NA
  others <- list(
    table, replace(as.matrix(iris[1:4]), 451:500, NA), hide(optdigits$x[1:300, ], 0.1), curves$x,
    list(diag(8), diag(9)), list(diag(8), diag(8)), list(), iris, "a"
  )
  for (x in others) {
    expect_null(as_series(x))
  }
  expect_null(as_series(pad_rows(ragged), NA))
  expect_identical(as_series(ragged, NA), list(x = pad_rows(ragged), shape = NA_integer_))
})

test_that("bad series are refused by name", {
  expect_refusal(as_series(list(a = 1:5, b = "x", c = 1:4)), "input", "element `b`")
  expect_refusal(as_series(list(1:5, double())), "input", "element 2")
  expect_refusal(as_series(list(1:5, factor(1:5))), "input", "element 2")
  expect_refusal(as_series(list(1:5, c(1, Inf))), "input", "infinite values in sample 2")
  expect_refusal(as_series(ragged, 70), "argument", "longest series has 80")
  withr::local_options(deeplrr.memory_limit = 1e-5)
  expect_refusal(as_series(ragged), "memory", "Shorten the longest")
})

test_that("new series are treated as the fitted ones, in any form", {
  found <- as_series(ragged)
  expect_identical(new_series(ragged[5:7], found$recipe)$x, found$x[5:7, ])
  expect_identical(new_series(pad_rows(ragged[5:7]), found$recipe)$x, found$x[5:7, ])
  expect_identical(new_series(ragged[[5]], found$recipe)$x, found$x[5, , drop = FALSE])
  expect_identical(unname(quietly(new_series(ts(t(curves$x)), found$recipe))$x), curves$x)
  long <- new_series(curves$curve(1, seq(0, 1, length.out = 200)), series_recipe_for(80))
  expect_equal(c(long$x), curves$x[1, ], tolerance = 0.01)
  expect_identical(dim(lay_out_series(long$x, long$layout)), c(1L, 200L))
  expect_refusal(new_series(list(diag(9)[, 1:2]), found$recipe), "input", "1 channel,")
  expect_refusal(new_series(1:90, series_recipe_for(80, 1, FALSE)), "input", "shorten sample 1")
})

test_that("a single matrix is one new series of several channels", {
  pairs <- lapply(ragged, function(one) cbind(one, -one))
  found <- as_series(pairs)
  expect_identical(new_series(pairs[[3]], found$recipe)$x, found$x[3, , drop = FALSE])
  expect_identical(new_series(found$x, found$recipe)$x, found$x)
})

test_that("narrow matrices of one size are series, whose channels are scaled and matched", {
  curves <- peaked_curves(10, 40)
  noise <- 1000 * t(apply(gaussian_noise(30, 40), 1, cumsum))
  listed <- lapply(1:30, function(i) cbind(signal = curves$x[i, ], drift = noise[i, ]))
  expected <- labels(quietly(deeplrr(listed, 3, shape = 40)))
  for (x in list(unname(simplify2array(listed)), listed)) {
    expect_message(fit <- too_few(deeplrr(x, 3)), "40 times in 2 channels")
    expect_identical(labels(fit), expected)
  }
  expect_identical(predict(fit, lapply(listed, function(one) one[, 2:1])), predict(fit, listed))
  expect_identical(quietly(deeplrr(listed, 3, shape = c(40, 2)))$shape, c(40L, 2L))
})
