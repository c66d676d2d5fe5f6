tall <- simulated(size = 100, features = 30)

test_that("a subsampled fit depends on neither row order, threads, scale nor storage", {
  local_small_limits()
  fit <- deeplrr(tall$x, 3, threads = 2)
  expect_output(print(summary(fit)), "solved on 80 samples")
  expect_same_partition(fit, tall$labels)
  rows <- withr::with_seed(1, sample(300))
  shuffled <- deeplrr(tall$x[rows, ], 3, threads = 1)
  expect_identical(labels(shuffled), labels(fit)[rows])
  expect_equal(fitted(shuffled), fitted(fit)[rows, ])
  for (scale in 2^c(-300, 300)) {
    scaled <- deeplrr(tall$x * scale, 3)
    expect_identical(labels(scaled), labels(fit))
    expect_equal(fitted(scaled) / scale, fitted(fit), tolerance = 1e-4)
    expect_identical(predict(scaled, tall$x * scale), predict(fit, tall$x))
  }
  expect_identical(labels(deeplrr(sparse_copy(tall$x), 3)), labels(fit))
})

test_that("reduced counts depend on neither row order nor threads", {
  x <- sparse_copy(cell_counts(genes = 2500, depth = 600)$x)
  fit <- deeplrr(x, 3, threads = 2)
  other <- deeplrr(x[90:1, ], 3, threads = 1)
  expect_identical(rev(labels(other)), labels(fit))
  expect_equal(fitted(other)[90:1, ], fitted(fit))
})

test_that("the subsample holds a rare cluster", {
  local_small_limits()
  data <- simulated(size = c(140, 140, 12), dimension = 2)
  fit <- deeplrr(data$x, 3)
  expect_gt(sum(data$labels[fit$data$rows[fit$data$solved]] == 3), 12 * 80 / 292)
  expect_gt(accuracy(fit, data$labels), 0.99)
  expect_gte(sum(labels(fit)[281:292] == 3), 11)
})

test_that("the order for the cache changes no sample's result", {
  local_small_limits()
  local_function("cache_limit", 250)
  local_function("many_samples", 250)
  x <- rbind(tall$x, 0, tall$x[1:5, ])
  fit <- quietly(deeplrr(x, 3))
  expect_lt(sum(diff(c(tall$labels, 0, tall$labels[1:5])[fit$data$rows]) != 0), 10)
  expect_same_partition(labels(fit)[-301], tall$labels[c(1:300, 1:5)])
  expect_lt(relative_error(fitted(fit), x), 0.3)
  expect_identical(rev(labels(quietly(deeplrr(x[306:1, ], 3)))), labels(fit))
})

test_that("missing values are filled in when features or samples are reduced", {
  local_small_limits()
  local_function("most_directions", function(count_like) 20L)
  holed <- hide(tall$x, 0.1)
  fit <- quietly(deeplrr(holed, 3))
  expect_output(print(summary(fit)), "solved on 80.*reduced to 20 principal")
  expect_gt(accuracy(fit, tall$labels), 0.98)
  expect_lt(relative_error(is.na(holed) * fitted(fit), is.na(holed) * tall$clean), 0.5)
  expect_gt(mean(predict(fit, holed) == labels(fit)), 0.98)
})

test_that("zero rows, repeats and rows without a kept feature get finite answers", {
  text <- documents(size = 60, terms = 6000, words = 60)
  lone <- which(Matrix::colSums(text$x) == 0)[1:2]
  extra <- Matrix::sparseMatrix(2:3, lone, x = 1e-3, dims = c(3, 6000))
  x <- rbind(text$x, extra, text$x[1:2, ])
  expect_note(fit <- deeplrr(x, 3, prepare = "text"), "zero_rows", "row 181")
  expect_false(any(lone %in% fit$data$steps$reduce$columns))
  expect_gt(accuracy(labels(fit)[1:180], text$labels), 0.95)
  expect_identical(labels(fit)[184:185], labels(fit)[1:2])
  expect_equal(fit$confidence[181:183], c(0, 0, 0))
  expect_equal(fitted(fit)[181, ], double(6000))
  expect_true(all(is.finite(c(fitted(fit), features(fit), coef(fit), affinity(fit)@x))))
  for (type in method_of(fit)$predictions) {
    unplaced <- as.integer(type == "labels")
    expect_equal(sum(is.na(predict(fit, type = type))), unplaced, label = type)
    expect_equal(sum(is.na(quietly(predict(fit, x[179:185, ], type)))), unplaced, label = type)
  }
  expect_equal(quietly(predict(fit, extra, "confidence")), c(0, 0, 0))
})
