# Fewer features, fewer samples, or neither.
#
# A reduced fit holds `codes`: every sample's coordinates at unit length, packed in single
# precision, a column per element of `rows`. The layers are solved on the `solved` ones.

# The most samples that a layer is solved on, or a model of the features is fitted to.
solve_limit <- 5000L

# The layers have settled by about six samples per direction.
subsample_size <- function(directions) max(1500, 6 * directions)

most_directions <- function(scattered) if (scattered) 96L else 256L

# An iteration of a layer costs about this: its products, and its passes over the entries.
layer_work <- function(size) prod(size) * (min(size) + 150)

# Complete data is reduced as soon as that is quicker. The layers fill in missing values better than
# the reduction does, and some methods must hold all samples anyway, so those wait much longer.
needs_reduction <- function(data, method, complete) {
  size <- as.double(c(length(data$rows), ncol(data$x)))
  eager <- method$extends && complete
  data$scattered || layer_work(size) > (if (eager) 5e7 else 1e10) ||
    (method$extends && size[1] > solve_limit)
}

# The samples from which the recipe and the directions are learnt, as places in `rows`.
training_places <- function(data, survey) {
  per_sample <- sum(survey$nonzero) / length(data$rows)
  evenly(seq_along(data$rows), max(solve_limit, min(20000, 1e7 %/% per_sample)))
}

reduce_data <- function(data, training, places, method, engine, sketch = FALSE) {
  if (data$scattered) {
    training <- as_sparse(training)
  }
  training <- apply_recipe(training, data$recipe, data$totals[data$rows[places]], engine)
  columns <- data[["measured"]]
  if (data$scattered) {
    columns <- variable_columns(training, columns)
  }
  if (!is.null(columns)) {
    training <- training[, columns, drop = FALSE]
  }
  data$reduction <- c(learn_directions(training, data$scattered, engine), list(columns = columns))
  shared <- projector(data)
  project <- function(at) {
    block <- repair_block(rows_in_memory(training, at), shared, engine)
    cpp_project(block, shared$directions, engine)
  }
  if (sketch && length(data$rows) > sketch_size) {
    found <- draw_sketch(data, project(evenly(seq_along(places), 1000))$codes, engine)
    data <- keep_sketch(data, found$places)
    places <- evenly(seq_along(data$rows), length(places))
  } else if (length(places) == length(data$rows)) {
    found <- project(places)
  } else {
    found <- some_places(project_rows(data, seq_len(nrow(data$x)), engine), data$rows)
  }
  data <- with_places(data, found, engine)
  # The first layer leaves two fifths of the directions to the error. Of dense data, the reduction
  # has dropped those already, so the layer may use nine tenths of the rest.
  data$directions <- min(data$directions, nrow(data$codes) * if (data$scattered) 1 else 1.5)
  data$solved <- solved_samples(data, places, method, engine)
  data
}

# `found` holds the `codes`, `lengths` and `outside` of `data$rows`.
with_places <- function(data, found, engine) {
  if (length(data$rows) > cache_limit) {
    at <- cache_order(data, found$codes, engine)
    data$rows <- data$rows[at]
    data$node <- cumsum(c(TRUE, diff(data$node[at]) != 0))
    found <- some_places(found, at)
  }
  data[c("codes", "scales", "outside")] <- found[c("codes", "lengths", "outside")]
  data
}

solved_samples <- function(data, places, method, engine) {
  size <- subsample_size(nrow(data$codes))
  if (method$extends && length(data$rows) > 1.2 * size) {
    covering_subsample(data, places, size, engine)
  } else {
    seq_along(data$rows)
  }
}

