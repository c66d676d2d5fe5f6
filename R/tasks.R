# Independent tasks, under the user's future::plan() if there is one. No task draws random
# numbers, so the results are the same under any plan.

# Calls `work(task, engine, shared)`, a function of this package, for each task.
run_tasks <- function(tasks, work, engine, stage, shared, spread = TRUE) {
  signal <- if (isNamespaceLoaded("progressr")) progressr::progressor(length(tasks), on_exit = TRUE)
  # The progress function holds the caller's frame, and with it the data.
  job <- list(
    work = work, engine = engine[names(engine) != "progress"], shared = shared, signal = signal
  )
  if (spread && length(tasks) > 1 && has_workers()) {
    engine$progress(sprintf("%s, in %d parts", stage, length(tasks)))
    return(on_workers(tasks, job, stage))
  }
  lapply(seq_along(tasks), function(i) {
    engine$progress(sprintf("%s, part %d of %d", stage, i, length(tasks)))
    run_task(tasks[[i]], job)
  })
}

has_workers <- function() isNamespaceLoaded("future") && !inherits(future::plan(), "sequential")

run_task <- function(task, job) {
  work <- function(engine) job$work(task, engine, job$shared)
  result <- with_engine(job$engine, work, progress = FALSE)
  if (!is.null(job$signal)) {
    job$signal()
  }
  result
}

on_workers <- function(tasks, job, stage) {
  need_package("future.apply", "work under a future::plan()")
  settings <- options()[startsWith(names(options()), "deeplrr.")]
  withCallingHandlers(
    future.apply::future_lapply(
      unname(tasks), run_on_worker, job, settings, future.packages = "deeplrr"
    ),
    error = function(error) explain_worker_error(error, stage)
  )
}

# future copies no options to a worker.
run_on_worker <- function(task, job, settings) {
  before <- options(settings)
  on.exit(options(before))
  # R attaches the package of an S4 object at its first use, with pages of messages.
  suppressPackageStartupMessages(run_task(task, job))
}

# An error of the task itself passes on as it is. future's limit has no class of its own.
explain_worker_error <- function(error, stage) {
  if (grepl("future.globals.maxSize", conditionMessage(error), fixed = TRUE)) {
    abort(
      "memory", "While ", stage, ", each worker needs more data than future allows to be sent. ",
      "Raise options(future.globals.maxSize = ), which is in bytes, and then set the plan again."
    )
  }
  if (inherits(error, "FutureError")) {
    abort("worker", "A worker failed while ", stage, ". ", conditionMessage(error))
  }
}
