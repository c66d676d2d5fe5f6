dated <- function(values, days) data.frame(date = as.Date("2022-05-02") + days, value = values)

test_that("values return to their own dates, which may skip some and come in any order", {
  days <- which(0:119 %% 7 < 5)
  clean <- lapply(1:15, function(i) dated(sin(days / 6 + i), days))
  expect_identical(restored(clean), clean)
  withr::local_seed(1)
  shuffled <- sample(length(days))
  x <- lapply(clean, function(one) transform(one, value = rnorm(value, value, 0.2))[shuffled, ])
  found <- restored(x, details = TRUE)
  expect_identical(found$x[[3]]$date, x[[3]]$date)
  expect_lt(rmse(found$x[[3]]$value, clean[[3]]$value[shuffled]), 0.14)
  expect_equal(found$damage[["missing"]], 0)
})

test_that("exact values at uneven times stay, and their gaps are filled", {
  times <- withr::with_seed(2, replicate(12, sort(runif(150, 0, 150)), simplify = FALSE))
  clean <- lapply(times, function(time) data.frame(time = time, level = sin(time / 6)))
  expect_identical(restored(clean), clean)
  x <- clean
  x[[2]]$level[70] <- NA
  expect_equal(restored(x), clean, tolerance = 0.1)
  expect_identical(restored(x)[[2]][-70, ], clean[[2]][-70, ])
})

test_that("channels go by name, and times, identifiers and flags stay", {
  withr::local_seed(1)
  x <- lapply(1:12, function(i) {
    data.frame(
      id = i, time = 1:70, far = rnorm(70, 80 + sin(1:70 / 4 + i), 0.2),
      on = as.integer(sin(1:70 / 7 + i) > 0), near = rnorm(70, cos(1:70 / 9 + i), 0.2)
    )
  })
  found <- restored(x)
  expect_identical(found[[5]][c(1, 2, 4)], x[[5]][c(1, 2, 4)])
  expect_lt(rmse(found[[5]]$far, 80 + sin(1:70 / 4 + 5)), 0.15)
  x[c(1, 5)] <- lapply(x[c(1, 5)], rev)
  expect_identical(lapply(restored(x), `[`, names(found[[1]])), found)
})

test_that("a long series among short ones takes room for its values only", {
  clean <- c(asplit(toy_waves(40), 1), list(sin(1:3000 / 5)))
  form <- open_form(clean, NULL, NULL, "x")
  expect_lt(length(form$cells), 3 * length(unlist(clean)))
  expect_identical(form$cells[form$at], seq_along(form$values))
  found <- restored(lapply(clean, hide, 0.05))
  expect_lt(max(abs(found[[41]] - clean[[41]])), 0.1)

  paused <- list(dated(1:50, c(1:25, 1e6 + 1:25)))
  expect_lt(length(open_form(paused, NULL, NULL, "x")$cells), 100)
})

test_that("lists that are not series are refused with the element at fault", {
  expect_refusal(denoise(list(a = 1:9, b = letters, c = 1:8)), "input", "element `b`")
  expect_refusal(denoise(list(diag(9)[, 1:2], diag(9)), 9), "input", "2 channels.*element 2")
})
