# A second fit, whose views join those of the data itself. It is of the samples' local patterns, or
# of their averages with their neighbours in space; see R/embed-position.R.

# Its layers serve only to find neighbours, which settle early, so `tol` is this many times looser.
local_slack <- 5

# `fit$local` is a reduced fit without data of its own, whose steps follow those of `fit`.
with_local <- function(fit, k, engine) {
  if (length(fit$stack[[1]]$s) == 0) {
    return(fit)
  }
  plan <- fit$data$plan
  position <- fit$data[["position"]]
  # As in blocks, an order that was only detected does not replace the samples' own values.
  patterns <- if (plan$local$value && !isFALSE(position$patterned)) pattern_data(fit, engine)
  local <- if (!is.null(position)) position_data(fit, patterns, engine)
  if (!is.null(local)) {
    fit$data$node <- local$node
    if (plan$local$value && is.null(patterns)) {
      fit$data$plan$local <- decision(FALSE, "positions are used, and no `shape` was given")
    }
  } else if (!is.null(position)) {
    fit$data$plan$position <- decision(FALSE, if (is.null(position$reach)) {
      "neighbours are too little alike to be averaged"
    } else {
      "no neighbours within `reach` are more alike than chance"
    })
  }
  local <- local %||% patterns %||% if (plan$local$value) pattern_data(fit, engine)
  if (!is.null(local)) {
    fit$local <- solve_local(fit, local, k, engine)
  }
  fit
}

has_patterns <- function(fit) !is.null(fit[["local"]]$data$steps[["patterns"]])

# The `data` of the second fit. Where the patterns are taken from the first layer's model of each
# sample, which predict() does not have, `as_new` holds the PCs that predict() would give them.
pattern_data <- function(fit, engine) {
  data <- fit$data
  steps <- steps_before_patterns(embedding_steps(fit))
  # The first layer removes gross errors, unless a fixed weight makes it remove more or less.
  from_layer <- !is_reduced(data) && length(fit$settings[["fixed"]]) == 0
  indices <- evenly(seq_along(data$rows), local_training)
  training <- if (from_layer) {
    t(layer_part(fit, "model", 1, indices)) * data$scales[indices]
  } else {
    rows <- data$rows[indices]
    chunk <- new_chunk(read_rows(data$x, rows, engine), rows, about_samples(data))
    as_dense(apply_steps(steps, chunk, engine)$x)
  }
  step <- learn_patterns(list(x = training), data, NULL, engine)
  own <- step$chunk
  step$chunk <- NULL
  as_new <- function(at) {
    rows <- data$rows[at]
    take_pcs(project_rows(data, sort(rows), engine, c(steps, list(patterns = step))), rank(rows))
  }
  others <- seq_along(data$rows)[-indices]
  if (length(others) > 0) {
    own <- take_pcs(join_chunks(list(own, as_new(others))), order(c(indices, others)))
  }
  c(data[c("rows", "node")], list(
    recipe = list(name = "none"), count_like = FALSE, steps = list(patterns = step),
    pcs = own$pcs, scales = own$lengths, directions = min(ncol(step$u), max(data$node)),
    as_new = if (from_layer) as_new(seq_along(data$rows))[c("pcs", "lengths")]
  ))
}

solve_local <- function(fit, local, k, engine) {
  local$solved <- solved_samples(local, solve_limit, method_of(fit), engine)
  # The caller's weights were chosen for the data, and not for these features.
  settings <- fit$settings
  settings[intersect(settings[["fixed"]], c("lambda", "rho"))] <- NULL
  settings$tol <- local_slack * settings$tol
  if (has_centred_views(fit)) {
    settings$layers <- 1L
    local$directions <- min(local$directions, coarse_directions)
  }
  solve_fit(fit$method, local, k, settings, engine)
}

# Beside the centred views, one coarse layer of the patterns clusters as well as five from fine to
# coarse. It keeps 60% of this many directions.
coarse_directions <- 32L

# Patterns are taken from the repaired values. If a later step moved the coordinates, as a batch
# correction does, the values are moved likewise.
steps_before_patterns <- function(steps) {
  last <- length(steps)
  if (names(steps)[last] == "reduce") {
    return(c(steps[-last], list(repair = steps$reduce)))
  }
  c(steps, list(follow = steps$reduce))
}

is_led_locally <- function(fit) identical(fit$cut$view$space, "local")

# The steps that give a sample the PCs of its `patterns`, in another `unit` if one is given.
local_steps <- function(fit, steps = embedding_steps(fit), unit = NULL,
                        patterns = fit$local$data$steps[["patterns"]]) {
  if (is.null(patterns)) {
    return(steps)
  }
  c(steps_before_patterns(steps), list(patterns = c(patterns, unit = unit)))
}

# The local PCs of the new samples `x`, which the `steps` have `found`.
new_local <- function(fit, x, steps, found, blank, engine) {
  about <- attr(x, "about")
  if (has_patterns(fit)) {
    steps <- local_steps(fit, steps, other_unit(found$lengths, fit$data))
    found <- run_steps(steps, x, about, engine)
  }
  if (uses_positions(fit)) new_smoothed(fit, found, about, blank, engine) else found
}

# The local PCs of some fitted `rows`, which rise.
fitted_local <- function(fit, rows, engine) {
  if (uses_positions(fit)) {
    return(fitted_smoothed(fit, rows, engine))
  }
  project_rows(fit$data, rows, engine, local_steps(fit))
}

# Local patterns depend on the grey levels, so 0 to 255 must be brought back to a fitted 0 to 1.
# Gives the factor, or NULL if samples of these `lengths` are in the fitted unit.
other_unit <- function(lengths, data) {
  lengths <- lengths[lengths > 0]
  fitted <- list(lengths = range(data$scales[data$scales > 0]))
  if (length(lengths) > 0 && !is.null(unlike_in_size(lengths, fitted))) {
    stats::median(lengths) / typical_length(data)
  }
}

# The local PCs `found`, or else those of the fitted samples, with relative lengths.
relative_local_pcs <- function(fit, found = NULL) {
  data <- fit$local$data
  found <- found %||% data$as_new %||% list(pcs = data$pcs, lengths = data$scales)
  list(pcs = found$pcs, lengths = found$lengths / typical_length(data))
}
