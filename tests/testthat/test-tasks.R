skip_on_cran()
skip_if_not_installed("future")

test_that("workers that read the file themselves give the sequential fit", {
  skip_if_not_installed("HDF5Array")
  local_small_limits()
  local_function("block_rows", function(x) 100L)
  x <- HDF5Array::writeHDF5Array(subspaces(size = 100)$x, withr::local_tempfile(), "x")
  work <- function() {
    fit <- deeplrr(x, 3, layers = 2)
    list(labels(fit), fit$confidence, fit$data$codes, predict(fit, x, "salient"))
  }
  alone <- work()
  local_workers()
  expect_identical(expect_silent(work()), alone)
})

test_that("workers give the sequential fit of sketched counts, and are sent no whole vector", {
  skip_if_not_installed("HDF5Array")
  local_small_limits()
  local_function("sketch_size", 120L)
  local_function("block_rows", function(x) 60L)
  x <- HDF5Array::writeHDF5Array(cell_counts(size = 100)$x, withr::local_tempfile(), "x")
  work <- function() {
    fit <- deeplrr(x, 3, layers = 2)
    list(labels(fit), fit$confidence, fit$data$others, cluster_markers(fit))
  }
  longest <- 0
  run <- run_tasks
  local_function("run_tasks", function(tasks, work, engine, stage, shared) {
    sent <- list(tasks, if (is.list(shared$shared)) shared$shared[c("totals", "cluster")])
    longest <<- max(longest, rapply(sent, length))
    run(tasks, work, engine, stage, shared)
  })
  alone <- work()
  expect_equal(longest, 60)
  local_workers()
  expect_identical(work(), alone)
})

test_that("data beyond future's limit gives the package's own error", {
  # Version 1.31 applies no limit to such a call.
  skip_if_not_installed("future", "1.40.0")
  withr::local_options(future.globals.maxSize = 5e4)
  local_workers()
  x <- subspaces(size = 60, features = 100)$x
  expect_refusal(tune_deeplrr(x, 3, c(0.1, 1), layers = 1), "memory", "future.globals.maxSize")
})

test_that("what a worker is sent does not grow with the file, and every pass is spread", {
  skip_if_not_installed("HDF5Array")
  local_small_limits()
  local_function("sketch_size", 120L)
  local_function("block_rows", function(x) 50L)
  local_workers()
  send <- send_parcel
  sent <- NULL
  local_function("send_parcel", function(tasks, job, stage) {
    bytes <- function(value) length(serialize(value, NULL))
    sent <<- rbind(sent, data.frame(
      stage, tasks = length(tasks), part = max(vapply(tasks, bytes, 1)), job = bytes(job)
    ))
    send(tasks, job, stage)
  })
  sizes <- lapply(c(60, 150), function(size) {
    sent <<- NULL
    cells <- cell_counts(size = size, genes = 60)
    x <- DelayedArray::t(as_tenx(cells$x, withr::local_tempfile()))
    rownames(x) <- paste0("cell", seq_len(nrow(x)))
    fit <- deeplrr(x, 3, layers = 1)
    expect_equal(cluster_scores(labels(fit), cells$labels)[["ari"]], 1, tolerance = 0.05)
    expect_length(predict(fit, x), nrow(x))
    cluster_markers(fit)
    cluster_centres(fit)
    sent
  })
  expect_setequal(sizes[[2]]$stage, c(
    "surveying the data", "reading samples", "projecting", "placing the samples",
    "comparing the clusters", "averaging the clusters"
  ))
  expect_equal(max(sizes[[2]]$tasks), parcel_size)
  expect_lt(max(sizes[[2]]$part), 1.05 * max(sizes[[1]]$part))
  expect_lt(max(sizes[[2]]$job), 1.05 * max(sizes[[1]]$job))
})

test_that("refits of a large file stay here, and spread their passes", {
  skip_if_not_installed("DelayedArray")
  local_function("sketch_size", 120L)
  local_function("block_rows", function(x) 100L)
  fit <- deeplrr(DelayedArray::DelayedArray(subspaces(size = 60)$x), 3, layers = 1)
  alone <- cluster_stability(fit, 2)
  local_workers()
  spread <- on_workers
  stages <- character()
  local_function("on_workers", function(tasks, job, stage, report) {
    stages <<- c(stages, stage)
    spread(tasks, job, stage, report)
  })
  expect_identical(cluster_stability(fit, 2), alone)
  expect_true("surveying the data" %in% stages)
  expect_false("refitting" %in% stages)
})
