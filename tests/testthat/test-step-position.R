stencil_of <- function(..., section = "", reach = NULL) {
  table <- data.frame(..., .section = factor(section))
  find_stencil(list(table = table, reach = reach), seq_len(nrow(table)), test_engine())
}

test_that("each direction gets the nearest sample that way", {
  for (axes in 2:3) {
    at <- gaussian_noise(200, axes)
    index <- cpp_stencil(t(at), test_engine())
    for (i in c(1, 77, 200)) {
      steps <- t(t(at) - at[i, ])
      distances <- sqrt(rowSums(steps^2))
      near <- order(distances)[1 + seq_len(2 * (3^axes - 1))]
      rounded <- sign(steps) * (abs(steps) > sin(pi / 8) * distances)
      cells <- c((rounded[near, ] + 1) %*% 3^(seq_len(axes) - 1))
      wanted <- near[match(setdiff(seq_len(3^axes) - 1, (3^axes - 1) / 2), cells)]
      expect_equal(index[, i], replace(wanted, is.na(wanted), 0))
    }
  }
})

test_that("neighbours lie within a section, and not beyond a gap", {
  index <- stencil_of(time = c(1:3, 100:101, 1:2), section = rep(c("a", "b"), c(5, 2)))$index
  expect_equal(index[2, ], c(2, 3, NA, 5, NA, 7, NA))
  expect_equal(stencil_of(time = c(1:3, 6:7), reach = 2)$index[1, ], c(NA, 1, 2, NA, 4))
  two <- stencil_of(x = rep(1:3, 6), y = rep(1:3, each = 3), section = rep(1:2, each = 9))$index
  expect_equal(two[, 5], c(1:4, 6:9))
  expect_equal(two[, 10:18], two[, 1:9] + 9)
  expect_equal(further(two)[8, 1:2], c(9, NA))
})

test_that("a layer weighs its neighbours by their likeness", {
  index <- matrix(c(NA, 2L, 1L, 3L, 2L, NA), 2)
  found <- cpp_unpack(cpp_average(cpp_pack(t(c(0, 1, 3))), index, 2, test_engine()))
  expected <- stats::weighted.mean(c(0, 1, 3), c(exp(-1 / 2), 1.5, exp(-2)))
  expect_equal(found[2], expected, tolerance = 1e-6)
})

test_that("positions find the regions that noise hides, in any order and unit", {
  data <- tissue()
  expect_lt(rand_index(quietly(deeplrr(data$x, 3)), data$band), 0.65)
  fit <- quietly(deeplrr(data$x, position = data$xy))
  expect_equal(fit$k, 3)
  expect_gt(rand_index(fit, data$band), 0.9)
  expect_output(print(fit), "Positions: neighbours averaged in")
  expect_match(methods_text(fit), "smoothed by their positions")
  rows <- withr::with_seed(1, sample(nrow(data$x)))
  other <- quietly(deeplrr(data$x[rows, ], position = 4 * data$xy[rows, ] + 1024))
  expect_identical(labels(other), labels(fit)[rows])
})

test_that("a layer of one sample's width survives", {
  xy <- expand.grid(1:30, 1:30)
  band <- 1 + (xy[[2]] > 14) + (xy[[2]] > 15)
  x <- gaussian_noise(3, 20, 100)[band, ] + gaussian_noise(900, 20)
  fit <- deeplrr(x, 3, position = xy)
  expect_true(uses_positions(fit))
  expect_gt(accuracy(fit, band), 0.99)
})

test_that("a small, noisy section is averaged, unless its layers are one sample wide", {
  xy <- expand.grid(1:22, 1:22)
  rings <- function(width) 1 + floor(sqrt(rowSums((xy - 11.5)^2)) / width) %% 4
  section <- function(ring, signal) {
    signal * gaussian_noise(4, 30, 100)[ring, ] + gaussian_noise(484, 30)
  }
  x <- section(rings(3), 0.35)
  expect_lt(rand_index(quietly(deeplrr(x, 4)), rings(3)), 0.55)
  expect_gt(rand_index(quietly(deeplrr(x, 4, position = xy)), rings(3)), 0.75)
  expect_false(uses_positions(quietly(deeplrr(section(rings(1), 0.7), 4, position = xy))))
})

test_that("positions that say nothing change nothing", {
  data <- tissue(sd = 1)
  rows <- withr::with_seed(1, sample(nrow(data$x)))
  plain <- deeplrr(data$x, 3)
  for (position in list(data$xy[rows, ], rows, rep(1, length(rows)), data$xy * 0)) {
    expect_note(fit <- deeplrr(data$x, 3, position = position), "unmet", "positions were not used")
    expect_identical(fit[c("cluster", "confidence")], plain[c("cluster", "confidence")])
  }
  expect_match(summary(fit)$plan, "Positions are not used", all = FALSE)
})

test_that("noise on a grid has no clusters, even with a reach", {
  for (seed in 1:3) {
    data <- tissue(sd = 0, seed = seed)
    fit <- quietly(deeplrr(data$x, position = data$xy, reach = 3))
    expect_equal(fit$k, 1)
  }
})

test_that("noise that is smooth in space or time has no clusters", {
  kernel <- exp(-outer(1:32, 1:32, "-")^2 / 18)
  smooth <- function(values) scale(c(kernel %*% matrix(values, 32) %*% kernel))
  x <- apply(gaussian_noise(1024, 10), 2, smooth) + gaussian_noise(1024, 10, 2)
  field <- quietly(deeplrr(x, position = expand.grid(1:32, 1:32)))
  x <- apply(gaussian_noise(1024, 10), 2, stats::filter, 0.8, "recursive")
  for (fit in list(field, quietly(deeplrr(x, position = 1:1024)))) {
    expect_true(uses_positions(fit))
    expect_equal(fit$k, 1)
  }
})

