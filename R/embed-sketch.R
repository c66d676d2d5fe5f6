# Very large data is clustered on a sketch, a subsample that keeps the rare groups. The other
# samples are then labelled as predict() labels new ones, a part at a time.
#
# In such a fit `data$rows` holds only the sketch. `data$others` holds the remaining rows that are
# not zero, and `data$nearest` each one's nearest sample in the sketch, as an index into
# `data$rows`.

sketch_size <- 100000L

sketch_limit <- function(method) min(sketch_size, method$most_samples)

# Each batch keeps at least this many samples in the sketch, from which it is aligned.
least_sketched <- 100L

# The share of the sketch that is kept free for the members of rare groups.
rare_share <- 0.05

# The samples whose PCs are in memory at one time.
part_size <- 150000L

is_sketched <- function(data) !is.null(data[["others"]])

# Calls `work(rows, engine)` on equal parts of `rows`, and reports how far it has come.
over_parts <- function(rows, work, engine, stage) {
  count <- max(1, ceiling(length(rows) / part_size))
  parts <- in_groups(rows, max(1, ceiling(length(rows) / count)))
  lapply(seq_along(parts), function(i) {
    report <- engine$progress
    engine$progress <- function(...) report(sprintf("%s, part %d of %d", stage, i, length(parts)))
    # Beside large data, R would let the garbage of earlier parts and stages pile up.
    if (length(parts) > 1) {
      gc(full = i %% 8 == 1)
    }
    work(parts[[i]], engine)
  })
}

# The `indices` in `data$rows` of the sketch, and their PCs. Most are evenly spaced. The rest are
# those least similar to their fifth neighbour among the PCs of the `typical` samples.
draw_sketch <- function(data, typical, engine) {
  size <- data$plan$sketch$size
  least_typical <- function(found, among = seq_along(found$indices)) {
    among <- among[order(found$similarity[among], found$indices[among])]
    some_of_sketch(found, utils::head(among, round(rare_share * size)))
  }
  index_of <- replace(integer(nrow(data$x)), data$rows, seq_along(data$rows))
  is_even <- logical(length(data$rows))
  is_even[evenly(seq_along(data$rows), round((1 - rare_share) * size))] <- TRUE
  for (batch in data[["batch"]]$table) {
    members <- split(seq_along(data$rows), batch[data$rows])
    scarce <- Filter(function(indices) sum(is_even[indices]) < least_sketched, members)
    each <- max(least_batch, min(least_sketched, size %/% (4 * length(members))))
    is_even[unlist(lapply(scarce, evenly, each))] <- TRUE
  }
  is_copy <- c(FALSE, diff(data$node) == 0)
  rare <- NULL
  even <- over_parts(which(index_of > 0), function(rows, engine) {
    found <- project_rows(data, rows, engine)
    found$indices <- index_of[rows]
    similarity <- neighbour_similarity(typical, found$pcs, min(5L, ncol(typical)), engine)
    found$similarity <- similarity * sqrt(1 - found$outside)
    offered <- which(!is_even[found$indices] & !is_copy[found$indices] & found$lengths > 0)
    rare <<- least_typical(join_chunks(list(least_typical(found, offered), rare)))
    some_of_sketch(found, which(is_even[found$indices]))
  }, engine, "drawing a sketch")
  sketch <- join_chunks(c(even, list(without_outliers(rare, engine))))
  some_of_sketch(sketch, order(sketch$indices))
}

# The absolute cosine of each of the `pcs` with its neighbour of this `rank` in `among`.
neighbour_similarity <- function(among, pcs, rank, engine) {
  c(cpp_unpack(cpp_nearest(among, pcs, rank, FALSE, engine)$strength[rank, , drop = FALSE]))
}

# Members of a rare group are much nearer to one another than to the typical samples. The others are
# outliers, and so many of those would form a cluster of their own.
without_outliers <- function(rare, engine) {
  if (length(rare$indices) < 6) {
    return(rare)
  }
  # Each sample is its own nearest.
  similarity <- neighbour_similarity(rare$pcs, rare$pcs, 6L, engine)
  some_of_sketch(rare, which(1 - similarity < 0.6 * (1 - rare$similarity)))
}

