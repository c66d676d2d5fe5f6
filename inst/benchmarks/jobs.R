# Jobs that resume after an interruption and run under future::plan().
#
# A job is a row of a data frame with a `case` and a `draw`. Its result is a data frame, kept in
# a file of its own. Each job seeds itself from its draw, so no result depends on the plan.

job_grid <- function(command, cases, draws = command$draws, ...) {
  found <- has_case(command$data, cases)
  if (!all(found)) {
    message("No data for ", toString(cases[!found]), "; skipped.")
  }
  jobs <- expand.grid(..., case = cases[found], draw = seq_len(draws), stringsAsFactors = FALSE)
  # A whole set differs between draws only in the order of its rows.
  whole <- vapply(jobs$case, function(case) parse_case(case)$set == case, logical(1))
  jobs[!whole | jobs$draw == 1, ]
}

start_jobs <- function(command) {
  if (command$workers > 1) {
    future::plan(future::multisession, workers = command$workers)
  }
  c(command, deadline = as.double(Sys.time()) + 60 * command$minutes)
}

# Calls `work(job, folder)` for each job not yet done, until the deadline, and binds all results.
run_jobs <- function(jobs, kind, work, command) {
  folder <- file.path(normalizePath(command$out), "jobs", kind)
  dir.create(folder, showWarnings = FALSE, recursive = TRUE)
  files <- file.path(
    folder, sprintf("%s.rds", do.call(paste, c(jobs[sort(names(jobs))], sep = "-")))
  )
  run <- function(i) {
    if (as.double(Sys.time()) < command$deadline) {
      options(deeplrr.threads = command$threads)
      result <- data.frame(jobs[i, ], work(jobs[i, ], command$data), row.names = NULL)
      # A file that is half written must not count as done.
      saveRDS(result, paste0(files[i], ".part"))
      file.rename(paste0(files[i], ".part"), files[i])
      message(kind, ": ", basename(files[i]), " (", i, " of ", length(files), ")")
    }
  }
  waiting <- which(!file.exists(files))
  if (command$workers > 1) {
    shared <- c(as.list(globalenv()), kind = kind)
    future.apply::future_lapply(
      waiting, run,
      future.seed = TRUE, future.chunk.size = 1, future.globals = shared,
      future.packages = "deeplrr"
    )
  } else {
    lapply(waiting, run)
  }
  if (!all(file.exists(files))) {
    message(kind, ": ", sum(!file.exists(files)), " jobs are left. Run the command again to go on.")
  }
  do.call(rbind, lapply(files[file.exists(files)], readRDS))
}

# The number of draws, and the mean and standard deviation of `values`, for each group of `by`.
over_draws <- function(results, by, values = c("acc", "nmi", "f_score")) {
  if (is.null(results)) {
    return(NULL)
  }
  key <- do.call(paste, results[by])
  groups <- split(results, factor(key, unique(key)))
  do.call(rbind, lapply(unname(groups), function(group) {
    spread <- stats::setNames(lapply(group[values], stats::sd), paste0(values, "_sd"))
    data.frame(
      group[1, by, drop = FALSE],
      draws = nrow(group), lapply(group[values], mean), spread, row.names = NULL
    )
  }))
}
