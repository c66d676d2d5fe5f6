# Fits whose codes are more than a projection: of mixed tables, of blocks, or with batches. Each
# gives the samples coordinates, and from there on is a reduced fit like any other.

is_mixed <- function(data) !is.null(data[["mixed"]])

has_blocks <- function(data) !is.null(data[["blocks"]])

is_corrected <- function(data) length(data[["batch"]]$stages) > 0

# Whether the codes are about the mean, after a first coordinate that is 1 for all samples. That
# keeps the way back to the data linear.
is_lifted <- function(data) is_mixed(data) || has_blocks(data)

has_coordinates <- function(data) is_lifted(data) || is_corrected(data)

# Data that prepare_data() left whole gets codes too.
with_codes <- function(data, method, engine) {
  if (is_reduced(data)) {
    return(data)
  }
  places <- evenly(seq_along(data$rows), solve_limit)
  reduce_data(data, read_rows(data$x, data$rows[places], engine), places, method, engine)
}

# The directions in the prepared features that give these codes, by the inverse of to_features().
lifted_directions <- function(data, columns) {
  loadings <- to_features(data, diag(nrow(columns)))
  basis <- with_engine(new_engine(), function(engine) cpp_svd(loadings, engine))
  multiply(basis$u, multiply(basis$v, columns, flip_left = TRUE) / basis$s)
}

scale_columns <- function(values, factors) values * rep(factors, each = nrow(values))

as_places <- function(values) {
  lengths <- sqrt(colSums(values^2))
  list(codes = cpp_pack(scale_columns(values, 1 / pmax(lengths, 1e-300))), lengths = lengths)
}

# `values` has a column for each row of the data, and `outside` an element.
with_coordinates <- function(data, values, outside, method, settings, engine) {
  merge <- if (settings$paper) "none" else if (method$centred) "equal" else "parallel"
  data[c("rows", "node")] <- order_samples(survey_samples(t(values), engine), merge)
  found <- c(as_places(values), list(outside = outside))
  data <- with_places(data, some_places(found, data$rows), engine)
  data$reduction <- data[["reduction"]] %||% list(u = diag(nrow(values)), turned = FALSE)
  data$directions <- min(max(data$node), nrow(values))
  data$solved <- solved_samples(data, evenly(seq_along(data$rows), 20000), method, engine)
  data
}

# The same as place_samples().
place_by_coordinates <- function(fit, x, engine, layer, compare) {
  data <- fit$data
  found <- uncorrected_places(data, x, engine, compare)
  if (is_corrected(data)) {
    found <- correct_new(data, found, attr(x, "batch"), engine)
  }
  if (!is.null(layer)) {
    check_memory(5 * prod(dim(x)), "The salient features of `newdata`", "Predict it in parts.")
    map <- method_of(fit)$salient_map(fit, layer)
    input <- cpp_unpack(found$codes)
    part <- list(input = input, salient = map$apply(input, map, engine), scales = found$lengths)
    found$salient <- join_salient(fit, list(part), found$totals)
  }
  found$lengths <- found$lengths / typical_length(data)
  found
}

# The `codes`, `lengths`, `outside`, `peak` and `totals` of new samples.
uncorrected_places <- function(data, x, engine, compare) {
  if (is_lifted(data)) {
    found <- if (is_mixed(data)) {
      if (compare) screen_new_numbers(data, x, engine)
      list(values = mixed_coordinates(data, x))
    } else {
      new_block_coordinates(data, x, engine, compare)
    }
    return(c(
      as_places(found$values),
      list(outside = double(nrow(x)), peak = rep(1, nrow(x)), totals = found[["totals"]])
    ))
  }
  shared <- c(projector(data), list(measured = data[["measured"]]))
  parts <- over_blocks(
    x, place_block, shared, engine, "placing the samples", spread = has_workers()
  )
  survey <- join_surveys(lapply(parts, `[[`, "survey"))
  own <- list(data = data, preset = "auto", prepare = data$recipe$name)
  check_new_values(own, x, survey, compare)
  c(join_projections(parts), list(peak = survey$peak, totals = survey$total))
}
