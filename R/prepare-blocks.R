# Coordinates for samples with several blocks of features.
#
# `data$blocks` holds, for each block, the `data` that prepared it, its `weight`, the `centre` and
# `map` that give its coordinates, and those `coordinates` for some samples. A sample that lacks
# the block copies them from one that is like it in the other blocks.

block_components <- 30L

# `blocks` is from split_blocks().
prepare_blocks <- function(blocks, k, method, settings, input, engine) {
  refuse_paper(settings, "a fit of several blocks")
  choices <- check_block_input(names(blocks), input)
  observed <- lapply(blocks, function(block) observed_rows(block$x))
  parts <- lapply(stats::setNames(nm = names(blocks)), function(name) {
    own <- list(
      prepare = choices[[name]], assay = blocks[[name]]$assay, shape = NA, exact = FALSE,
      in_block = TRUE
    )
    in_block(name, reduce_block(observed[[name]]$x, own, engine))
  })
  x <- join_observed(lapply(parts, `[[`, "x"), observed)
  size <- structure(c(nrow(x), length(parts) * block_components), compact = FALSE)
  check_fit_memory(size, check_k(k, nrow(x)), method, settings, reduced = TRUE)
  found <- lapply(parts, fitted_block_places)
  frames <- weigh_blocks(Map(block_frame, parts, found, MoreArgs = list(engine)))
  coordinates <- Map(block_coordinates, frames, found, x$places)
  lenders <- block_lenders(coordinates, parts, x$places)
  data <- list(
    x = x, shape = NULL, scattered = FALSE, assay = input[["assay"]],
    recipe = joined_recipe(parts), totals = joined_totals(found, x$places),
    blocks = Map(function(frame, values) {
      c(frame, list(coordinates = values[, lenders, drop = FALSE]))
    }, frames, coordinates)
  )
  values <- join_coordinates(data, coordinates, x, "x", engine)
  with_coordinates(data, values, double(nrow(x)), method, settings, engine)
}

# No layer is solved on a single block, so the method's own limits do not apply to it.
reduce_block <- function(x, input, engine) {
  settings <- stack_settings(NULL, NULL, NULL, NULL, "auto", NULL, 1)
  with_codes(prepare_table(x, NULL, "deeplrr", settings, input, engine), method_deeplrr(), engine)
}

block_data <- function(data, name) c(list(x = data$x$tables[[name]]), data$blocks[[name]]$data)

# As uncorrected_places() gives them for new samples.
fitted_block_places <- function(data) {
  codes <- matrix(0L, nrow(data$codes), nrow(data$x))
  codes[, data$rows] <- data$codes
  lengths <- replace(double(nrow(data$x)), data$rows, data$scales)
  list(codes = codes, lengths = lengths, totals = data[["totals"]])
}

# A cell without counts was not measured, whereas a zero in a table is a value.
block_values <- function(data, found, unit) {
  values <- batch_coordinates(data, found$codes, found$lengths / unit)
  values[, data$scattered & found$lengths == 0] <- NA
  values
}

block_frame <- function(data, found, engine) {
  unit <- typical_length(data)
  rows <- evenly(unique(c(data$rows, seq_len(nrow(data$x)))), solve_limit)
  values <- block_values(data, some_places(found, rows), unit)
  values <- values[, !is.na(values[1, ]), drop = FALSE]
  centre <- rowMeans(values)
  values <- values - centre
  frame <- list(
    data = data[!names(data) %in% c("x", "codes", "scales", "outside", "rows", "node", "totals")],
    unit = unit, centre = centre, map = matrix(0, length(centre), 1), clumping = 0
  )
  if (max(abs(values)) < 1e-6) {
    return(frame)
  }
  basis <- cpp_svd(values, engine)
  kept <- seq_len(min(length(basis$s), block_components))
  frame$map <- basis$u[, kept, drop = FALSE] / sqrt(sum(basis$s[kept]^2) / ncol(values))
  own_axes <- !data$reduction$turned
  some <- values[, evenly(seq_len(ncol(values)), 1000), drop = FALSE]
  frame$clumping <- clumping(some, own_axes, engine)
  frame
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
  max(0, 1 - reach(values) / reach(noise))
}

# The `count` points nearest to each query, by Euclidean distance. Both have a variance near 1, so
# on a sphere as large as this one their cosines keep the order of the distances.
nearest_columns <- function(points, queries, count, engine) {
  onto_sphere <- function(values) as_places(rbind(values, 10))$codes
  cpp_nearest(onto_sphere(points), onto_sphere(queries), count, TRUE, engine)$index + 1L
}

# A weight is the block's share of the variance. Clumping of a twentieth can be chance.
weigh_blocks <- function(frames) {
  varies <- vapply(frames, function(frame) any(frame$map != 0), logical(1))
  if (!any(varies)) {
    abort("input", "The samples are alike in every block, so there is nothing to cluster.")
  }
  weights <- varies * pmax(vapply(frames, `[[`, double(1), "clumping") - 0.05, 1e-3)
  Map(function(frame, weight) c(frame, weight = weight), frames, weights / sum(weights))
}

