# Bars of two directions at any position, which overlap the other class as much as their own.
shifted_bars <- function(size = 30, seed = 1) {
  withr::local_seed(seed)
  labels <- rep(1:2, each = size)
  x <- t(sapply(labels, function(label) {
    image <- outer(dnorm(1:16, runif(1, 6, 11), 3), dnorm(1:16, runif(1, 5, 12), 0.7))
    image <- image / max(image) + rnorm(256, sd = 0.05)
    if (label == 1) image else t(image)
  }))
  list(x = x, labels = labels)
}

# Waves of two frequencies in any phase.
shifted_waves <- function(size = 30, seed = 1) {
  withr::local_seed(seed)
  labels <- rep(1:2, each = size)
  x <- sin(outer(c(0.3, 0.6)[labels], 1:100) + runif(2 * size, 0, 2 * pi))
  list(x = x + rnorm(length(x), sd = 0.3), labels = labels)
}

test_that("local patterns group shifted images and series, and predict new ones", {
  for (case in list(list(shifted_bars, c(16L, 16L)), list(shifted_waves, 100L))) {
    data <- case[[1]]()
    fit <- deeplrr(data$x, 2, shape = case[[2]])
    expect_identical(fit$shape, case[[2]])
    expect_same_partition(fit, data$labels)
    expect_output(print(fit), "local patterns have [0-9]+% of the votes")
    expect_equal(sum(layers(fit)$weight), 1)
    expect_identical(dim(fitted(fit)), dim(data$x))
    expect_equal(fitted(fit) + residuals(fit), data$x, ignore_attr = TRUE)
    new <- case[[1]](seed = 2)
    saved <- unserialize(serialize(fit, NULL))
    expect_same_partition(c(labels(fit), predict(saved, new$x)), c(data$labels, new$labels))
    expect_null(deeplrr(data$x, 2, shape = NA)[["local"]])
  }
})

test_that("local patterns depend neither on the threads nor on the order of the rows", {
  order <- withr::with_seed(1, sample(60))
  for (case in list(list(shifted_bars(), c(16, 16)), list(shifted_waves(), 100))) {
    x <- case[[1]]$x
    fit <- deeplrr(x, 5, shape = case[[2]], threads = 1)
    other <- deeplrr(x[order, ], 5, shape = case[[2]], threads = 2)
    expect_identical(labels(other), labels(fit)[order])
    expect_identical(other$confidence, fit$confidence[order])
  }
})

test_that("images keep their clusters with missing pixels, in colour and for other methods", {
  data <- shifted_bars()
  expect_same_partition(quietly(deeplrr(hide(data$x, 0.05), 2, shape = c(16, 16))), data$labels)
  colour <- array(t(cbind(data$x, data$x / 2, 1 - data$x)), c(16, 16, 3, 60))
  fit <- deeplrr(colour, 2)
  expect_identical(fit$shape, c(16L, 16L, 3L))
  expect_same_partition(fit, data$labels)
  expect_same_partition(quietly(fllrr(data$x, 2, shape = c(16, 16))), data$labels)
})

test_that("a class may show in only one channel of a series", {
  data <- shifted_waves()
  x <- array(t(cbind(0.3 * gaussian_noise(60, 100), data$x)), c(100, 2, 60))
  fit <- deeplrr(x, 2, shape = 100)
  expect_output(print(fit), "series of 100 values in 2 channels")
  expect_same_partition(fit, data$labels)
  expect_identical(predict(fit, x), labels(fit))
})

test_that("series of unequal lengths are clustered alike as a list and as a padded matrix", {
  data <- peaked_curves()
  lengths <- withr::with_seed(1, sample(48:80, 60, TRUE))
  series <- lapply(1:60, function(i) data$curve(i, seq(0, 1, length.out = lengths[i])))
  fit <- quietly(deeplrr(series, 3))
  expect_same_partition(fit, data$labels)
  expect_identical(labels(quietly(deeplrr(pad_rows(series), 3))), labels(fit))
  expect_identical(is.na(unname(fitted(fit))), is.na(pad_rows(series)))
  expect_identical(predict(fit, series[c(1, 60)]), labels(fit)[c(1, 60)])
})

test_that("a gap in every series costs nothing and gives no warning", {
  data <- peaked_curves()
  starts <- withr::with_seed(1, sample(65, 60, TRUE))
  data$x[cbind(1:60, starts + rep(1:10, each = 60))] <- NA
  expect_no_warning(fit <- suppressMessages(deeplrr(data$x, 3)))
  expect_same_partition(fit, data$labels)
  expect_false(anyNA(fitted(fit)))
})

test_that("the series of a ts object are clustered, and a message says so", {
  data <- peaked_curves()
  expect_message(fit <- deeplrr(ts(t(data$x)), 3), "60 columns of `x` as series")
  expect_same_partition(fit, data$labels)
})

test_that("digits keep their local patterns with a given lambda, and with batches", {
  rows <- 1:300
  x <- optdigits$x[rows, ] / max(optdigits$x)
  score <- function(fit) accuracy(labels(fit), optdigits$labels[rows])
  plain <- deeplrr(x, 10, shape = c(8, 8))
  fixed <- quietly(deeplrr(x, 10, shape = c(8, 8), lambda = 0.05))
  # Odd and even rows hold different digits, so they would be confounded batches.
  batch <- rep(1:2, each = 150)
  striped <- x + rbind(rep(c(0, 0.6), 32), rep(c(0, 0.6), each = 8, times = 4))[batch, ]
  aligned <- deeplrr(striped, 10, shape = c(8, 8), batch = batch)
  for (fit in list(fixed, aligned)) {
    expect_gt(with(summary(fit)$graphs, sum(weight[features == "local"])), 0.3)
    expect_gt(score(fit), score(plain) - 0.1)
  }
  placed <- predict(aligned, striped, batch = c("new", "2")[batch])
  expect_gt(mean(placed == labels(aligned)), 0.9)
})
