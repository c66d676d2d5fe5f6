test_that("coordinates come as a table, a matrix or columns, and are matched by name", {
  data <- tissue()
  expected <- labels(deeplrr(data$x, 3, position = data$xy))
  table <- data.frame(data$x, data$xy)
  fits <- list(
    deeplrr(data$x, 3, position = as.matrix(data$xy)), deeplrr(table, 3, position = c("x", "y")),
    deeplrr(~ ., 3, data = table, position = table[c("x", "y")])
  )
  for (fit in fits) {
    expect_equal(unname(labels(fit)), expected)
    expect_equal(ncol(fit$data$x), 20)
  }
  rownames(data$x) <- rownames(data$xy) <- paste0("spot", seq_along(expected))
  turned <- data$xy[rev(seq_along(expected)), ]
  expect_equal(unname(labels(deeplrr(data$x, 3, position = turned))), expected)
  solid <- cbind(data$xy$x %% 4, data$xy$x %/% 4, data$xy$y)
  expect_gt(rand_index(deeplrr(data$x, 3, position = solid), data$band), 0.9)
})

test_that("times come in any class, and so does their reach", {
  data <- recording()
  expected <- labels(deeplrr(data$x, 2, position = data$time, reach = 15))
  start <- as.POSIXct("2020-01-01", tz = "UTC")
  days <- as.difftime(data$time, units = "days")
  reach <- as.difftime(15 * 24, units = "hours")
  for (times in list(as.Date(start) + data$time, start + days, as.POSIXlt(start + days), days)) {
    fit <- deeplrr(data$x, 2, position = times, reach = reach)
    expect_equal(labels(fit), expected)
    expect_gt(mean(predict(fit, data$x, position = times) == expected), 0.98)
  }
  expect_refusal(predict(fit, data$x, position = data$time), "input", "must hold durations")
  series <- stats::ts(data$x, frequency = 4)
  fit <- deeplrr(series, 2, position = stats::time(series), reach = 15 / 4)
  expect_equal(labels(fit), expected)
})

test_that("unusable positions are refused with their rows", {
  data <- tissue(6)
  refused <- function(pattern, ...) expect_refusal(deeplrr(data$x, 3, ...), "argument", pattern)
  refused("NA or infinite for rows 2 and 5", position = replace(1:36, c(2, 5), c(NA, Inf)))
  refused("has length 35, but there are 36", position = data$xy[-1, ])
  refused("4 coordinates, and needs one to three", position = cbind(data$xy, data$xy))
  refused("numbers or times", position = factor(1:36))
  refused("`reach` needs a `position`", reach = 2)
  refused("`reach` must be", position = data$xy, reach = -1)
  refused("`position` needs preset", position = data$xy, preset = "paper")
  data <- tissue()
  fit <- deeplrr(data$x, 3, position = data$xy)
  expect_refusal(predict(fit, data$x, position = data$xy$x), "argument", "needs the fitted 2")
  expect_refusal(predict(fit, position = data$xy), "argument", "`newdata`, which is missing")
  plain <- deeplrr(iris[1:4], 3)
  expect_refusal(predict(plain, iris, position = 1:150), "argument", "a fit that was given one")
})

test_that("an experiment gives its stored coordinates and its sections", {
  skip_if_not_installed("SingleCellExperiment")
  data <- tissue()
  mirrored <- as.matrix(rbind(data$xy, 25 - data$xy))
  object <- SingleCellExperiment::SingleCellExperiment(
    list(values = t(rbind(data$x, tissue(seed = 2)$x))), reducedDims = list(place = mirrored),
    colData = data.frame(sample_id = rep(c("a", "b"), each = 576))
  )
  # As SpatialExperiment stores them.
  SingleCellExperiment::int_colData(object)$spatialCoords <- mirrored
  for (name in list("spatial", c("x", "y"), "place")) {
    fit <- deeplrr(object, 3, position = name)
    expect_gt(rand_index(fit, rep(data$band, 2)), 0.9)
  }
  expect_gt(mean(predict(fit, object) == labels(fit)), 0.98)
  expect_refusal(deeplrr(object, 3, position = "other"), "argument", "which the data lacks")
})

test_that("a Seurat object gives the coordinates of its images", {
  skip_if_not_installed("SeuratObject")
  data <- tissue()
  counts <- withr::with_seed(1, array(stats::rpois(length(data$x), exp(data$x)), dim(data$x)))
  dimnames(counts) <- list(paste0("cell", 1:576), paste0("gene", 1:20))
  object <- seurat_cells(t(counts))
  centroids <- SeuratObject::CreateCentroids(data.frame(data$xy, cell = rownames(counts))[576:1, ])
  quietly(object[["slice"]] <- SeuratObject::CreateFOV(centroids, assay = "RNA"))
  expected <- labels(quietly(deeplrr(object, 3, position = data$xy)))
  for (name in c("spatial", "slice")) {
    fit <- quietly(deeplrr(object, 3, position = name))
    expect_true(uses_positions(fit))
    expect_equal(labels(fit), expected)
  }
})
