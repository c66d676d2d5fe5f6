# The measurements of speed.R on small and medium data.
# In each table, the first row of a case is the base of its ratios.

# The fastest of three runs, or the only one if it takes over five seconds.
timed <- function(work) {
  seconds <- processor_seconds(result <- work())
  if (seconds < 5) {
    seconds <- min(seconds, processor_seconds(work()), processor_seconds(work()))
  }
  list(seconds = seconds, result = result)
}

clustering_rows <- function(case, set, calls) {
  do.call(rbind, lapply(names(calls), function(call) {
    run <- timed(calls[[call]])
    data.frame(case, call, seconds = run$seconds, t(cluster_scores(run$result, set$labels)))
  }))
}

time_oracle <- function(folder) {
  set <- draw_case(folder, "yale_b_10")
  clustering_rows("yale_b_10", set, list(
    "plain R oracle" = function() {
      z <- oracle_deeplrr(set$x, layers = 3, lambda = 3e-3, rho = 10, alpha = 0.01)[[3]]$z
      engine <- deeplrr:::quiet_engine()
      deeplrr:::cpp_paper_cut(list(dense = z), set$k, engine)$cluster
    },
    "preset = \"paper\"" = function() deeplrr(set$x, set$k, 3, 3e-3, 10, 0.01, "paper")
  ))
}

time_kernels <- function(folder) {
  backends <- setdiff(deeplrr_backend()$available, "blas")
  do.call(rbind, lapply(c("yale_b_20", "mnist_2000"), function(case) {
    set <- draw_case(folder, case)
    calls <- lapply(stats::setNames(nm = backends), function(backend) {
      function() {
        options(deeplrr.backend = backend)
        deeplrr(set$x, set$k)
      }
    })
    clustering_rows(case, set, calls)
  }))
}

time_fields <- function(folder) {
  # Loading is no part of either time.
  lapply(c("irlba", "igraph", "RcppHNSW", "harmony"), loadNamespace)
  do.call(rbind, lapply(c(field_sets(folder)$name, "mnist"), function(case) {
    set <- draw_case(folder, case)
    set$domain <- c(set$domain, "image")[1]
    data.frame(
      case,
      samples = length(set$labels), sparse = inherits(set$x, "sparseMatrix"),
      batch = !is.null(set$batch), peer = processor_seconds(suppressWarnings(fast_pipeline(set))),
      with_k = processor_seconds(suppressWarnings(suppressMessages(fit_field(set, set$k))))
    )
  }))
}
