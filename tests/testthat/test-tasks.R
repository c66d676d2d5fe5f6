skip_on_cran()
skip_if_not_installed("future.apply")

# Separate R processes, reached by sockets on the loopback interface.
local_workers <- function(frame = parent.frame()) {
  workers <- parallel::makePSOCKcluster(2, master = "localhost")
  parallel::clusterCall(workers, base::eval, call(".libPaths", .libPaths()))
  before <- future::plan(future::cluster, workers = workers)
  withr::defer(envir = frame, {
    quietly(future::plan(before))
    for (i in 1:2) {
      try(parallel::stopCluster(workers[i]), silent = TRUE)
    }
  })
}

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
  expect_identical(work(), alone)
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
  # Version 1.10 applies no limit to such a call.
  skip_if_not_installed("future.apply", "1.20.0")
  local_workers()
  withr::local_options(future.globals.maxSize = 5e4)
  x <- subspaces(size = 60, features = 100)$x
  expect_refusal(tune_deeplrr(x, 3, c(0.1, 1), layers = 1), "memory", "future.globals.maxSize")
})

test_that("a worker that dies gives an error that names the stage, and no fit", {
  skip_on_os("windows")
  skip_if_not_installed("DelayedArray")
  local_function("block_rows", function(x) 30L)
  die <- function(...) tools::pskill(Sys.getpid(), tools::SIGKILL)
  environment(die) <- baseenv()
  local_function("run_block", die)
  local_workers()
  x <- DelayedArray::DelayedArray(subspaces()$x)
  expect_refusal(suppressWarnings(deeplrr(x, 3)), "worker", "failed while surveying the data")
})
