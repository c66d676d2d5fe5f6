# A second fit, of the samples' local patterns. Its views join those of the data itself.

local_directions <- 128L

# The samples from which those directions are learnt.
local_training <- 2500L

has_local_patterns <- function(fit) {
  is_ordered(fit$shape) && all(
    method_of(fit)$clusters, is.null(fit$data$reduction$columns),
    !fit$data$scattered, !has_coordinates(fit$data),
    max(fit$data$node) >= 20, length(fit$stack[[1]]$s) > 0
  )
}

# The result is a reduced fit without data of its own. Its `data` also holds the `patterns` that
# describe a sample, and the codes that the fitted samples would get as new ones, `as_new`.
fit_local <- function(fit, k, engine) {
  data <- fit$data
  shared <- sample_projector(fit)
  places <- evenly(seq_along(data$rows), if (is_reduced(data)) local_training else Inf)
  training <- if (is_reduced(data)) {
    shared$totals <- data$totals[data$rows[places]]
    as_dense(prepare_block(read_rows(data$x, data$rows[places], engine), shared, engine))
  } else {
    without_gross_errors(fit)
  }
  patterns <- local_recipe(fit$shape, training, engine)
  features <- local_features(training, patterns, engine)
  basis <- cpp_directions(features, local_directions, engine)
  shared$local <- list(patterns = patterns, directions = basis$u)
  own <- cpp_project(features, basis$u, engine)
  if (is_reduced(data)) {
    others <- seq_along(data$rows)[-places]
    own <- join_projections(list(own, local_codes_as_new(data, others, shared, engine)))
    own <- some_places(own, order(c(places, others)))
  } else {
    found <- local_codes_as_new(data, places, shared, engine)[c("codes", "lengths")]
  }
  local <- c(data[c("rows", "node")], list(
    recipe = list(name = "none"), scattered = FALSE, reduction = c(basis, turned = TRUE),
    codes = own$codes, scales = own$lengths, directions = min(ncol(basis$u), max(data$node)),
    patterns = patterns, as_new = if (!is_reduced(data)) found
  ))
  offered <- evenly(seq_along(data$rows), solve_limit)
  local$solved <- solved_samples(local, offered, method_of(fit), engine)
  solve_fit(fit$method, local, k, fit$settings, engine)
}

# The first layer's model of the samples, in the solvers' order and the prepared unit.
without_gross_errors <- function(fit) t(layer_part(fit, "model", 1)) * fit$data$scales

# The codes that the fitted samples at these `places` of `data$rows` would get as new ones.
local_codes_as_new <- function(data, places, shared, engine) {
  rows <- data$rows[places]
  if (length(rows) > 0) {
    parts <- over_blocks(
      data$x, local_block, shared, engine, "describing local patterns", sort(rows),
      by_row = list(totals = data$totals)
    )
    some_places(join_projections(parts), rank(rows))
  }
}

local_block <- function(block, rows, shared, engine) {
  local_codes(prepare_block(block, shared, engine), shared$local, engine)
}

# In parts, since the features of all samples can outgrow the data.
local_codes <- function(block, local, engine) {
  join_projections(lapply(in_groups(seq_len(nrow(block)), 5000L), function(some) {
    part <- rows_in_memory(block, some)
    if (!is.null(local[["unit"]])) {
      part <- part / local$unit
    }
    cpp_project(local_features(part, local$patterns, engine), local$directions, engine)
  }))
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

is_led_locally <- function(fit) identical(fit$cut$view$space, "local")

# What a worker needs for local_codes(), or NULL if predict() does not use them.
local_projector <- function(fit) {
  if (is_led_locally(fit)) {
    list(patterns = fit$local$data$patterns, directions = fit$local$data$reduction$u)
  }
}

# Codes from local_codes(), or else those of the fitted samples, with relative lengths.
relative_local_codes <- function(fit, found = NULL) {
  data <- fit$local$data
  found <- found %||% data$as_new %||% list(codes = data$codes, lengths = data$scales)
  list(codes = found$codes, lengths = found$lengths / typical_length(data))
}
