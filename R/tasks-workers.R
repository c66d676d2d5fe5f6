# Hands tasks to the workers of a future::plan(), and hands them out again when a worker dies.

# A worker holds this many tasks and their results at most, however many there are. Fewer would
# send it the shared data more often.
parcel_size <- 4L

# A parcel that has cost this many workers is taken to be the cause of their death.
most_attempts <- 3L

# The result of run_task() for each task, with the further arguments in `job`.
on_workers <- function(tasks, job, stage, report) {
  need_package("future", "work under a future::plan()")
  parcels <- in_groups(tasks, max(1, min(parcel_size, length(tasks) %/% worker_count())))
  results <- vector("list", length(parcels))
  deaths <- integer(length(parcels))
  idle_rounds <- 0L
  while (any(lengths(results) == 0)) {
    waiting <- which(lengths(results) == 0)
    before <- sum(lengths(results))
    round <- run_round(parcels[waiting], job, stage, function(done) report(before + done))
    died <- vapply(round$outcomes, is_failure, logical(1))
    results[waiting[!died]] <- round$outcomes[!died]
    deaths[waiting] <- deaths[waiting] + died
    idle_rounds <- if (any(lengths(round$outcomes) > 0)) 0L else idle_rounds + 1L
    if (any(died) || idle_rounds > 0) {
      failure <- c(round$outcomes[died], list(round$refusal))[[1]]
      note_failure(failure, max(deaths, idle_rounds), stage)
    }
    if (!is.null(round$refusal)) {
      renew_workers(stage, round$refusal)
    }
  }
  do.call(c, results)
}

# Sends each parcel once, unless the plan answers with a `refusal` to take more. The `outcomes` are
# results, failures, or NULL for a parcel that was not sent.
run_round <- function(parcels, job, stage, report) {
  outcomes <- vector("list", length(parcels))
  running <- list()
  refusal <- NULL
  done <- 0L
  collect <- function() {
    name <- names(running)[first_resolved(running)]
    outcome <- or_failure(future::value(running[[name]]))
    outcomes[[as.integer(name)]] <<- outcome
    running[[name]] <<- NULL
    done <<- done + if (is_failure(outcome)) 0L else length(outcome)
    report(done)
  }
  for (i in seq_along(parcels)) {
    if (length(running) >= worker_count()) {
      collect()
    }
    sent <- send_parcel(parcels[[i]], job, stage)
    if (is_failure(sent)) {
      refusal <- sent
      break
    }
    running[[as.character(i)]] <- sent
  }
  while (length(running) > 0) {
    collect()
  }
  list(outcomes = outcomes, refusal = refusal)
}

# An error of the task itself is passed on, since it would only recur.
or_failure <- function(code) tryCatch(code, FutureError = identity)

is_failure <- function(outcome) inherits(outcome, "FutureError")

send_parcel <- function(tasks, job, stage) {
  or_failure(withCallingHandlers(
    future::future(
      quote(run(tasks, job)), substitute = FALSE, envir = baseenv(),
      globals = list(run = run_parcel, tasks = tasks, job = job), packages = "deeplrr"
    ),
    error = function(e) check_export_limit(e, stage)
  ))
}

# R attaches the package of an S4 object at its first use in a worker, with pages of messages.
run_parcel <- function(tasks, job) {
  suppressPackageStartupMessages(lapply(tasks, run_task, job[[1]], job[[2]], job[[3]], job[[4]]))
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

# Waits for one of the `futures` to end, well or badly.
first_resolved <- function(futures) {
  has_ended <- function(one) tryCatch(future::resolved(one), error = function(e) TRUE)
  repeat {
    done <- Position(has_ended, futures)
    if (!is.na(done)) {
      return(done)
    }
    Sys.sleep(0.01)
  }
}

note_failure <- function(failure, count, stage) {
  if (count >= most_attempts) {
    abort(
      "worker", "A worker failed while ", stage, ", and the same part failed ", count,
      " times, so there is no result. It may need more memory than a worker has. ",
      conditionMessage(failure)
    )
  }
  inform("worker", "A worker failed while ", stage, ". Its part is done again.")
}

# For a plan that takes no more work. Workers that future started are started anew. Those of the
# user's own cluster cannot be, so the plan goes on with the ones that still answer.
renew_workers <- function(stage, refusal) {
  plans <- future::plan("list")
  nodes <- formals(plans[[1]])$workers
  future::plan(future::sequential)
  if (inherits(nodes, "cluster")) {
    alive <- vapply(seq_along(nodes), function(i) answers(nodes[i]), logical(1))
    if (any(alive) && !all(alive)) {
      plans[[1]] <- future::tweak(future::cluster, workers = nodes[alive])
      warn(
        "worker", "Only ", sum(alive), " of the cluster's ", length(nodes), " workers answered, ",
        "so future::plan() now uses no others."
      )
    }
  } else {
    # Version 1.31 of future stops no worker that comes after a dead one.
    for (node in attr(refusal, "future")[["workers"]]) {
      try(close(node[["con"]]), silent = TRUE)
    }
  }
  tryCatch(future::plan(plans), error = function(e) {
    abort(
      "worker", "A worker failed while ", stage, ", and the plan could not be started again, so ",
      "there is no result. ", conditionMessage(e)
    )
  })
}

answers <- function(node) {
  tryCatch(isTRUE(parallel::clusterCall(node, identity, TRUE)[[1]]), error = function(e) FALSE)
}
