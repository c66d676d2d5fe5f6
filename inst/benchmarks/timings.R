# The measurements of speed.R against other solvers.
# In each table, the first row of a case is the base of its ratios.

# The fastest of three runs, or the only one if it takes over five seconds.
timed <- function(work) {
  seconds <- seconds_for(result <- work())
  if (seconds < 5) {
    seconds <- min(seconds, seconds_for(work()), seconds_for(work()))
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

installed <- function(calls, packages) {
  found <- vapply(packages, requireNamespace, logical(1), quietly = TRUE)
  if (!all(found)) {
    message("Not installed, so left out: ", toString(unique(packages[!found])))
  }
  calls[found]
}

objective_rows <- function(case, calls, objective = identity) {
  do.call(rbind, lapply(names(calls), function(call) {
    run <- timed(calls[[call]])
    data.frame(case, call, seconds = run$seconds, objective = signif(objective(run$result), 7))
  }))
}

time_rpca <- function(folder) {
  x <- draw_case(folder, "yale_b_10")$x
  lambda <- 1 / sqrt(max(dim(x)))
  calls <- list(
    "robust_pca()" = function() fitted(robust_pca(x, lambda)),
    "rsvd::rrpca()" = function() rsvd::rrpca(x, lambda)$L,
    "rpca::rpca()" = function() rpca::rpca(x, lambda)$L
  )
  objective <- function(low_rank) nuclear(low_rank) + lambda * sum(abs(x - low_rank))
  objective_rows("yale_b_10", installed(calls, c("deeplrr", "rsvd", "rpca")), objective)
}
