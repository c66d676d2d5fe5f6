skip_on_cran()
skip_if_not_installed("future")

# Doubles its task, and counts its calls in `folder`. The third kills its first `deaths` workers.
fragile <- function(task, engine, shared) {
  log <- file.path(shared$folder, task)
  cat("called\n", file = log, append = TRUE)
  if (task == 3 && length(readLines(log)) <= shared$deaths) {
    tools::pskill(Sys.getpid(), if (.Platform$OS.type == "unix") tools::SIGKILL else tools::SIGTERM)
  }
  2 * task
}
environment(fragile) <- baseenv()

run_fragile <- function(deaths, folder = withr::local_tempdir()) {
  shared <- list(deaths = deaths, folder = folder)
  unlist(run_tasks(as.list(1:20), fragile, quiet_engine(), "doubling", shared))
}

test_that("a dead worker's part is done again, and no other", {
  # Version 1.31 of future leaves the sockets of a cluster with a dead worker open.
  open <- getAllConnections()
  withr::defer(for (socket in setdiff(getAllConnections(), open)) close(getConnection(socket)))
  before <- future::plan(future::multisession, workers = 2)
  withr::defer(future::plan(before))
  folder <- withr::local_tempdir()
  said <- capture_messages(expect_equal(run_fragile(1, folder), 2 * 1:20))
  expect_match(said, "failed while doubling. Its part is done again")
  calls <- vapply(file.path(folder, 1:20), function(log) length(readLines(log)), 1)
  expect_equal(unname(calls), rep(2:1, c(3, 17)))
  expect_equal(future::nbrOfWorkers(), 2)
  expect_equal(expect_silent(run_fragile(0)), 2 * 1:20)
  expect_equal(suppressMessages(run_fragile(most_attempts - 1)), 2 * 1:20)
  expect_refusal(suppressMessages(run_fragile(Inf)), "worker", "the same part failed 3 times")
})

test_that("a cluster that the user made goes on with the workers that are left", {
  local_workers()
  expect_slip(doubled <- suppressMessages(run_fragile(1)), "worker", "1 of the cluster's 2")
  expect_equal(doubled, 2 * 1:20)
  expect_equal(expect_silent(run_fragile(0)), 2 * 1:20)
  expect_refusal(suppressMessages(run_fragile(1)), "worker", "failed while doubling")
})

test_that("a task's own error is passed on at once", {
  local_workers()
  refuse <- function(task, engine, shared) abort("input", "Bad task.")
  environment(refuse) <- asNamespace("deeplrr")
  expect_no_message(
    expect_refusal(run_tasks(list(1, 2), refuse, quiet_engine(), "testing", NULL), "input", "Bad")
  )
})

test_that("a pass that loses a worker gives the sequential result", {
  local_function("block_rows", function(x) 30L)
  x <- subspaces(size = 50)$x
  fit <- deeplrr(x, 3)
  alone <- predict(fit, x, "scores")
  local_workers()
  flag <- withr::local_tempfile()
  dying <- function(task, engine, job) {
    if (task$rows[1] == 31 && dir.create(flag, showWarnings = FALSE)) {
      quit("no")
    }
    run(task, engine, job)
  }
  environment(dying) <- list2env(list(flag = flag, run = run_block), parent = baseenv())
  local_function("run_block", dying)
  expect_equal(quietly(predict(fit, x, "scores")), alone, tolerance = 1e-6)
  expect_true(dir.exists(flag))
})
