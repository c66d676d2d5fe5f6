# The step that smooths the samples over their neighbours in space or time.
#
# It is the paper's model with the neighbours as its dictionary. The projection P keeps the
# directions that neighbours predict. Each layer's Z averages a sample with those of its neighbours
# that are like it, and looks twice as far as the layer before. Along time, the samples' rhythm
# first joins their scores.
#
# The step takes all samples at once. Its chunk has their packed PCA `scores` and their `stencil`,
# from find_stencil(). It gains their packed `smoothed` values and, along time, a `recording`.

step_position <- function() new_step(learn_position, apply_position, describe_position)

describe_position <- function(step) {
  paste0(
    "neighbours averaged in ", counted(length(c(step$window, step$bandwidths)), "layer"),
    ", with a reach of ", format(signif(step$reach, 2)),
    if (length(step$rhythms) > 0) "; rhythm compared too"
  )
}

most_smoothed <- 20L

# Fewer neighbourhoods than this cannot show what a layer does.
fewest_neighbourhoods <- 30

# NULL if the positions say nothing, or if one layer would already blur the samples' differences.
learn_position <- function(chunk, data, seen, engine) {
  stencil <- chunk$stencil
  given <- layers_for_reach(stencil)
  width <- (ncol(stencil$index) / fewest_neighbourhoods)^(1 / stencil$axes)
  most <- given %||% max(1, floor(log2(max(width - 1, 1))))
  step <- if (stencil$axes == 1) learn_window(chunk$scores, stencil$index, most, engine)
  values <- in_window(step, chunk$scores, stencil$index, engine)
  index <- further(stencil$index, length(step$window))
  # Overlapping windows would predict one another in every direction.
  apart <- further(index, length(step$window) > 0)
  step$projection <- learn_projection(neighbour_pairs(values, apart))
  # Averaged noise looks clustered, so even with a `reach` the samples themselves must be alike.
  if (is.null(step[["projection"]])) {
    return(NULL)
  }
  values <- through_view(step$projection, values, engine)
  start <- if (is.null(given)) predicted_shares(values, apart)
  least <- given %||% layers_for_noise(start[["mean"]], values, apart, stencil$axes)
  layers <- learn_layers(values, index, c(least, most - length(step$window)), start, engine)
  depth <- length(c(step$window, layers$bandwidths))
  if (depth == 0 || isTRUE(layers$best["mean"] < least_predicted)) {
    return(NULL)
  }
  step$bandwidths <- layers$bandwidths
  recording <- new_recording(step, values, stencil)
  values <- layers$values
  variance <- total_variance(values)
  # The share of their spread by which samples of one region typically differ.
  distance <- typical_distance(values, further(layers$index))
  noise <- sqrt(max(distance / (2 * variance), 0, na.rm = TRUE))
  c(step, list(
    spread = sqrt(variance), reach = stencil$spacing * (2^depth - 1), noise = noise,
    blur = position_blur(stencil$axes, noise),
    chunk = list(smoothed = values, recording = recording)
  ))
}

apply_position <- function(step, chunk, engine) {
  values <- in_window(step, chunk$scores, chunk$stencil$index, engine)
  values <- through_view(step$projection, values, engine)
  index <- further(chunk$stencil$index, length(step$window))
  c(chunk, list(
    smoothed = average_layers(values, index, step$bandwidths, engine),
    recording = new_recording(step, values, chunk$stencil)
  ))
}

# Averaged samples are most like those beside them, so a graph would only retrace the positions,
# above all along a line. So its neighbours come from this share of the samples' spread around,
# which links the regions where a cluster recurs.
position_blur <- function(axes, noise) min(1, noise * if (axes == 1) 3.5 else 1.2)

# L layers reach 2^L - 1 steps. NULL if the user gave no reach.
layers_for_reach <- function(stencil) {
  if (!is.null(stencil$reach)) {
    max(1, round(log2(min(stencil$reach / stencil$spacing, ncol(stencil$index)) + 1)))
  }
}

# The layers that bring the noise under a seventh of the signal, if each divides it by 3 along
# every axis. The signal's share is the neighbours' correlation, `near`, extrapolated to a distance
# of 0.
layers_for_noise <- function(near, values, index, axes) {
  signal <- near^2 / predicted_shares(values, further(index))[["mean"]]
  if (near < least_predicted || signal >= 1) {
    return(0)
  }
  ceiling(log(7 * (1 - signal) / signal, 3^axes))
}

# Each neighbour's own neighbour in the same direction lies twice as far.
further <- function(index, times = 1) {
  for (time in seq_len(times)) {
    for (direction in seq_len(nrow(index))) {
      neighbours <- index[direction, ]
      index[direction, ] <- neighbours[neighbours]
    }
  }
  index
}

average_layers <- function(values, index, bandwidths, engine) {
  for (layer in seq_along(bandwidths)) {
    index <- further(index, layer > 1)
    values <- cpp_average(values, index, bandwidths[layer], engine)
  }
  values
}

