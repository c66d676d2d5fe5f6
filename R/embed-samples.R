# The fitted samples after the steps, as the solvers and the graph take them.
#
# A reduced fit holds `pcs`: each sample's coordinates at unit length, packed in single
# precision, a column per element of `rows`. Their lengths are its `scales`, and the layers are
# solved on the `solved` ones. Any other fit is solved on the rows that its steps give.

is_reduced <- function(data) !is.null(data[["pcs"]])

# `route` is from learn_route().
embed_samples <- function(route, request, engine) {
  data <- route$data
  chunk <- route$chunk
  if (!data$plan$reduce$value) {
    return(with_scales(data, route$seen$survey, request, engine))
  }
  offered <- if (is.null(chunk[["values"]])) length(chunk$rows) else most_training
  if (data$plan$sketch$value) {
    typical <- take_pcs(chunk, evenly(seq_along(chunk$rows), 1000))
    chunk <- draw_sketch(data, typical$pcs, engine)
    data <- keep_sketch(data, chunk$indices)
    chunk$rows <- data$rows
  } else if (length(chunk$rows) < length(data$rows)) {
    chunk <- project_rows(data, sort(data$rows), engine)
  }
  data <- with_pcs(data, chunk, engine)
  # Batches are aligned among all of the samples, since the training samples may miss a small one.
  data$steps$batch <- if (isTRUE(request[["corrects"]])) {
    learn_batches(fitted_chunk(data), data, route$seen, engine)
  }
  if (!is.null(data$steps[["batch"]])) {
    data <- with_pcs(data, apply_steps(data$steps["batch"], fitted_chunk(data), engine), engine)
    offered <- most_training
  }
  data <- in_cache_order(data, engine)
  last <- data$steps[[length(data$steps)]]
  data$directions <- min(max(data$node), last[["directions"]] %||% nrow(data$pcs))
  data$solved <- solved_samples(data, offered, find_method(request$method), engine)
  data
}

# `chunk` holds all of `data$rows`. Samples that a step gave new `values` are ordered by those.
with_pcs <- function(data, chunk, engine) {
  if (!is.null(chunk[["values"]])) {
    rising <- order(chunk$rows)
    survey <- survey_samples(t(chunk$values[, rising, drop = FALSE]), engine)
    data[c("rows", "node")] <- order_samples(survey, data$plan$merge)
    data$rows <- chunk$rows[rising][data$rows]
  }
  data[c("pcs", "scales", "outside")] <- take_pcs(chunk, match(data$rows, chunk$rows))
  data
}

fitted_chunk <- function(data) {
  chunk <- new_chunk(NULL, data$rows, about_samples(data))
  c(chunk, list(pcs = data$pcs, lengths = data$scales, outside = data$outside))
}

# The layers have settled by about six samples per direction.
subsample_size <- function(directions) max(1500, 6 * directions)

# Evenly spaced distinct samples, and those among the `offered` number that these represent worst.
# A small cluster that the spacing missed has no close neighbour among them.
solved_samples <- function(data, offered, method, engine) {
  size <- subsample_size(nrow(data$pcs))
  if (!method$extends) {
    return(seq_along(data$rows))
  }
  distinct <- node_samples(data)
  if (length(distinct) <= 1.2 * size) {
    return(distinct)
  }
  indices <- evenly(distinct, offered)
  even <- evenly(indices, round(0.9 * size))
  others <- setdiff(indices, even)
  pcs <- function(at) data$pcs[, at, drop = FALSE]
  nearest <- cpp_unpack(cpp_nearest(pcs(even), pcs(others), 1L, FALSE, engine)$strength)
  sort(c(even, utils::head(others[order(nearest)], size - length(even))))
}

# These `rows` of a fit that is not reduced, after its steps.
whole_rows <- function(data, rows, engine) {
  chunk <- new_chunk(read_rows(data$x, rows, engine), rows, about_samples(data))
  apply_steps(data$steps, chunk, engine)$x
}

# Samples are ordered by their prepared values, so that a unit or an offset cannot change the fit.
with_scales <- function(data, survey, request, engine) {
  centred <- !is.null(data$steps[["centre"]])
  if (data$recipe$name != "none" || length(data$steps) > 1) {
    prepared <- whole_rows(data, seq_len(nrow(data$x)), engine)
    survey <- survey_samples(prepared, engine, cumsum(survey$nonzero > 0))
  }
  if (centred || (data$recipe$name == "standardise" && !request$exact)) {
    survey$peak[-data$rows] <- 0
    data[c("rows", "node")] <- order_samples(survey, data$plan$merge)
  }
  data$scales <- whole_scales(data, survey, request)
  data
}

whole_scales <- function(data, survey, request) {
  if (find_method(request$method)$scale_free) {
    return(rep(max(survey$peak), length(data$rows)))
  }
  if (request$settings$paper) rep(1, length(data$rows)) else survey$length[data$rows]
}

# What a method's `solve` gets: a dense `x`, of which it takes `rows`, each over its scale.
solver_data <- function(data, engine) {
  if (!is_reduced(data)) {
    x <- as_dense(whole_rows(data, seq_len(nrow(data$x)), engine))
    return(c(list(x = x), data[c("rows", "scales", "node", "directions")]))
  }
  count <- length(data$solved)
  list(
    x = t(cpp_unpack(data$pcs[, data$solved, drop = FALSE])), rows = seq_len(count),
    scales = rep(1, count), node = cumsum(c(TRUE, diff(data$node[data$solved]) > 0)),
    directions = min(data$directions, count), lengths = data$scales[data$solved]
  )
}