some_of_sketch <- function(found, at) {
  c(take_pcs(found, at), list(indices = found$indices[at], similarity = found$similarity[at]))
}

keep_sketch <- function(data, indices) {
  data$others <- sort(data$rows[-indices])
  data$rows <- data$rows[indices]
  data$node <- cumsum(c(TRUE, diff(data$node[indices]) > 0))
  data
}

# Calls `work(found, engine)` on parts of some `rows` outside the sketch, which rise. `found` is as
# from embed_new().
over_others <- function(fit, work, engine, rows = fit$data$others) {
  over_parts(rows, function(rows, engine) {
    found <- project_rows(fit$data, rows, engine)
    found$local <- if (is_led_locally(fit)) fitted_local(fit, rows, engine)
    found$lengths <- found$lengths / typical_length(fit$data)
    work(found, engine)
  }, engine, "labelling the samples")
}

# The `labels`, `confidence` and `nearest` of the samples outside the sketch, or NULL if there are
# none. `cut` has a `cluster` and a `confidence` for each node.
label_others <- function(fit, cut, engine) {
  if (!is_sketched(fit$data)) {
    return(NULL)
  }
  node <- fit$data$node
  neighbours <- neighbour_finder(fit, engine)
  parts <- over_others(fit, function(found, engine) {
    nearest <- neighbours(found, engine)
    votes <- cpp_vote(nearest, cut$cluster[node], cut$confidence[node], rep(1, max(cut$cluster)))
    votes$confidence[found$lengths == 0] <- 0
    c(votes, list(nearest = nearest$index[1, ] + 1L))
  }, engine)
  gc() # the join takes as much memory as the parts
  do.call(Map, c(list(c), parts))
}

# The index of each of the `rows` in `data$rows`, or NA for a row of zeros. One that is outside the
# sketch gets that of its nearest sample.
indices_in_graph <- function(data, rows, engine) {
  indices <- match(rows, data$rows)
  others <- sort(intersect(rows[is.na(indices)], data[["others"]]))
  if (length(others) > 0) {
    own <- list(pcs = data$pcs, lengths = data$scales / typical_length(data))
    kind <- if (data$count_like) "centred" else "position"
    view <- cpp_ridge_view(own, centrings[[kind]], 20, TRUE, engine)
    points <- function(found) cpp_view_points(view, found, seq_along(found$lengths), engine)
    fitted <- points(own)
    nearest <- unlist(over_parts(others, function(rows, engine) {
      found <- project_rows(data, rows, engine)
      found$lengths <- found$lengths / typical_length(data)
      cpp_nearest(fitted, points(found), 1L, TRUE, engine)$index + 1L
    }, engine, "projecting the known samples"))
    indices[match(others, rows)] <- nearest
  }
  indices
}

# The fit with PCs for these `rows` too, so that their parts and coefficients can be computed. It
# is good for nothing else.
with_rows <- function(fit, rows = seq_len(nrow(fit$data$x))) {
  data <- fit$data
  rows <- if (is_sketched(data)) data$others[data$others %in% rows]
  if (length(rows) == 0) {
    return(fit)
  }
  pcs <- function(rows, engine) project_rows(data, rows, engine)[c("pcs", "lengths")]
  found <- join_chunks(with_engine(new_engine(), function(engine) {
    over_parts(rows, pcs, engine, "projecting")
  }))
  if (!is_compact_layer(fit$stack[[1]])) {
    nearest <- data$nearest[match(rows, data$others)]
    fit$stack[[1]] <- extend_layer(fit$stack[[1]], cpp_unpack(found$pcs), nearest)
  }
  fit$data[c("rows", "pcs", "scales", "others")] <- list(
    c(data$rows, rows), cbind(data$pcs, found$pcs), c(data$scales, found$lengths), NULL
  )
  fit
}