through_view <- function(view, values, engine) {
  view <- c(view, intercept = 0, lengths = FALSE)
  pcs <- list(pcs = values, lengths = 1)
  cpp_view_points(view, pcs, seq_len(ncol(values)), engine, unit = FALSE)
}

total_variance <- function(values) {
  some <- cpp_unpack(values[, evenly(seq_len(ncol(values)), solve_limit), drop = FALSE])
  max(sum((some - rowMeans(some))^2) / ncol(some), 1e-60)
}

# The values of some samples, `from`, and of their neighbours, `to`. No pair comes twice, since the
# opposite directions are left out.
neighbour_pairs <- function(values, index) {
  forward <- seq_len(nrow(index) / 2)
  from <- evenly(seq_len(ncol(index)), most_training %/% length(forward))
  to <- index[forward, from, drop = FALSE]
  ends <- list(from = from[col(to)[!is.na(to)]], to = to[!is.na(to)])
  lapply(ends, function(at) cpp_unpack(values[, at, drop = FALSE]))
}

neighbour_distances <- function(values, index) {
  pairs <- neighbour_pairs(values, index)
  colSums((pairs$from - pairs$to)^2)
}

# Squared. Borders are too few to move it. NA without neighbours.
typical_distance <- function(values, index) stats::median(neighbour_distances(values, index))

# The share of the samples' spread that a typical pair of neighbours has in common, and that all
# pairs have on average.
predicted_shares <- function(values, index) {
  distances <- neighbour_distances(values, index) / (2 * total_variance(values))
  pmax(1 - c(typical = stats::median(distances), mean = mean(distances)), 0, na.rm = TRUE)
}

# Maximum autocorrelation factors: each is scaled by the noise between neighbours, and weighted by
# the root of its correlation with them. NULL unless one correlates clearly beyond chance.
learn_projection <- function(pairs) {
  count <- ncol(pairs$from)
  centre <- rowMeans(pairs$from + pairs$to) / 2
  covariance <- function(values) multiply(values, values, flip_right = TRUE) / count
  if (count < 2 || all(pairs$from == centre, pairs$to == centre)) {
    return(NULL)
  }
  total <- (covariance(pairs$from - centre) + covariance(pairs$to - centre)) / 2
  noise <- covariance(pairs$from - pairs$to) / 2
  # Without a ridge, directions of next to no variance would count like the leading ones.
  ridge <- 0.3 * mean(diag(noise)) + 1e-6 * mean(diag(total))
  whiten <- backsolve(chol(noise + diag(ridge, nrow(noise))), diag(nrow(noise)))
  shared <- eigen(crossprod(whiten, (total - noise) %*% whiten), symmetric = TRUE)
  kept <- utils::head(which(shared$values > 1e-6 * abs(shared$values[1])), most_smoothed)
  map <- whiten %*% shared$vectors[, kept, drop = FALSE]
  correlations <- shared$values[kept] / colSums(map * (total %*% map))
  # The largest correlation that noise gives, in standard errors.
  chance <- sqrt(2 * nrow(map))
  scores <- correlations * sqrt(count)
  if (any(scores > chance + 3)) {
    # A view would scale up the faint directions of chance.
    telling <- scores > chance | shared$values[kept] > 0.01 * shared$values[1]
    list(map = scale_columns(map, sqrt(correlations))[, telling, drop = FALSE], centre = centre)
  }
}

# Averaging noise raises the share of the spread that neighbours beyond a layer's reach predict, and
# averaging across borders lowers it. The part that a typical pair leaves unpredicted must stay
# small, or grow by no more than half. The mean share must rise, or stay at `least_predicted`.
is_worthwhile <- function(now, best) {
  1 - now[["typical"]] <= max(1 / 6, 1.5 * (1 - best[["typical"]])) &&
    now[["mean"]] >= min(best[["mean"]], least_predicted)
}

least_predicted <- 0.2

# The layers, whose number lies in the range `counts`, and the `best` shares that they gave. Without
# those to start from, all are kept.
learn_layers <- function(values, index, counts, best, engine) {
  bandwidths <- double()
  # Beyond this share, no noise is left to average.
  while (length(bandwidths) < counts[2] && (length(bandwidths) == 0 || !isTRUE(best[1] > 0.998))) {
    usual <- stats::quantile(neighbour_distances(values, index), 0.75, names = FALSE)
    bandwidth <- max(2 * usual, 1e-12, na.rm = TRUE)
    averaged <- cpp_average(values, index, bandwidth, engine)
    wider <- further(index)
    if (!is.null(best)) {
      now <- predicted_shares(averaged, further(wider))
      if (length(bandwidths) >= counts[1] && !is_worthwhile(now, best)) break
      best <- pmax(best, now)
    }
    values <- averaged
    index <- wider
    bandwidths <- c(bandwidths, bandwidth)
  }
  list(values = values, index = index, bandwidths = bandwidths, best = best)
}
