# The step that joins blocks of features. Its coordinates are those of the blocks, after a first one
# that is 1 for all samples.
#
# It holds a frame for each of its `blocks`: the `data` with the block's own steps, its `weight`,
# the `centre` and `map` that give its coordinates, and those `coordinates` for some samples. A
# sample that lacks the block copies them from a donor that is near it in the other blocks, which is
# hot-deck imputation.

step_join <- function() {
  new_step(learn_join, apply_join, function(step) describe_recipe("blocks"), invert_by_regression)
}

# The frames, or NULL for data that is one block.
block_frames <- function(data) data$steps[["join"]]$blocks

block_components <- 30L

learn_join <- function(chunk, data, seen, engine) {
  blocks <- lapply(seen$blocks, function(route) {
    whole <- length(route$chunk$rows) == length(route$data$rows)
    if (whole) with_pcs(route$data, route$chunk, engine) else route$data
  })
  some <- new_chunk(data$x, evenly(data$rows, 1000), about_samples(data))
  frames <- weigh_blocks(with_agreement(lapply(blocks, block_frame, engine), some, engine))
  lacking <- lacking_blocks(frames, lapply(seen$blocks, function(route) route$seen$survey), data$x)
  note_lacking(lacking, data$x, "x")
  donors <- block_donors(blocks, lacking, data$x$indices)
  donated <- embed_blocks(frames, new_chunk(data$x, donors, about_samples(data)), engine)
  list(
    recipe = joined_recipe(blocks),
    blocks = Map(function(frame, own) c(frame, own["coordinates"]), frames, donated)
  )
}

apply_join <- function(step, chunk, engine) {
  found <- embed_blocks(step$blocks, chunk, engine)
  coordinates <- lapply(found, `[[`, "coordinates")
  lacking <- do.call(cbind, lapply(coordinates, function(values) is.na(values[1, ])))
  if (any(lacking)) {
    donors <- lapply(step$blocks, `[[`, "coordinates")
    coordinates <- impute_blocks(coordinates, lacking, donors, engine)
  }
  if (isTRUE(chunk[["new"]])) {
    chunk$survey <- lapply(found, `[[`, "survey")
    chunk$totals <- joined_totals(step$recipe, lapply(found, `[[`, "totals"), length(chunk$rows))
  }
  with_coordinates(chunk, rbind(1, do.call(rbind, unname(coordinates))))
}

# For each block, the `coordinates` and `totals` of the chunk's samples, with NA for those that lack
# it, and the `survey` of new ones.
embed_blocks <- function(frames, chunk, engine) {
  Map(function(frame, table, indices) {
    at <- indices[chunk$rows]
    rows <- sort(at)
    if (length(rows) == 0) {
      return(list(coordinates = matrix(NA_real_, ncol(frame$map), length(at))))
    }
    about <- list(covariates = block_covariates(chunk[["covariates"]], at, nrow(table)))
    found <- run_steps(frame$data$steps, table, about, engine, rows, isTRUE(chunk[["new"]]))
    values <- block_values(frame, found) - frame$centre
    present <- which(!is.na(values[1, ]))
    mapped <- multiply(frame$map, values[, present, drop = FALSE], flip_left = TRUE)
    list(
      coordinates = sqrt(frame$weight) * mapped[, match(at, rows[present]), drop = FALSE],
      totals = found[["totals"]][match(at, rows)], survey = found[["survey"]]
    )
  }, frames, chunk$x$tables[names(frames)], chunk$x$indices[names(frames)])
}

block_data <- function(data, name) {
  c(list(x = data$x$tables[[name]]), block_frames(data)[[name]]$data)
}

# A cell without counts was not measured, whereas a zero in a table is a value.
block_values <- function(frame, found) {
  values <- chunk_coordinates(list(count_like = frame$data$count_like, unit = frame$unit), found)
  values[, frame$data$count_like & found$lengths == 0] <- NA
  values
}

