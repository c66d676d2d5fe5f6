# The smoothed samples as the `local` features of a fit; see R/embed-local.R. Their views replace
# all others.

uses_positions <- function(fit) !is.null(fit[["local"]]$data$steps[["position"]])

# Among counts, a row of zeros was not measured. Any other is a value like the rest.
embeds_zeros <- function(fit) uses_positions(fit) && !fit$data$count_like

# Neighbours share their averaged noise, which so forms clumps and gaps of its own. Evidence is
# therefore sought in a `metric` whose samples each get as much noise again, drawn independently.
with_own_noise <- function(metric, fit) {
  values <- cpp_unpack(metric$pcs$pcs, metric$pcs$lengths)
  sd <- fit$local$data$steps$position$noise * sqrt(mean((values - rowMeans(values))^2))
  metric$pcs <- cpp_split_lengths(values + with_own_seed(stats::rnorm(length(values), sd = sd)))
  metric
}

# The data of the local fit, or NULL if the positions do not help. `patterns` is that of the
# samples' local patterns, if those are to be averaged. The `smoothed` values have a column for
# each row of `x`, since the samples outside a sketch and the rows of zeros need theirs too.
position_data <- function(fit, patterns, engine) {
  data <- fit$data
  own <- if (is.null(patterns)) fit else list(data = patterns)
  view <- ridge_metric(list(fit = own, pcs = sample_pcs(own)), distance_view, engine)$view
  if (ncol(view$map) == 0) {
    return(NULL)
  }
  scoring <- list(view = view, unit = typical_length(own$data))
  steps <- local_steps(fit, patterns = patterns$steps$patterns)
  scores <- over_parts(seq_len(nrow(data$x)), function(rows, engine) {
    position_scores(scoring, project_rows(data, rows, engine, steps), engine)
  }, engine, "projecting")
  blank <- if (data$count_like) seq_len(nrow(data$x))[-embedded_rows(fit)] else data[["empty"]]
  chunk <- position_chunk(join_columns(scores), data$position, blank, engine)
  rm(scores)
  if (is_sketched(data)) {
    gc(full = FALSE)
  }
  step <- learn_position(chunk, data, NULL, engine)
  if (is.null(step)) {
    return(NULL)
  }
  smoothed <- in_row_order(step$chunk$smoothed, chunk$stencil, nrow(data$x))
  recording <- step$chunk$recording
  step <- c(step[names(step) != "chunk"], scoring)
  seconds <- unname(time_unit(data$position$table[[1]]))
  if (!is.null(seconds)) {
    step$reach <- .POSIXct(step$reach * seconds) - .POSIXct(0)
  }
  found <- smoothed_pcs(step, smoothed[, data$rows, drop = FALSE])
  # Equal rows may have other neighbours, so each is a node.
  local <- list(
    rows = data$rows, node = seq_along(data$rows), recipe = list(name = "none"), count_like = FALSE,
    steps = c(patterns$steps, list(position = step)), scales = found$lengths,
    directions = min(dim(found$pcs)), smoothed = smoothed, recording = recording
  )
  # Noise may have hidden both the batches' differences and the groups by which they are aligned.
  found$batch <- take_samples(data[["batch"]]$table, data$rows)
  if (!is.null(found$batch)) {
    local$steps$batch <- silenced(learn_batches(found, local, NULL, engine))
  }
  found <- with_aligned(local, found, found$batch, engine)
  replace(local, c("pcs", "scales"), found[c("pcs", "lengths")])
}

with_aligned <- function(local, found, batch, engine, aligns = FALSE) {
  found[c("batch", "aligns")] <- list(batch, aligns)
  silenced(apply_steps(local$steps[names(local$steps) == "batch"], found, engine))
}

position_scores <- function(step, found, engine) {
  pcs <- leading_pcs(list(pcs = found$pcs, lengths = found$lengths / step$unit))
  cpp_view_points(step$view, pcs, seq_along(found$lengths), engine, unit = FALSE)
}

# The `blank` samples have no values, and are nobody's neighbours.
position_chunk <- function(scores, position, blank, engine) {
  rows <- setdiff(seq_len(ncol(scores)), blank)
  # In the order of their values, so that the order of the rows cannot break a tie.
  rows <- rows[order(scores[1, rows])]
  stencil <- find_stencil(position, rows, engine)
  list(scores = scores[, stencil$rows, drop = FALSE], stencil = stencil)
}

in_row_order <- function(values, stencil, count) {
  `[<-`(matrix(0L, nrow(values), count), , stencil$rows, values)
}

