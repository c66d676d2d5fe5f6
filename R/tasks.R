# Independent tasks, under the user's future::plan() if there is one. No task draws random
# numbers, so the results are the same under any plan.

# Calls `work(task, engine, shared)`, a function of this package, for each task.
run_tasks <- function(tasks, work, engine, stage, shared, spread = TRUE) {
  signal <- if (isNamespaceLoaded("progressr")) progressr::progressor(length(tasks), on_exit = TRUE)
  report <- function(i) engine$progress(sprintf("%s, part %d of %d", stage, i, length(tasks)))
  if (spread && goes_to_workers(tasks)) {
    # The progress function holds the caller's frame, and with it the data.
    job <- list(work, engine[names(engine) != "progress"], shared, signal)
    return(on_workers(tasks, job, stage, report))
  }
  lapply(seq_along(tasks), function(i) {
    report(i)
    run_task(tasks[[i]], work, engine, shared, signal)
  })
}

has_workers <- function() isNamespaceLoaded("future") && !inherits(future::plan(), "sequential")

worker_count <- function() if (has_workers()) future::nbrOfWorkers() else 1

goes_to_workers <- function(tasks) length(tasks) > 1 && has_workers()

run_task <- function(task, work, engine, shared, signal) {
  result <- with_engine(engine, function(engine) work(task, engine, shared), progress = FALSE)
  if (!is.null(signal)) {
    signal()
  }
  result
}