# A block's frame before it is weighted. `tied` says that most of its samples are equal to others.
block_frame <- function(data, engine) {
  rows <- evenly(unique(c(data$rows, seq_len(nrow(data$x)))), solve_limit)
  found <- take_pcs(project_rows(data, sort(rows), engine), rank(rows))
  per_sample <- c("x", "pcs", "scales", "outside", "rows", "node", "totals", "covariates")
  unit <- typical_length(if (is_reduced(data)) data else list(scales = found$lengths))
  frame <- list(data = data[!names(data) %in% per_sample], unit = unit)
  values <- block_values(frame, found)
  values <- values[, !is.na(values[1, ]), drop = FALSE]
  frame$centre <- rowMeans(values)
  values <- values - frame$centre
  frame[c("map", "clumping")] <- list(matrix(0, nrow(values), 1), 0)
  if (max(abs(values)) < 1e-6) {
    return(frame)
  }
  basis <- cpp_svd(values, engine)
  kept <- seq_len(min(length(basis$s), block_components))
  frame$map <- basis$u[, kept, drop = FALSE] / sqrt(sum(basis$s[kept]^2) / ncol(values))
  own_axes <- !isTRUE(c(data$steps[["reduce"]], data$steps[["patterns"]])$turned)
  some <- values[, evenly(seq_len(ncol(values)), 1000), drop = FALSE]
  # Equal samples would look like tight groups even if their values were coin flips.
  distinct <- !duplicated(tie_keys(some))
  frame$tied <- mean(distinct) < 0.5
  if (sum(distinct) >= min(least_distinct, ncol(some))) {
    some <- some[, distinct | !frame$tied, drop = FALSE]
    # Among many features, groups may show only in the leading directions.
    leading <- multiply(frame$map[, utils::head(kept, 3), drop = FALSE], some, flip_left = TRUE)
    frame$clumping <- max(clumping(some, own_axes, engine), clumping(leading, TRUE, engine))
  }
  frame
}

# With fewer distinct samples, the values form a grid whose spacing says nothing of groups.
least_distinct <- 30L

# A number for each column, which is the same for equal columns.
tie_keys <- function(values) round(colSums(values * sin(seq_len(nrow(values)))), 6)

# A block of few distinct values cannot show groups of its own. It counts by the share of another
# block's variance that its values explain, beyond chance.
with_agreement <- function(frames, chunk, engine) {
  tied <- which(vapply(frames, function(frame) isTRUE(frame[["tied"]]), logical(1)))
  if (length(tied) == 0 || length(frames) < 2) {
    return(frames)
  }
  found <- embed_blocks(lapply(frames, c, weight = 1), chunk, engine)
  values <- lapply(found, `[[`, "coordinates")
  for (block in tied) {
    shares <- vapply(values[-block], explained_share, double(1), tie_keys(values[[block]]))
    frames[[block]]$clumping <- max(frames[[block]]$clumping, shares)
  }
  frames
}

explained_share <- function(values, keys) {
  both <- !is.na(keys) & !is.na(values[1, ])
  groups <- match(keys[both], unique(keys[both]))
  if (sum(both) < 2 * max(groups, 1)) {
    return(0)
  }
  values <- about_means(t(values[, both, drop = FALSE]))
  share <- sum(rowsum(values, groups)^2 / tabulate(groups)) / max(sum(values^2), 1e-300)
  chance <- (max(groups) - 1) / (sum(both) - 1)
  (share - chance) / (1 - chance)
}

# From 0 to 1: how much closer the samples lie to their neighbours than in Gaussian noise. That has
# the same variance along each of the block's `own_axes`, and is otherwise round.
clumping <- function(values, own_axes, engine) {
  noise <- with_own_seed(matrix(stats::rnorm(length(values)), nrow(values)))
  if (own_axes) {
    noise <- noise * sqrt(rowMeans(values^2))
  }
  count <- min(ncol(values), max(2, min(11, ncol(values) %/% 8)))
  reach <- function(points) {
    points <- points / sqrt(sum(points^2) / ncol(points))
    nearest <- nearest_columns(points, points, count, engine)
    mean((points[, c(nearest), drop = FALSE] - points[, c(col(nearest)), drop = FALSE])^2)
  }
  # Few values show some clumps by chance.
  max(0, 1 - reach(values) / reach(noise) - 1.5 / sqrt(length(values)))
}

# The columns have a variance near 1, so on a sphere as large as this one their cosines keep the
# order of the distances.
onto_sphere <- function(values) cpp_split_lengths(rbind(values, 10))$pcs

# The `count` points nearest to each query, by Euclidean distance. Both have a variance near 1.
nearest_columns <- function(points, queries, count, engine) {
  cpp_nearest(onto_sphere(points), onto_sphere(queries), count, TRUE, engine)$index + 1L
}

# A weight is the block's share of the variance. A clumping() of 0.05 can be chance.
weigh_blocks <- function(frames) {
  varies <- vapply(frames, function(frame) any(frame$map != 0), logical(1))
  if (!any(varies)) {
    abort("input", "The samples are alike in every block, so there is nothing to cluster.")
  }
  clumping <- vapply(frames, `[[`, double(1), "clumping") - 0.05
  # At any weight, a few distinct values would part the samples along their gaps.
  idle <- vapply(frames, function(frame) isTRUE(frame[["tied"]]), logical(1)) & clumping <= 0
  weights <- (varies & !(idle & any(varies & !idle))) * pmax(clumping, 1e-3)
  Map(function(frame, weight) c(frame, weight = weight), frames, weights / sum(weights))
}

# Some samples of each block that have another block too, in an order that depends on their values.
block_donors <- function(blocks, lacking, indices) {
  held <- rowSums(!lacking)
  unique(unlist(Map(function(data, at) {
    samples <- match(data$rows, at)
    evenly(samples[held[samples] > 1], 3000)
  }, blocks, indices), use.names = FALSE))
}

