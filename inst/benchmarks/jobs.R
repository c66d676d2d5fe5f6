# Jobs that resume after an interruption and run under future::plan().
#
# A job is a row of a data frame with a `case` and a `draw`. Its result is a data frame, kept in
# a file of its own. Each job seeds itself from its draw, so no result depends on the plan.
#
# A result is reused only for the same commit, installed build, script functions, data folder,
# threads and row. A setting that is in none of these goes unnoticed, so put it in the row.

job_grid <- function(command, cases, draws = command$draws, ...) {
  found <- has_case(command$data, cases)
  if (!all(found)) {
    message("No data for ", toString(cases[!found]), "; skipped.")
  }
  jobs <- expand.grid(..., case = cases[found], draw = seq_len(draws), stringsAsFactors = FALSE)
  # A whole set, or its first samples, differ between draws only in the order of the rows.
  fixed <- vapply(jobs$case, function(case) with(parse_case(case), first || set == case), TRUE)
  jobs[!fixed | jobs$draw == 1, ]
}

hash_text <- function(text) {
  file <- tempfile()
  on.exit(unlink(file))
  writeLines(text, file)
  substr(unname(tools::md5sum(file)), 1, 16)
}

exact_text <- function(value) deparse(value, control = c("keepNA", "niceNames", "digits17"))

# The last commit that touched R/ or src/ in the script's checkout. Without git, the version.
code_commit <- function() {
  script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
  folder <- dirname(c(gsub("~+~", " ", script, fixed = TRUE), ".")[1])
  words <- c("-C", shQuote(folder), "log -1 --format=%h --abbrev=10 -- ../../R ../../src")
  commit <- if (nzchar(Sys.which("git"))) {
    suppressWarnings(system2("git", words, stdout = TRUE, stderr = FALSE))
  }
  if (length(commit) == 1) commit else format(utils::packageVersion("deeplrr"))
}

# Jobs run the installed package, which can be older or newer than the commit.
build_hash <- function() {
  code <- Filter(is.function, as.list(asNamespace("deeplrr"), sorted = TRUE))
  hash_text(c(exact_text(code), tools::md5sum(getLoadedDLLs()[["deeplrr"]][["path"]])))
}

# The text of `work` and of the script's functions that it reaches, alone or in lists.
reached_code <- function(work) {
  holds_code <- function(value) {
    is.function(value) || (is.list(value) && any(vapply(value, is.function, logical(1))))
  }
  unseen <- Filter(holds_code, as.list(globalenv(), sorted = TRUE))
  text <- exact_text(work)
  repeat {
    named <- names(unseen) %in% unlist(strsplit(text, "[^[:alnum:]._]+"))
    if (!any(named)) {
      return(text)
    }
    text <- c(text, exact_text(unseen[named]))
    unseen <- unseen[!named]
  }
}

job_files <- function(jobs, kind, work, command) {
  folder <- file.path(normalizePath(command$out), "jobs", command$code, kind)
  dir.create(folder, showWarnings = FALSE, recursive = TRUE)
  shared <- hash_text(c(reached_code(work), normalizePath(command$data), command$threads))
  keys <- vapply(seq_len(nrow(jobs)), function(i) {
    hash_text(c(shared, exact_text(lapply(jobs[i, sort(names(jobs))], as.vector))))
  }, character(1))
  file.path(folder, sprintf("%s.rds", keys))
}

start_jobs <- function(command) {
  if (command$workers > 1) {
    future::plan(future::multisession, workers = command$workers)
  }
  c(
    command,
    code = paste0(code_commit(), "-", build_hash()),
    deadline = as.double(Sys.time()) + 60 * command$minutes
  )
}

# Calls `work(job, folder)` for each job not yet done, until the deadline, and binds all results.
run_jobs <- function(jobs, kind, work, command) {
  files <- job_files(jobs, kind, work, command)
  run <- function(i) {
    if (as.double(Sys.time()) < command$deadline) {
      options(deeplrr.threads = command$threads)
      result <- data.frame(jobs[i, ], work(jobs[i, ], command$data), row.names = NULL)
      # A file that is half written must not count as done.
      saveRDS(result, paste0(files[i], ".part"))
      file.rename(paste0(files[i], ".part"), files[i])
      message(kind, ": ", toString(jobs[i, ]), " (", i, " of ", length(files), ")")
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
