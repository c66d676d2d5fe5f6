# A few thousand samples take the path of millions.
local_small_sketch <- function(frame = parent.frame()) {
  local_small_limits(frame)
  local_function("sketch_size", 600L, frame)
  local_function("part_size", 900L, frame)
}

many <- simulated(size = 900, features = 30)

test_that("a sketched fit labels every sample, whatever the order, the threads or the parts", {
  local_small_sketch()
  fit <- deeplrr(many$x, 3, threads = 2)
  expect_output(print(summary(fit)), "2700 samples.*sketch of 5[789]")
  expect_gt(accuracy(fit, many$labels), 0.99)
  expect_identical(sum(tidy(fit)$size), 2700L)
  expect_false(is.unsorted(-tidy(fit)$size))
  others <- fit$data$others
  expect_identical(labels(fit)[others], predict(fit, many$x[others, ]))
  expect_equal(fit$confidence[others], predict(fit, many$x[others, ], "confidence"))
  rows <- withr::with_seed(1, sample(2700))
  local_function("part_size", 5000L)
  expect_identical(labels(deeplrr(many$x[rows, ], 3, threads = 1)), labels(fit)[rows])
  expect_identical(labels(recluster(fit, 2)), labels(deeplrr(many$x, 2)))
})

test_that("the sketch holds a group that even spacing would all but miss", {
  local_small_sketch()
  local_function("training_indices", function(data, survey) evenly(seq_along(data$rows), 1000))
  data <- simulated(size = c(6000, 6000, 24), dimension = 2)
  fit <- deeplrr(data$x, 3)
  # Even spacing would take one of the 24.
  expect_gte(sum(data$labels[fit$data$rows] == 3), 12)
  expect_gte(sum(labels(fit)[data$labels == 3] == 3), 23)
  expect_lte(sum(labels(fit) == 3), 30)
})

test_that("the sketch is not filled with outliers", {
  local_small_sketch()
  x <- rbind(many$x, withr::with_seed(1, matrix(stats::rnorm(40 * 30), 40)))
  # Even spacing takes about nine of the 40, and there is room for 30 more.
  expect_lt(sum(deeplrr(x, 3)$data$rows > 2700), 15)
})

test_that("what a fit gives for each sample covers those outside the sketch", {
  local_small_sketch()
  x <- rbind(many$x, 0)
  fit <- quietly(deeplrr(x, 3))
  others <- fit$data$others
  expect_false(2701 %in% others)
  expect_lt(relative_error(fitted(fit)[others, ], many$clean[others, ]), 0.3)
  parts <- lapply(c("principal", "salient", "error"), features, fit = fit, layer = 1)
  expect_equal(Reduce(`+`, parts), x)
  for (type in c("scores", "outlier")) {
    own <- as.matrix(predict(fit, type = type))
    expect_identical(nrow(own), 2701L)
    expect_equal(own[others, ], as.matrix(predict(fit, x[others, ], type))[, ], ignore_attr = TRUE)
  }
  markers <- cluster_markers(fit, 1)
  inside <- labels(fit) == 2 & rowSums(x^2) > 0
  expect_equal(markers$mean_in[2], mean(x[inside, markers$column[2]]))
  table <- augment(fit)
  expect_true(all(table$.x[others]^2 + table$.y[others]^2 > 0.1))
  expect_identical(dim(affinity(fit)), c(2701L, 2701L))
  expect_true(all(colSums(abs(coef(fit)))[others] > 0))
  withr::local_pdf(NULL)
  for (type in c("embedding", "coefficients", "levels")) {
    expect_no_error(plot(fit, type))
  }
  expect_no_error(plot(fit, "images", samples = others[1:2]))
  expect_identical(map_data(fit, NULL, NULL, umap = FALSE)$points$row, fit$data$rows)
  map <- map_data(fit, NULL, others[1:50], umap = FALSE)
  expect_identical(map$points$row, others[1:50])
})

test_that("images outside the sketch are labelled by their local patterns", {
  local_small_sketch()
  fit <- deeplrr(optdigits, 10)
  others <- fit$data$others
  expect_true(is_led_locally(fit))
  expect_gt(accuracy(labels(fit)[others], optdigits$labels[others]), 0.75)
  expect_identical(labels(fit)[others], predict(fit, optdigits$x[others, ]))
})

test_that("known samples outside the sketch name their clusters", {
  local_small_sketch()
  fit <- deeplrr(many$x, 3)
  shown <- unlist(lapply(split(fit$data$others, many$labels[fit$data$others]), utils::head, 2))
  known <- replace(letters[many$labels], -shown, NA)
  named <- recluster(fit, 3, known = known)
  expect_gt(mean(named$classes[labels(named)] == letters[many$labels]), 0.99)
})

test_that("counts on disk give the sketched fit of those in memory, which outlives the file", {
  skip_if_not_installed("HDF5Array")
  local_small_sketch()
  local_function("sketch_size", 120L)
  cells <- cell_counts(size = 100)
  file <- withr::local_tempfile()
  fit <- deeplrr(HDF5Array::writeHDF5Array(cells$x, file, "x", as.sparse = TRUE), 3)
  expect_identical(labels(fit), labels(deeplrr(sparse_copy(cells$x), 3)))
  expect_gt(accuracy(fit, cells$labels), 0.98)
  saved <- withr::local_tempfile()
  saveRDS(fit, saved)
  unlink(file)
  expect_identical(tidy(readRDS(saved)), tidy(fit))
  expect_identical(predict(readRDS(saved), cells$x), labels(fit))
})

test_that("five million samples pass the default limit, unless they cannot be sketched", {
  size <- structure(c(5e6, 40), compact = FALSE)
  settings <- stack_settings(NULL, NULL, NULL, NULL, "auto", NULL, 500)
  check <- function(sketch) check_fit_memory(size, 20, method_deeplrr(), settings, TRUE, sketch)
  expect_no_error(check(TRUE))
  expect_refusal(check(FALSE), "memory", "5000000 samples")
})

test_that("a batch too small for an even sketch is still corrected", {
  local_function("sketch_size", 200L)
  set <- batched_blobs(size = 400, shift = 25)
  rows <- c(1:1200, 1200 + seq(1, 1200, 50))
  fit <- deeplrr(set$x[rows, ], 3, batch = set$batch[rows])
  expect_lt(length(fit$data$rows), 250)
  expect_same_partition(labels(fit), set$labels[rows])
})

test_that("samples outside the sketch have parts and coefficients in the other methods too", {
  local_function("sketch_size", 60L)
  set <- simulated(size = 30)
  for (method in list(lrr, ssc, bdr)) {
    fit <- method(set$x, 3)
    others <- fit$data$others
    expect_gt(length(others), 20)
    expect_lt(relative_error(fitted(fit)[others, ], set$x[others, ]), 0.6)
    ties <- abs(as.matrix(coef(fit)))[, others]
    expect_gt(sum(ties[outer(set$labels, set$labels[others], "==")]) / sum(ties), 0.6)
  }
})
