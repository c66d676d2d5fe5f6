curves <- peaked_curves()
grid <- seq(0, 1, length.out = 80)
as_zoo <- function(values, times) structure(values, index = times, class = "zoo")
long <- data.frame(
  id = rep(sprintf("s%02d", 1:60), each = 80), timestamp = 1.7e9 + 60 * seq_len(4800),
  value = c(t(curves$x))
)

test_that("a long table that was split gives its values, and names the other columns", {
  forms <- list(
    long, long[4800:1, ], transform(long, id = rep(1:60, each = 80)),
    transform(long, timestamp = as.POSIXct(timestamp, origin = "1970-01-01")),
    transform(long, timestamp = format(as.Date("2020-01-01") + 1:4800))
  )
  for (table in forms) {
    expect_note(found <- as_series(split(table, table$id)), "left_out", "`timestamp`.*times.*`id`")
    expect_equal(unname(found$x), curves$x)
  }
  fit <- quietly(deeplrr(split(long, long$id), 3))
  expect_identical(expect_silent(predict(fit, split(long[3:1], long$id))), labels(fit))
  expect_equal(predict(fit, long[1:80, ]), labels(fit)[[1]])
  chicks <- quietly(as_series(split(ChickWeight, ChickWeight$Chick)))
  expect_equal(chicks$x["1", 1:11], ChickWeight$weight[1:11], ignore_attr = TRUE)
})

test_that("irregular series are aligned by their times", {
  withr::local_seed(1)
  series <- lapply(1:60, function(i) {
    times <- c(0, sort(runif(120))^runif(1, 0.6, 1.6), 1)
    as_zoo(curves$curve(i, times), times)
  })
  found <- as_series(series)
  times <- found$recipe$clock$times
  expect_lt(relative_error(found$x, t(sapply(1:60, curves$curve, times))), 0.05)
  expect_equal(new_series(series[3:4], found$recipe)$x, found$x[3:4, ])
  expect_refusal(as_series(list(as_zoo(1:3, c(1, 1, 2)), 1:4)), "input", "repeat in element 1")
})

test_that("series that start at different times share the clock that makes them more alike", {
  starts <- rep(0:14, 4)
  watched <- Map(function(i, start) ts(curves$x[i, (start + 1):80], start), 1:60, starts)
  expect_equal(as_series(watched)$x[, 15:80], curves$x[, 15:80])
  recorded <- Map(function(i, start) ts(curves$x[i, ], start), 1:60, starts)
  expect_equal(as_series(recorded)$x, curves$x)
})

test_that("a new ts is aligned by time, or refused", {
  monthly <- ts(t(curves$x), 2000, frequency = 12)
  fit <- quietly(deeplrr(monthly, 3))
  later <- quietly(as_newdata(fit, window(monthly, 2001), "labels"))
  expect_equal(later[, 13:80], curves$x[, 13:80], ignore_attr = TRUE)
  sparser <- ts(t(curves$x)[seq(1, 80, 2), ], 2000, frequency = 6)
  expect_identical(quietly(predict(fit, sparser)), labels(fit))
  faster <- ts(t(curves$x), 2000, frequency = 24)
  expect_mistake(suppressMessages(predict(fit, faster)), "length", "aligned by time")
  for (other in list(ts(t(curves$x), 2010, frequency = 12), ts(t(curves$x), 2000))) {
    expect_refusal(quietly(predict(fit, other)), "input", "share the times 2000")
  }
})

test_that("channels are matched by name, and odd lengths are named", {
  stack <- array(t(cbind(curves$x, -curves$x)), c(80, 2, 60), list(NULL, c("up", "down"), NULL))
  fit <- deeplrr(stack, 3, shape = 80)
  expect_identical(predict(fit, stack[, 2:1, ]), labels(fit))
  expect_identical(predict(fit, lapply(1:60, function(i) stack[, 2:1, i])), labels(fit))
  expect_mistake(predict(fit, stack[1:40, , ]), "length", "lengths of 80.*such as 40")
  expect_mistake(predict(fit, rbind(stack[, , 1], stack[, , 1])), "length", "such as 160")
})

test_that("list columns are series, and several are channels", {
  table <- data.frame(site = rep(c("a", "b"), 30))
  table$up <- asplit(curves$x, 1)
  expect_message(fit <- deeplrr(table, 3), "column `up`.*left out `site`")
  expect_identical(labels(fit), labels(deeplrr(curves$x, 3, shape = 80)))
  expect_identical(predict(fit, table), labels(fit))
  expect_identical(labels(deeplrr(~up, 3, data = table)), labels(fit))
  table$down <- lapply(table$up, `-`)
  expect_equal(as_series(table[-1])$x, cbind(curves$x, -curves$x))
  table$down[[2]] <- 1:5
  expect_refusal(as_series(table[-1]), "input", "differ in length")
})