# A column for each sample, which is NA if the sample lacks the block.
block_coordinates <- function(frame, found, places) {
  values <- block_values(frame$data, found, frame$unit) - frame$centre
  present <- which(!is.na(values[1, ]))
  mapped <- multiply(frame$map, values[, present, drop = FALSE], flip_left = TRUE)
  sqrt(frame$weight) * mapped[, match(places, present), drop = FALSE]
}

# Some samples of each block, in an order that depends on their values alone.
block_lenders <- function(coordinates, parts, places) {
  held <- Reduce(`+`, lapply(coordinates, function(values) !is.na(values[1, ])))
  unique(unlist(Map(function(data, at) {
    samples <- match(data$rows, at)
    evenly(samples[held[samples] > 1], 3000)
  }, parts, places)))
}

join_coordinates <- function(data, coordinates, x, arg, engine) {
  lacking <- vapply(coordinates, function(values) is.na(values[1, ]), logical(nrow(x)))
  lacking <- matrix(lacking, nrow(x))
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
      enumerate(paste(counts, "lack block", ticked(names(coordinates)))[counts > 0], 10),
      ". They are placed by their other blocks."
    )
    lenders <- lapply(data$blocks, `[[`, "coordinates")
    coordinates <- borrow_blocks(coordinates, lacking, lenders, engine)
  }
  rbind(1, do.call(rbind, unname(coordinates)))
}

borrow_blocks <- function(coordinates, lacking, lenders, engine) {
  lent <- do.call(cbind, lapply(unname(lenders), function(values) !is.na(unname(values[1, ]))))
  stack <- function(blocks, at) do.call(rbind, lapply(blocks, `[`, TRUE, at, drop = FALSE))
  patterns <- split(seq_len(nrow(lacking)), do.call(paste, as.data.frame(lacking)))
  for (samples in patterns) {
    held <- which(!lacking[samples[1], ])
    for (block in which(lacking[samples[1], ])) {
      guides <- guiding_blocks(lent, block, held)
      able <- which(rowSums(!lent[, c(block, guides), drop = FALSE]) == 0)
      coordinates[[block]][, samples] <- if (length(guides) == 0) {
        0
      } else {
        nearest <- nearest_columns(
          stack(lenders[guides], able), stack(coordinates[guides], samples), min(7, length(able)),
          engine
        )
        typical_columns(lenders[[block]][, able, drop = FALSE], nearest)
      }
    }
  }
  coordinates
}

# As many of the `held` blocks as enough lenders have together with `block`.
guiding_blocks <- function(lent, block, held) {
  able <- lent[, block]
  guides <- integer()
  for (guide in held[order(-colSums(lent[able, held, drop = FALSE]))]) {
    if (sum(able & lent[, guide]) >= if (length(guides) == 0) 1 else sum(able) / 2) {
      able <- able & lent[, guide]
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

new_block_coordinates <- function(data, x, engine, compare) {
  found <- lapply(stats::setNames(nm = names(data$blocks)), function(name) {
    if (nrow(x$tables[[name]]) > 0) {
      in_block(name, uncorrected_places(block_data(data, name), x$tables[[name]], engine, compare))
    }
  })
  coordinates <- Map(function(frame, own, places) {
    if (is.null(own)) {
      return(matrix(NA_real_, ncol(frame$map), nrow(x)))
    }
    block_coordinates(frame, own, places)
  }, data$blocks, found, x$places)
  list(
    values = join_coordinates(data, coordinates, x, "newdata", engine),
    totals = joined_totals(found, x$places)
  )
}

# The blocks' own recipes as `parts`, and the `owner` of each column.
joined_recipe <- function(parts) {
  recipes <- lapply(parts, `[[`, "recipe")
  widths <- vapply(parts, function(data) ncol(data$x), integer(1))
  list(name = "blocks", parts = recipes, owner = rep(seq_along(parts), widths))
}

# For each sample, its total in each block. One that lacks the block gets the median.
joined_totals <- function(found, places) {
  totals <- do.call(cbind, Map(function(own, at) {
    totals <- (own[["totals"]] %||% NA_real_)[at]
    replace(totals, is.na(totals), max(0, stats::median(totals, na.rm = TRUE), na.rm = TRUE))
  }, found, places))
  unname(split(totals, row(totals)))
}

apply_joined_recipe <- function(block, recipe, totals, engine, undo) {
  totals <- matrix(unlist(totals), length(recipe$parts))
  bind_columns(lapply(seq_along(recipe$parts), function(i) {
    own <- take_columns(block, which(recipe$owner == i))
    apply_recipe(own, recipe$parts[[i]], totals[i, ], engine, undo = undo)
  }))
}
