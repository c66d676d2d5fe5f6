# ensc() against a loop of glmnet calls, and latlrr() and bdr() against another build.
#
#   Rscript inst/benchmarks/solvers.R DATA [--baseline=LIBRARY] [--only=ensc,latlrr,bdr]
#
# LIBRARY is an R library that holds the other build. Each fit takes a new process and one thread.
# `seconds` is processor time, and `speedup` is relative to the first row of a case. glmnet is timed
# on `--columns` samples and scaled to all; both objectives are sums over those samples.
# `--iterations` limits bdr().

here <- dirname(sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE)))
source(file.path(here, "script.R"))
source(file.path(here, "cases.R"))
command <- read_command(
  "inst/benchmarks/solvers.R",
  only = "all", baseline = "", columns = 40L, iterations = 1000L
)

time_fit <- function(set, method, arguments, library) {
  callr::r(
    function(set, method, arguments, processor_seconds) {
      run <- function(x, k, ...) getExportedValue("deeplrr", method)(x, k, ..., threads = 1)
      # Loading packages and compiling R code are no part of the time.
      suppressWarnings(run(set$x[1:20, ], 2))
      seconds <- processor_seconds(fit <- do.call(run, c(list(set$x, set$k), arguments)))
      data.frame(
        seconds, deeplrr::layers(fit)[c("iterations", "objective")],
        acc = deeplrr::cluster_scores(fit, set$labels)[["acc"]]
      )
    },
    list(set, method, arguments, processor_seconds),
    libpath = c(library, .libPaths()), env = c(OPENBLAS_NUM_THREADS = "1", R_ENABLE_JIT = "0")
  )
}

compare_builds <- function(method, cases, ...) {
  builds <- c(if (nzchar(command$baseline)) list(baseline = command$baseline), list(this = NULL))
  jobs <- expand.grid(
    build = names(builds), preset = c("auto", "paper"), set = cases, stringsAsFactors = FALSE
  )
  do.call(rbind, lapply(split(jobs, seq_len(nrow(jobs))), function(job) {
    set <- draw_case(command$data, job$set)
    data.frame(
      case = paste(job$set, job$preset), build = job$build,
      time_fit(set, method, list(preset = job$preset, ...), builds[[job$build]])
    )
  }))
}

compare_glmnet <- function(case, lambda = 0.9, gamma = 50) {
  set <- draw_case(command$data, case)
  loadNamespace("glmnet")
  seconds <- processor_seconds(fit <- deeplrr::ensc(set$x, set$k, lambda, gamma, threads = 1))
  a <- t(set$x / sqrt(rowSums(set$x^2)))
  # glmnet averages its loss, and keeps its penalties only for a response of mean square 1.
  scaled <- sqrt(nrow(a)) * a
  codes <- stats::coef(fit)
  columns <- round(seq(1, ncol(a), length.out = command$columns))
  weights <- vapply(columns, function(j) gamma * lambda / max(abs(crossprod(a, a[, j])[-j])), 1)
  objective <- function(codes) {
    misfit <- colSums((a[, columns] - a %*% codes)^2)
    sum(lambda * abs(codes) + (1 - lambda) * codes^2 / 2) + sum(weights * misfit) / 2
  }
  loop <- function(thresh) {
    seconds <- processor_seconds(found <- mapply(function(j, weight) {
      as.vector(glmnet::glmnet(
        scaled, scaled[, j],
        alpha = lambda, lambda = 1 / weight, exclude = j, standardize = FALSE, intercept = FALSE,
        thresh = thresh
      )$beta)
    }, columns, weights))
    data.frame(
      case, call = paste("glmnet, thresh", thresh), seconds = seconds * ncol(a) / length(columns),
      objective = objective(found)
    )
  }
  rbind(
    loop(1e-7), loop(1e-10),
    data.frame(case, call = "ensc()", seconds, objective = objective(as.matrix(codes[, columns])))
  )
}

benchmarks <- list(
  ensc = function() compare_glmnet("yale_b"),
  latlrr = function() compare_builds("latlrr", c("yale_b_10", "umist")),
  bdr = function() compare_builds("bdr", "mnist_1500", max_iter = command$iterations)
)
for (name in chosen(command$only, names(benchmarks))) {
  rows <- benchmarks[[name]]()
  rows$speedup <- rows$seconds[match(rows$case, rows$case)] / rows$seconds
  print(write_table(rows, paste0("solvers-", name), command), digits = 7, row.names = FALSE)
}
