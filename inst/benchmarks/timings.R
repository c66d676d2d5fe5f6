# The measurements of speed.R. In each table, the first row of a case is the base of its ratios.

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
      engine <- c(deeplrr:::new_engine(), progress = invisible)
      deeplrr:::cpp_paper_cut(list(dense = z), set$k, engine)$cluster
    },
    "preset = \"paper\"" = function() deeplrr(set$x, set$k, 3, 3e-3, 10, 0.01, "paper"),
    "default" = function() deeplrr(set$x, set$k)
  ))
}

# The peak is that of the whole process, reading the data included. Only Linux reports it.
time_default <- function(folder, case) {
  set <- draw_case(folder, case)
  gc()
  rows <- clustering_rows(case, set, list(default = function() deeplrr(set$x, set$k)))
  status <- if (file.exists("/proc/self/status")) readLines("/proc/self/status")
  peak <- as.double(gsub("\\D", "", grep("^VmHWM", status, value = TRUE)))[1]
  cbind(rows, peak_gb = peak * 1024 / 1e9)
}

# An iteration has four products of the data's size by the rank, and two by the rank squared. The
# gap checks and the final assembly are in the time but not in the count.
time_solver <- function(folder) {
  set <- draw_case(folder, "yale_b")
  settings <- deeplrr:::stack_settings(1, NULL, NULL, NULL, "auto", NULL, 500)
  data <- deeplrr:::prepare_data(set$x, set$k, "deeplrr", settings)
  settings <- deeplrr:::with_first_freedom(settings, data)
  engine <- c(deeplrr:::new_engine(), progress = invisible)
  data$basis <- deeplrr:::cpp_first_basis(data, settings, engine)
  layer <- deeplrr:::cpp_stack(data, list(), settings, engine)[[1]]
  rank <- length(layer$s)
  flops <- length(layer$residuals) * (8 * length(set$x) * rank + 4 * min(dim(set$x)) * rank^2)
  bare <- 2 * length(set$x) * ncol(set$x) / deeplrr:::cpp_time_product(t(set$x), TRUE, 10, engine)
  rates <- c(bare, flops / layer$seconds)
  data.frame(
    work = c("bare product, single precision", "first layer of yale_b"),
    gflops = rates / 1e9, share = rates / bare
  )
}

installed <- function(calls, packages) {
  found <- vapply(packages, requireNamespace, logical(1), quietly = TRUE)
  if (!all(found)) {
    message("Not installed, so left out: ", toString(unique(packages[!found])))
  }
  calls[found]
}

time_peers <- function(folder, case) {
  set <- draw_case(folder, case)
  calls <- list(
    "deeplrr()" = function() deeplrr(set$x, set$k),
    "kernlab::specc()" = function() as.integer(kernlab::specc(set$x, set$k)),
    "T4cluster::LRR()" = function() T4cluster::LRR(set$x, k = set$k)$cluster,
    "T4cluster::SSC()" = function() T4cluster::SSC(set$x, k = set$k)$cluster
  )
  clustering_rows(case, set, installed(calls, c("deeplrr", "kernlab", "T4cluster", "T4cluster")))
}

objective_rows <- function(case, calls, objective = identity) {
  do.call(rbind, lapply(names(calls), function(call) {
    run <- timed(calls[[call]])
    data.frame(case, call, seconds = run$seconds, objective = signif(objective(run$result), 7))
  }))
}

time_latlrr <- function(folder) {
  set <- draw_case(folder, "yale_b_10")
  lambda <- 1 / sqrt(max(dim(set$x)))
  objective_rows("yale_b_10", list(
    "latlrr()" = function() layers(latlrr(set$x, set$k, lambda, "paper"))$objective,
    "plain R" = function() plain_latlrr(t(set$x), lambda)$objective
  ))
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