# A constant coordinate keeps the samples off the origin, where opposite ones would count as alike.
# A cosine transform then mixes the coordinates, since a sparse error term would take away a cluster
# that stands out in only one.
smoothed_pcs <- function(step, smoothed) {
  values <- rbind(cpp_unpack(smoothed) / step$spread, 1)
  middles <- seq_len(nrow(values)) - 0.5
  cpp_split_lengths(multiply(cos(pi * outer(middles, middles) / nrow(values)), values))
}

# The local PCs of some fitted `rows`.
fitted_smoothed <- function(fit, rows, engine) {
  local <- fit$local$data
  found <- smoothed_pcs(local$steps$position, local$smoothed[, rows, drop = FALSE])
  with_aligned(local, found, take_samples(fit$data[["batch"]]$table, rows), engine)
}

# The local PCs of new samples, from the PCs that were `found` and what is known `about` them.
new_smoothed <- function(fit, found, about, blank, engine) {
  table <- about[["position"]]
  step <- fit$local$data$steps$position
  if (is.null(table) && length(step$rhythms) > 0) {
    abort("input", "The fit compares rhythms, so it needs the times of `newdata` as `position`.")
  }
  if (length(blank) >= length(found$lengths)) {
    blank <- NULL
  }
  scores <- position_scores(step, found, engine)
  # Without positions, each sample is a section of its own.
  table <- table %||% list2DF(list(at = double(ncol(scores)), .section = seq_len(ncol(scores))))
  position <- list(table = table, reach = fit$data$position$reach)
  chunk <- position_chunk(scores, position, blank, engine)
  chunk <- apply_position(step, chunk, engine)
  found <- smoothed_pcs(step, in_row_order(chunk$smoothed, chunk$stencil, ncol(scores)))
  found <- with_aligned(fit$local$data, found, about[["batch"]], engine, aligns = TRUE)
  c(found, list(recording = chunk$recording))
}

# Nothing is averaged across a gap of this many typical steps.
widest_gap <- 20

# The `rows` in the order of their sections and positions. In that order, `index` has each one's
# neighbour in every direction, or NA; see src/core/data/stencil.h. `spacing` is their mean
# distance.
find_stencil <- function(position, rows, engine) {
  table <- take_samples(position$table, rows)
  at <- lapply(unname(table[names(table) != ".section"]), function(values) {
    values <- as_doubles(values)
    values - min(values)
  })
  sorted <- do.call(order, c(list(table$.section), rev(at)))
  section <- as.integer(table$.section)
  same <- Reduce(`&`, lapply(c(at, list(section)), function(values) diff(values[sorted]) == 0))
  searched <- at
  if (any(same)) {
    # Samples at one position become neighbours at random.
    nudge <- 1e-10 * max(unlist(at), 1e-100)
    searched <- with_own_seed(lapply(at, function(axis) axis + nudge * stats::runif(length(axis))))
    sorted <- do.call(order, c(list(section), rev(searched)))
  }
  index <- section_neighbours(lapply(searched, `[`, sorted), section[sorted], engine)
  c(
    without_gaps(index, lapply(at, `[`, sorted), position$reach),
    list(rows = rows[sorted], axes = length(at), reach = position$reach)
  )
}

# `at` has a vector for each axis. Both are sorted.
section_neighbours <- function(at, section, engine) {
  own <- seq_along(section)
  if (length(at) == 1) {
    joined <- ifelse(diff(section) == 0, 0L, NA)
    return(rbind(own - 1L + c(NA, joined), own + 1L + c(joined, NA))[, own, drop = FALSE])
  }
  sizes <- rle(section)$lengths
  join_columns(Map(function(size, before) {
    index <- cpp_stencil(do.call(rbind, lapply(at, `[`, before + seq_len(size))), engine)
    replace(index + before, index == 0L, NA)
  }, sizes, cumsum(sizes) - sizes))
}

without_gaps <- function(index, at, reach) {
  distances <- function(direction, from = seq_len(ncol(index))) {
    to <- index[direction, from]
    sqrt(Reduce(`+`, lapply(at, function(values) (values[to] - values[from])^2)))
  }
  directions <- seq_len(nrow(index))
  steps <- unlist(lapply(directions, distances, evenly(seq_len(ncol(index)), solve_limit)))
  widest <- reach %||% (widest_gap * stats::median(steps[steps > 0], na.rm = TRUE))
  # Rounding must not drop the neighbours that lie just at the reach.
  widest <- widest * (1 + 1e-6)
  for (direction in directions) {
    index[direction, which(distances(direction) > widest)] <- NA
  }
  list(index = index, spacing = max(mean(steps[which(steps <= widest)]), 0, na.rm = TRUE))
}