test_that("averaging goes on until close levels of one signal are apart", {
  level <- rep(c(2, 5, 1, 4, 6, 3, 5, 1, 3, 6, 2, 4), each = 180)
  fit <- quietly(deeplrr(2 * level + c(gaussian_noise(2160, 1)), position = seq_along(level)))
  expect_equal(fit$k, 6)
  expect_gt(rand_index(fit, level), 0.98)
})

test_that("reach sets the number of layers, in the unit of the positions", {
  data <- tissue()
  count <- function(fit) length(fit$local$data$steps$position$bandwidths)
  fit <- deeplrr(data$x, 3, position = 10 * data$xy, reach = 15)
  expect_equal(count(fit), 1)
  expect_equal(count(update(fit, reach = 80)), 3)
  expect_note(short <- too_few(update(fit, reach = 2)), "unmet", "not used")
  expect_false(uses_positions(short))
})

test_that("the reach in time is printed with its unit", {
  data <- recording()
  steps <- seq_along(data$regime)
  reach <- function(times) {
    fit <- deeplrr(data$x, 2, position = times, reach = diff(times[c(1, 16)]))
    sub(".*reach of ([^;]*);.*", "\\1", describe_position(fit$local$data$steps$position))
  }
  expect_identical(reach(steps), "15")
  expect_identical(reach(.POSIXct(60 * steps)), "15 mins")
  expect_identical(reach(.Date(steps)), "15 days")
})

test_that("regimes that differ only in rhythm are found, and recur", {
  data <- recording()
  fit <- quietly(deeplrr(data$x, position = data$time))
  expect_gt(rand_index(fit, data$regime), 0.9)
  expect_output(print(fit), "rhythm compared")
  new <- recording(c(2, 1), seed = 2)
  expected <- labels(fit)[c(75, 225)][new$regime]
  expect_gt(mean(predict(fit, new$x, position = new$time) == expected), 0.95)
  expect_refusal(quietly(predict(fit, new$x)), "input", "needs the times")
})

test_that("equal rows and rows of zeros follow their neighbours", {
  data <- recording()
  wave <- round(2 * data$x[, 1])
  fit <- deeplrr(wave, 2, position = data$time)
  expect_gt(mean(wave == 0), 0.1)
  expect_gt(rand_index(fit, data$regime), 0.85)
  expect_gt(mean(predict(fit, wave, position = data$time) == labels(fit)), 0.98)
})

test_that("samples that share a position are neighbours", {
  data <- tissue()
  expect_gt(rand_index(deeplrr(data$x, 3, position = ceiling(data$xy / 2)), data$band), 0.9)
  expect_gt(rand_index(deeplrr(data$x, 3, position = data$xy$y), data$band), 0.9)
})

test_that("a new section is labelled with its neighbours, or else without", {
  data <- tissue()
  fit <- deeplrr(data$x, 3, position = data$xy)
  new <- tissue(seed = 2)
  expect_gt(mean(predict(fit, new$x, position = new$xy) == labels(fit)), 0.93)
  expect_note(alone <- predict(fit, new$x), "no_position", "without its neighbours")
  expect_gt(mean(alone == labels(fit)), 0.7)
  expect_equal(predict(fit, new$x[1, ], position = new$xy[1, ]), alone[1])
  expect_equal(quietly(predict(fit, NA * new$x[1, ], position = new$xy[1, ])), NA_integer_)
})

test_that("the samples outside a sketch are smoothed too", {
  local_function("sketch_size", 200L)
  data <- tissue()
  fit <- deeplrr(data$x, 3, position = data$xy)
  expect_true(is_sketched(fit$data))
  expect_gt(rand_index(fit, data$band), 0.9)
  expect_equal(
    predict(fit, data$x, "scores", position = data$xy), features(fit, "scores"), tolerance = 1e-3
  )
})

test_that("refits, edits and saved fits keep the positions", {
  data <- tissue()
  table <- data.frame(data$x, data$xy, age = gaussian_noise(nrow(data$x), 1, 9))
  for (covariates in list(NULL, "age")) {
    fit <- deeplrr(table, 2, position = c("x", "y"), covariates = covariates)
    fit <- unserialize(serialize(split_cluster(fit, 1, 2), NULL))
    expect_gt(rand_index(fit, data$band), 0.85)
    expect_gt(mean(predict(fit, table) == labels(fit)), 0.97)
  }
  expect_gt(min(cluster_stability(fit, 2)$jaccard), 0.8)
  expect_gt(rand_index(quietly(recluster(fit, 3)), data$band), 0.9)
  expect_false(uses_positions(quietly(update(fit, position = NULL))))
})

test_that("sections share their clusters, though noise hides their shift", {
  data <- tissue()
  section <- function(seed) t(t(tissue(seed = seed)$x) + c(gaussian_noise(20, 1, 50 + seed)))
  batch <- rep(c("a", "b"), each = 576)
  x <- rbind(section(1), section(2))
  expect_no_warning(fit <- deeplrr(x, 3, position = rbind(data$xy, data$xy), batch = batch))
  expect_gt(rand_index(fit, rep(data$band, 2)), 0.85)
  expect_output(print(fit), "`batch`, corrected")
  for (own in list(fit, slim_fit(fit))) {
    new <- quietly(predict(own, section(3), position = data$xy, batch = rep("c", 576)))
    expect_gt(mean(new == labels(fit)[1:576]), 0.9)
  }
})
