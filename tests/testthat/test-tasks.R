skip_on_cran()
skip_if_not_installed("future.apply")

test_that("workers that read the file themselves give the sequential fit", {
  skip_if_not_installed("HDF5Array")
  local_small_limits()
  local_function("block_rows", function(x) 100L)
  x <- HDF5Array::writeHDF5Array(simulated(size = 100)$x, withr::local_tempfile(), "x")
  work <- function() {
    fit <- deeplrr(x, 3, layers = 2)
    list(labels(fit), fit$confidence, fit$data$pcs, predict(fit, x, "salient"))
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
  x <- simulated(size = 60, features = 100)$x
  expect_refusal(quietly(tune_deeplrr(x, 3, c(0.1, 1), layers = 1)), "memory", "globals.maxSize")
})

test_that("every pass over a file is spread", {
  skip_if_not_installed("HDF5Array")
  local_small_limits()
  local_function("sketch_size", 120L)
  local_function("block_rows", function(x) 50L)
  local_workers()
  spread <- on_workers
  stages <- character()
  local_function("on_workers", function(tasks, job, stage) {
    stages <<- c(stages, stage)
    spread(tasks, job, stage)
  })
  cells <- cell_counts(size = 100, genes = 60)
  x <- DelayedArray::t(as_tenx(cells$x, withr::local_tempfile()))
  fit <- deeplrr(x, 3, layers = 1)
  expect_equal(cluster_scores(labels(fit), cells$labels)[["ari"]], 1, tolerance = 0.05)
  expect_length(predict(fit, x), nrow(x))
  cluster_markers(fit)
  cluster_centres(fit)
  expect_setequal(stages, c(
    "surveying the data", "reading samples", "projecting", "embedding new samples",
    "comparing the clusters", "averaging the clusters"
  ))
})

# Runs `work(task)` for two tasks.
run_both <- function(work) {
  wrapper <- function(task, engine, shared) shared(task)
  environment(wrapper) <- environment(work) <- asNamespace("deeplrr")
  run_tasks(list(1, 2), wrapper, quiet_engine(), "testing", work)
}

test_that("workers have the package's options, for the task alone", {
  local_workers()
  seen <- function(task) list(new_engine(), getOption("deeplrr.memory_limit"))
  withr::with_options(
    list(deeplrr.threads = 1, deeplrr.backend = "portable", deeplrr.memory_limit = 3),
    expect_equal(run_both(seen)[[2]], list(list(backend = "portable", threads = 1), 3))
  )
  expect_null(run_both(seen)[[2]][[2]])
})

test_that("a task's own error is passed on, and the workers go on", {
  local_workers()
  expect_refusal(quietly(run_both(function(task) abort("input", "Bad task."))), "input", "Bad task")
  expect_equal(run_both(function(task) 2 * task), list(2, 4))
})

test_that("a worker that dies gives an error, and the plan is left as it is", {
  local_workers()
  plan <- future::plan()
  die <- function(task) if (task == 2) quit("no")
  expect_refusal(quietly(run_both(die)), "worker", "failed while testing")
  expect_identical(future::plan(), plan)
})

test_that("refits of a large file stay here, and spread their passes", {
  skip_if_not_installed("DelayedArray")
  local_function("sketch_size", 120L)
  local_function("block_rows", function(x) 100L)
  fit <- deeplrr(DelayedArray::DelayedArray(simulated(size = 60)$x), 3, layers = 1)
  alone <- cluster_stability(fit, 2)
  local_workers()
  spread <- on_workers
  stages <- character()
  local_function("on_workers", function(tasks, job, stage) {
    stages <<- c(stages, stage)
    spread(tasks, job, stage)
  })
  expect_identical(cluster_stability(fit, 2), alone)
  expect_true("surveying the data" %in% stages)
  expect_false("refitting" %in% stages)
})
