# Fewer features, fewer samples, or neither.
#
# A reduced fit holds `codes`: every sample's coordinates at unit length, packed in single
# precision, a column per element of `rows`. The layers are solved on the `solved` ones.

# Up to this many samples, the layers are solved on all of them unless the features are reduced.
solve_limit <- 5000L

# The layers have settled by about ten samples per direction.
subsample_size <- function(directions) max(2000, 10 * directions)

# Beyond this many operations for one product, the layers take minutes.
whole_limit <- 1e10

most_directions <- function(scattered) if (scattered) 96L else 256L

needs_reduction <- function(data, method) {
  size <- as.double(c(length(data$rows), ncol(data$x)))
  data$scattered || min(size)^2 * max(size) > whole_limit ||
    (method$extends && size[1] > solve_limit)
}

# The samples from which the recipe and the directions are learnt, as places in `rows`.
pool_places <- function(data, survey) {
  per_sample <- sum(survey$nonzero) / length(data$rows)
  evenly(seq_along(data$rows), max(solve_limit, min(20000, 1e7 %/% per_sample)))
}

reduce_data <- function(data, pool, places, method, engine) {
  if (data$scattered) {
    pool <- as_sparse(pool)
  }
  pool <- apply_recipe(pool, data$recipe, data$totals[data$rows[places]], engine)
  columns <- data[["measured"]]
  if (data$scattered) {
    columns <- variable_columns(pool, columns)
  }
  if (!is.null(columns)) {
    pool <- pool[, columns, drop = FALSE]
  }
  data$reduction <- c(learn_directions(pool, data$scattered, engine), list(columns = columns))
  whole_pool <- length(places) == length(data$rows)
  shared <- c(projector(data), list(totals = data$totals))
  found <- if (whole_pool) {
    cpp_project(complete_block(pool, shared, engine), shared$directions, engine)
  } else {
    join_projections(over_blocks(data$x, project_block, shared, engine, "projecting"))
  }
  if (length(data$rows) > local_limit) {
    data[c("rows", "node")] <- local_order(data, found$codes, engine)
  }
  at <- if (whole_pool) seq_along(places) else data$rows
  data$codes <- found$codes[, at, drop = FALSE]
  data$scales <- found$lengths[at]
  data$outside <- found$outside[at]
  data$directions <- min(data$directions, nrow(data$codes))
  data$solved <- solved_samples(data, places, method, engine)
  data
}

solved_samples <- function(data, places, method, engine) {
  size <- subsample_size(data$directions)
  if (method$extends && length(data$rows) > 1.2 * size) {
    covering_subsample(data, places, size, engine)
  } else {
    seq_along(data$rows)
  }
}

# The singular directions `u` and values `s`, and whether the codes are `turned` into coordinates
# along those, or stay the columns themselves.
learn_directions <- function(pool, scattered, engine) {
  most <- most_directions(scattered)
  basis <- cpp_directions(pool, most, engine)
  # Missing entries start as zeros, and the directions and the fill then improve each other.
  for (share in if (anyNA(stored_values(pool))) c(0.05, 0.1, 0.2)) {
    filled <- cpp_complete(pool, basis, max(1, share * length(basis$s)), engine)
    basis <- cpp_directions(with_values(pool, filled), most, engine)
  }
  c(basis, turned = ncol(pool) > most)
}

# Most genes or terms are too rare to hold anything but noise. NULL stands for all columns.
variable_columns <- function(pool, among = NULL) {
  count <- 2000L
  offered <- among %||% seq_len(ncol(pool))
  if (length(offered) <= count) {
    return(among)
  }
  sort(offered[order(-column_spreads(pool)$sd[offered])[seq_len(count)]])
}

reduction_directions <- function(reduction) {
  if (reduction$turned) reduction$u else diag(nrow(reduction$u))
}

# What a worker needs to give a block's rows their codes.
projector <- function(data, basis = data$reduction) {
  list(
    recipe = data$recipe, columns = data$reduction$columns, scattered = data$scattered,
    basis = basis[c("u", "s")], freedom = max(1, 0.3 * length(basis$s)),
    directions = if (is.null(data$reduction)) basis$u else reduction_directions(basis)
  )
}

# The block as the layers would see it, but for its scale.
prepare_block <- function(block, totals, projector, engine) {
  if (!is.null(projector$columns)) {
    block <- block[, projector$columns, drop = FALSE]
  }
  if (projector$scattered) {
    block <- as_sparse(block)
  }
  block <- apply_recipe(block, projector$recipe, totals, engine, projector$columns)
  complete_block(block, projector, engine)
}

complete_block <- function(block, projector, engine) {
  if (anyNA(stored_values(block))) {
    block <- with_values(block, cpp_complete(block, projector$basis, projector$freedom, engine))
  }
  block
}

project_block <- function(block, rows, shared, engine) {
  cpp_project(prepare_block(block, shared$totals[rows], shared, engine), shared$directions, engine)
}

join_projections <- function(parts) {
  if (length(parts) == 1) {
    return(parts[[1]])
  }
  each <- function(name) lapply(parts, `[[`, name)
  list(
    codes = do.call(cbind, each("codes")), lengths = unlist(each("lengths")),
    outside = unlist(each("outside"))
  )
}

# Evenly spaced samples, and those of the pool that these represent worst. A small cluster that the
# spacing missed has no close neighbour among them.
covering_subsample <- function(data, places, size, engine) {
  even <- evenly(places, round(0.9 * size))
  others <- setdiff(places, even)
  codes <- function(at) data$codes[, at, drop = FALSE]
  nearest <- cpp_unpack(cpp_nearest(codes(even), codes(others), 1L, FALSE, engine)$strength)
  sort(c(even, utils::head(others[order(nearest)], size - length(even))))
}
