# A second fit, of the samples' local patterns. Its views join those of the data itself.

# Its layers give only neighbours, which settle long before the parts do.
local_slack <- 5

# `fit$local` is a reduced fit without data of its own, whose one step follows those of `fit`. If
# its codes were taken from the first layer, `as_new` are those that the samples would get as new
# ones.
with_local <- function(fit, k, engine) {
  data <- fit$data
  if (!data$plan$local$value || length(fit$stack[[1]]$s) == 0) {
    return(fit)
  }
  steps <- steps_before_patterns(placing_steps(fit))
  # The first layer removes gross errors, unless a fixed weight makes it remove more or less.
  from_layer <- !is_reduced(data) && length(fit$settings[["fixed"]]) == 0
  places <- evenly(seq_along(data$rows), local_training)
  training <- if (from_layer) {
    t(layer_part(fit, "model", 1, places)) * data$scales[places]
  } else {
    rows <- data$rows[places]
    flow <- new_flow(read_rows(data$x, rows, engine), rows, about_samples(data))
    as_dense(apply_steps(steps, flow, engine)$x)
  }
  step <- learn_patterns(list(x = training), data, NULL, engine)
  own <- step$flow
  step$flow <- NULL
  as_new <- function(at) {
    rows <- data$rows[at]
    some_places(project_rows(data, sort(rows), engine, c(steps, list(patterns = step))), rank(rows))
  }
  others <- seq_along(data$rows)[-places]
  if (length(others) > 0) {
    own <- some_places(join_flows(list(own, as_new(others))), order(c(places, others)))
  }
  local <- c(data[c("rows", "node")], list(
    recipe = list(name = "none"), scattered = FALSE, steps = list(patterns = step),
    codes = own$codes, scales = own$lengths, directions = min(ncol(step$u), max(data$node)),
    as_new = if (from_layer) as_new(seq_along(data$rows))[c("codes", "lengths")]
  ))
  local$solved <- solved_samples(local, solve_limit, method_of(fit), engine)
  # The caller's weights were chosen for the data, and not for these features.
  settings <- fit$settings
  settings[intersect(settings[["fixed"]], c("lambda", "rho"))] <- NULL
  settings$tol <- local_slack * settings$tol
  if (has_centred_views(fit)) {
    settings$layers <- 1L
    local$directions <- min(local$directions, coarse_directions)
  }
  fit$local <- solve_fit(fit$method, local, k, settings, engine)
  fit
}

# Beside the centred views, one coarse layer of the patterns clusters as well as five from fine to
# coarse. It keeps 60% of this many directions.
coarse_directions <- 32L

# Patterns are taken from the repaired values. Those follow any step that moved their coordinates.
steps_before_patterns <- function(steps) {
  last <- length(steps)
  if (names(steps)[last] == "reduce") {
    return(c(steps[-last], list(repair = steps$reduce)))
  }
  c(steps, list(follow = steps$reduce))
}

is_led_locally <- function(fit) identical(fit$cut$view$space, "local")

# The steps that give a sample its local codes, in another `unit` if one is given.
local_steps <- function(fit, steps = placing_steps(fit), unit = NULL) {
  c(steps_before_patterns(steps), list(patterns = c(fit$local$data$steps$patterns, unit = unit)))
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

# The local codes `found`, or else those of the fitted samples, with relative lengths.
relative_local_codes <- function(fit, found = NULL) {
  data <- fit$local$data
  found <- found %||% data$as_new %||% list(codes = data$codes, lengths = data$scales)
  list(codes = found$codes, lengths = found$lengths / typical_length(data))
}