# Whether each sample of the joined source `x` lacks each block. `surveys` are those of its tables.
lacking_blocks <- function(frames, surveys, x) {
  do.call(cbind, Map(function(frame, survey, indices) {
    is.na(indices) | (frame$data$count_like & c(survey$peak, 0)[indices] == 0)
  }, frames, surveys, x$indices[names(frames)]))
}

# The samples that no block has a value for.
unseen_samples <- function(x) {
  unseen <- which(Reduce(`&`, lapply(x$indices, is.na)))
  if (length(unseen) > 0) unseen
}

note_lacking <- function(lacking, x, arg) {
  unseen <- unseen_samples(x)
  if (length(unseen) > 0) {
    note_empty_rows(x, unseen, arg, clusters = TRUE)
  }
  lacking[unseen, ] <- FALSE
  empty <- which(rowSums(!lacking) == 0)
  if (length(empty) > 0) {
    abort(
      "input", "`", arg, "` has nothing in any block for ",
      locate("sample", empty, rownames(x)), "."
    )
  }
  if (any(lacking)) {
    counts <- colSums(lacking)
    inform(
      "lacking_block", "Of the ", nrow(x), " samples, ",
      enumerate(paste(counts, "lack block", ticked(colnames(lacking)))[counts > 0], 10),
      ". They are clustered by their other blocks."
    )
  }
}

impute_blocks <- function(coordinates, lacking, donors, engine) {
  donated <- do.call(cbind, lapply(unname(donors), function(values) !is.na(unname(values[1, ]))))
  stack <- function(blocks, at) do.call(rbind, lapply(blocks, `[`, TRUE, at, drop = FALSE))
  patterns <- split(seq_len(nrow(lacking)), do.call(paste, as.data.frame(lacking)))
  for (samples in patterns) {
    held <- which(!lacking[samples[1], ])
    for (block in which(lacking[samples[1], ])) {
      guides <- guiding_blocks(donated, block, held)
      able <- which(rowSums(!donated[, c(block, guides), drop = FALSE]) == 0)
      coordinates[[block]][, samples] <- if (length(guides) == 0) {
        0
      } else {
        nearest <- nearest_columns(
          stack(donors[guides], able), stack(coordinates[guides], samples), min(7, length(able)),
          engine
        )
        typical_columns(donors[[block]][, able, drop = FALSE], nearest)
      }
    }
  }
  coordinates
}

# The blocks in which a donor for `block` is sought: of those `held` by the sample, as many as
# enough donors have too. `donated` says which donor has which block.
guiding_blocks <- function(donated, block, held) {
  able <- donated[, block]
  guides <- integer()
  for (guide in held[order(-colSums(donated[able, held, drop = FALSE]))]) {
    if (sum(able & donated[, guide]) >= if (length(guides) == 0) 1 else sum(able) / 2) {
      able <- able & donated[, guide]
      guides <- c(guides, guide)
    }
  }
  guides
}

# Of each column of `candidates`, the one nearest to their mean. The mean itself has less noise
# than any real sample, so the samples that were given means would form a cluster of their own.
typical_columns <- function(values, candidates) {
  each <- lapply(seq_len(nrow(candidates)), function(i) values[, candidates[i, ], drop = FALSE])
  centre <- Reduce(`+`, each) / length(each)
  distances <- do.call(cbind, lapply(each, function(one) colSums((one - centre)^2)))
  values[, candidates[cbind(max.col(-distances, "first"), seq_len(ncol(candidates)))], drop = FALSE]
}

# The blocks' own recipes as `parts`, and the `owner` of each column.
joined_recipe <- function(parts) {
  recipes <- lapply(parts, `[[`, "recipe")
  widths <- vapply(parts, function(data) ncol(data$x), integer(1))
  list(name = "blocks", parts = recipes, owner = rep(seq_along(parts), widths))
}

# For each sample, its total in each block. One that lacks the block gets the block's usual depth.
# NULL if no block is brought to one depth.
joined_totals <- function(recipe, totals, count) {
  depths <- lapply(recipe$parts, `[[`, "depth")
  if (length(unlist(depths)) == 0) {
    return(NULL)
  }
  totals <- do.call(cbind, Map(function(own, depth) {
    own <- own %||% rep(NA_real_, count)
    replace(own, is.na(own), depth %||% 0)
  }, totals, depths))
  unname(split(totals, row(totals)))
}

apply_joined_recipe <- function(block, recipe, totals, engine, undo) {
  totals <- matrix(unlist(totals) %||% 0, length(recipe$parts))
  bind_columns(lapply(seq_along(recipe$parts), function(i) {
    own <- take_columns(block, which(recipe$owner == i))
    apply_recipe(own, recipe$parts[[i]], totals[i, ], engine, undo = undo)
  }))
}
