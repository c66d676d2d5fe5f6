# Estimates of peak memory, checked before anything large is allocated.

check_memory <- function(doubles, job, way_out) {
  limit <- getOption("deeplrr.memory_limit", 8)
  if (!identical(limit, Inf)) {
    limit <- check_positive(limit, "options(deeplrr.memory_limit)")
  }
  needed <- 8 * doubles / 1e9
  if (needed > limit) {
    abort(
      "memory", job, " needs about ", format(signif(needed, 2), big.mark = ","),
      " GB of memory, and the limit is ", limit, " GB. ", way_out,
      " To raise the limit, set options(deeplrr.memory_limit = ", ceiling(1.1 * needed), ")."
    )
  }
}

# Counts the data, the solver's buffers, the stored factors and the graph, in doubles.
fit_doubles <- function(samples, features, k, method, settings) {
  samples <- as.double(samples)
  rank <- min(samples, features)
  factors <- 2 * (samples + features) * rank
  lean <- method %in% c("deeplrr", "fllrr") && !settings$paper && settings$alpha == 0
  solver <- if (lean && settings$tol >= 1e-3) {
    3 * samples * features + 1.75 * factors
  } else {
    7 * samples * features + (3 + (settings[["layers"]] %||% 1)) * factors
  }
  squares <- if (method %in% c("bdr", "rlrr")) 8 else 4 * has_dense_graph(method, settings)
  depth <- max(1, settings[["layers"]] / 5)
  solver + 4 * rank^2 + squares * samples^2 + depth * graph_doubles(samples, k)
}

has_dense_graph <- function(method, settings) settings$paper && method != "robust_pca"

graph_doubles <- function(samples, k) as.double(samples) * (500 + 80 * (k %||% 10))

check_fit_memory <- function(size, k, method, settings) {
  check_memory(
    fit_doubles(size[1], size[2], k, method, settings),
    sprintf("Fitting %.0f samples of %.0f features, as dense data,", size[1], size[2]),
    paste0(
      "Fit a subsample or fewer features; predict() labels the other samples.",
      if (has_dense_graph(method, settings)) " Or use preset = \"auto\", which has no N x N graph."
    )
  )
}
