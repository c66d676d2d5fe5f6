# Independent tasks, under the user's future::plan() if there is one. No task draws random
# numbers, so the results are the same under any plan.

# Calls `work(task, engine, shared)`, a function of this package, for each task.
run_tasks <- function(tasks, work, engine, stage, shared) {
  signal <- if (isNamespaceLoaded("progressr")) progressr::progressor(length(tasks), on_exit = TRUE)
  if (length(tasks) > 1 && has_workers()) {
    need_package("future.apply", "work under a future::plan()")
    # The progress function holds the caller's frame, and with it the data.
    engine$progress <- NULL
    return(tryCatch(
      withCallingHandlers(
        future.apply::future_lapply(
          tasks, run_task, work, engine, shared, signal,
          future.globals = FALSE, future.packages = "deeplrr"
        ),
        error = function(e) check_export_limit(e, stage)
      ),
      FutureError = function(e) {
        abort(
          "worker", "A worker failed while ", stage, ", so there is no result. ",
          conditionMessage(e)
        )
      }
    ))
  }
  lapply(seq_along(tasks), function(i) {
    engine$progress(sprintf("%s, part %d of %d", stage, i, length(tasks)))
    run_task(tasks[[i]], work, engine, shared, signal)
  })
}

# future gives this error no class of its own.
check_export_limit <- function(error, stage) {
  if (grepl("future.globals.maxSize", conditionMessage(error), fixed = TRUE)) {
    abort(
      "memory", "While ", stage, ", each worker needs more data than future allows to be sent. ",
      "Raise options(future.globals.maxSize = ), which is in bytes, or use ",
      "future::plan(future::sequential)."
    )
  }
}

has_workers <- function() isNamespaceLoaded("future") && !inherits(future::plan(), "sequential")

run_task <- function(task, work, engine, shared, signal) {
  result <- with_engine(engine, function(engine) work(task, engine, shared), progress = FALSE)
  if (!is.null(signal)) {
    signal()
  }
  result
}
