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

# Counts the solver, the N x N matrices and the graph, in doubles.
fit_doubles <- function(samples, features, k, method, settings, reduced, most_solved = Inf) {
  everything <- 0
  solved <- samples
  if (reduced) {
    # The training samples, and three sets of coordinates in single precision.
    everything <- 1.5 * samples * min(features, most_directions(features > 2000)) +
      4 * 272 * features
    features <- min(features, samples, most_directions(FALSE))
    solved <- min(samples, if (method$extends) solve_limit else most_solved)
  }
  # The paper's graph is dense.
  squares <- max(method$squares, 4 * (settings$paper && method$clusters))
  depth <- max(1, settings[["layers"]] / 5)
  everything + method$memory(solved, features, settings) + 4 * min(solved, features)^2 +
    squares * solved^2 + depth * graph_doubles(samples, k)
}

# The data, the solver's buffers and the stored factors.
solver_doubles <- function(samples, features, settings) {
  7 * samples * features + (3 + (settings[["layers"]] %||% 1)) * factor_doubles(samples, features)
}

factor_doubles <- function(samples, features) 2 * (samples + features) * min(samples, features)

# The neighbours and their graphs, and the eigenvectors of a cut that is small enough to use them.
graph_doubles <- function(samples, k) {
  350 * as.double(samples) + 30 * min(as.double(samples) * (k %||% 10), 1e6)
}

# The size has the attribute `held`, the doubles of the data itself, or else `compact`. If it
# is `ordered`, the samples' local patterns get coordinates and neighbours too.
check_fit_memory <- function(size, k, method, settings, reduced, sketch = FALSE) {
  held <- attr(size, "held") %||% if (attr(size, "compact")) 0 else prod(size)
  # A sketch comes with one part of the other samples, and a few numbers for each row.
  limit <- if (sketch) sketch_limit(method) else Inf
  samples <- min(as.double(size[1]), limit + part_size)
  rows <- 30 * (size[1] - samples)
  local <- isTRUE(attr(size, "ordered")) * (1.5 * local_directions + 100) * samples
  check_memory(
    fit_doubles(samples, size[2], k, method, settings, reduced, limit) + reduced * held + local +
      rows,
    sprintf(
      "Fitting %.0f samples of %.0f features%s", size[1], size[2],
      if (reduced) "" else ", as dense data,"
    ),
    paste0(
      "Fit a subsample or fewer features; predict() labels the other samples.",
      if (!reduced && method$clusters) {
        " Or use preset = \"auto\" without `lambda`, `rho` and `alpha`, which reduces the data."
      }
    )
  )
}

# Before the data is read, when the plan is not yet made.
check_size_memory <- function(size, request, reduced) {
  method <- find_method(request$method)
  k <- check_k(request$k, size[1])
  check_fit_memory(size, k, method, request$settings, reduced, !request$exact)
}

check_plan_memory <- function(data, seen, request) {
  features <- if (seen$form == "blocks") length(seen$blocks) * block_components else ncol(data$x)
  if (seen$form == "mixed") {
    features <- dense_width(data$schema)
  }
  size <- structure(
    c(nrow(data$x), features), held = held_doubles(data$x), ordered = data$plan$local$value
  )
  check_size_memory(size, request, data$plan$reduce$value)
}