# The singular directions `u` and values `s`, and whether the codes are `turned` into coordinates
# along those, or stay the columns themselves. Data with gross errors also gets a `signal`.
learn_directions <- function(training, scattered, engine) {
  most <- most_directions(scattered)
  basis <- cpp_directions(training, most, engine)
  filled <- training
  # Missing entries start as zeros, and the directions and the fill then improve each other.
  for (share in if (anyNA(stored_values(training))) c(0.05, 0.1, 0.2)) {
    values <- cpp_complete(training, basis, max(1, share * length(basis$s)), engine)
    filled <- with_values(training, values)
    basis <- cpp_directions(filled, most, engine)
  }
  signal <- if (!scattered) learn_signal(filled, basis, engine)
  if (!is.null(signal)) {
    basis <- cpp_directions(clean_errors(filled, signal, engine), most, engine)
  }
  # The layers converge sooner along the singular directions than along many correlated columns.
  c(basis, list(turned = ncol(training) > min(most, if (!scattered) 64), signal = signal))
}

# Most genes or terms are too rare to hold anything but noise. NULL stands for all columns.
variable_columns <- function(training, among = NULL) {
  count <- 2000L
  offered <- among %||% seq_len(ncol(training))
  if (length(offered) <= count) {
    return(among)
  }
  sort(offered[order(-column_spreads(training)$sd[offered])[seq_len(count)]])
}

reduction_directions <- function(reduction) {
  if (reduction$turned) reduction$u else diag(nrow(reduction$u))
}

# What a worker needs to give a block's rows their codes.
projector <- function(data, basis = data$reduction) {
  list(
    recipe = data$recipe, columns = data$reduction$columns, scattered = data$scattered,
    basis = basis[c("u", "s")], freedom = max(1, 0.3 * length(basis$s)), signal = basis[["signal"]],
    directions = if (is.null(data$reduction)) basis$u else reduction_directions(basis)
  )
}

# The block as the layers would see it, but for its scale. `projector$totals` are the block's own.
prepare_block <- function(block, projector, engine) {
  if (!is.null(projector$columns)) {
    block <- block[, projector$columns, drop = FALSE]
  }
  if (projector$scattered) {
    block <- as_sparse(block)
  }
  block <- apply_recipe(block, projector$recipe, projector[["totals"]], engine, projector$columns)
  repair_block(block, projector, engine)
}

# Fills in the missing values and replaces the gross errors.
repair_block <- function(block, projector, engine) {
  if (anyNA(stored_values(block))) {
    block <- with_values(block, cpp_complete(block, projector$basis, projector$freedom, engine))
  }
  clean_errors(block, projector[["signal"]], engine)
}

project_block <- function(block, rows, shared, engine) {
  project_prepared(prepare_block(block, shared, engine), shared, engine)
}

project_prepared <- function(block, shared, engine) {
  found <- cpp_project(block, shared$directions, engine)
  if (!is.null(shared[["local"]])) {
    found$local <- local_codes(block, shared$local, engine)
  }
  found
}

# The codes of some `rows` of the data, which rise. `local` is from local_projector().
project_rows <- function(data, rows, engine, local = NULL) {
  join_projections(over_blocks(
    data$x, project_block, c(projector(data), list(local = local)), engine, "projecting", rows,
    by_row = list(totals = data$totals)
  ))
}

join_projections <- function(parts) {
  each <- function(name) lapply(parts, `[[`, name)
  codes <- each("codes")
  list(
    codes = if (length(parts) == 1) codes[[1]] else do.call(cbind, codes),
    lengths = unlist(each("lengths")), outside = unlist(each("outside")),
    local = if (!is.null(parts[[1]][["local"]])) join_projections(each("local"))
  )
}

# Evenly spaced samples, and those of the training samples that these represent worst. A small
# cluster that the spacing missed has no close neighbour among them.
covering_subsample <- function(data, places, size, engine) {
  even <- evenly(places, round(0.9 * size))
  others <- setdiff(places, even)
  codes <- function(at) data$codes[, at, drop = FALSE]
  nearest <- cpp_unpack(cpp_nearest(codes(even), codes(others), 1L, FALSE, engine)$strength)
  sort(c(even, utils::head(others[order(nearest)], size - length(even))))
}
