# Along time, a regime may be a movement through many states. So before its neighbours are compared,
# each sample is described by a window around it: the mean of the scores, and their rhythm, which is
# how much each changes over 1, 4 and 16 steps.

# As powers of two.
rhythm_lags <- c(0L, 2L, 4L)

# The `rhythms` that tell stretches apart, and the `window`, as the bandwidths of at `most` so many
# layers that weigh all neighbours alike.
learn_window <- function(scores, index, most, engine) {
  rhythms <- lapply(rhythm_lags[rhythm_lags < most], learn_rhythm, scores, index, engine)
  rhythms <- Filter(function(rhythm) length(rhythm$rows) > 0, rhythms)
  depth <- max(movement_layers(scores, index), if (length(rhythms) > 0) 3)
  # The scores have a variance of 1 in all, and the rhythms get the same.
  spread <- sqrt(sum(field_of(rhythms, "variance")))
  list(rhythms = rhythms, rhythm_spread = spread, window = rep(Inf, min(depth, most)))
}

# The layers that span a movement. It lasts while samples grow apart with the time between them,
# whereas noise about a level is as far apart at any lag. Windows beyond the longest lag would hold
# more samples than a graph has neighbours, and no recurrence would be linked.
movement_layers <- function(scores, index) {
  distances <- double()
  for (lag in 0:(max(rhythm_lags) + 1)) {
    index <- further(index, lag > 0)
    distances <- c(distances, typical_distance(scores, index))
  }
  growing <- distances[-1] > 1.3 * distances[-length(distances)]
  max(0, sum(cumprod(growing %in% TRUE)) - 1)
}

pooling_layers <- function(lag) max(2, lag)

# The mean size of the changes in these `rows` of the scores, around each sample.
pooled_changes <- function(scores, index, lag, rows, engine) {
  values <- cpp_unpack(scores[rows, , drop = FALSE])
  ends <- further(index, lag)
  # At the end of a recording, the one neighbour counts twice.
  ends[is.na(ends)] <- ends[2:1, , drop = FALSE][is.na(ends)]
  ends[is.na(ends)] <- col(ends)[is.na(ends)]
  change <- function(side) abs(values - values[, ends[side, ], drop = FALSE])
  weights <- rep(Inf, pooling_layers(lag))
  cpp_unpack(average_layers(cpp_pack(change(1) + change(2)), index, weights, engine))
}

# Keeps the `rows` whose changes are alike, beyond chance, in windows that do not overlap.
learn_rhythm <- function(lag, scores, index, engine) {
  rows <- seq_len(min(nrow(scores), most_smoothed))
  changes <- pooled_changes(scores, index, lag, rows, engine)
  # The floor keeps the logarithm from stretching stillness.
  floor <- 0.1 * rowMeans(changes) + 1e-30
  values <- cpp_pack(log(changes + floor))
  pairs <- neighbour_pairs(values, further(index, pooling_layers(lag) + 2))
  pairs <- lapply(pairs, function(ends) ends - rowMeans(ends))
  variance <- rowMeans(pairs$from^2 + pairs$to^2) / 2
  windows <- min(ncol(pairs$from), ncol(scores) / 2^(pooling_layers(lag) + 1))
  kept <- which(rowMeans(pairs$from * pairs$to) > 3.5 * variance / sqrt(windows) + 1e-6)
  list(lag = lag, rows = kept, floor = floor[kept], variance = variance[kept])
}

in_window <- function(step, scores, index, engine) {
  rhythms <- lapply(step$rhythms, function(rhythm) {
    changes <- pooled_changes(scores, index, rhythm$lag, rhythm$rows, engine)
    cpp_pack(log(changes / rhythm$floor + 1) / step$rhythm_spread)
  })
  values <- if (length(rhythms) > 0) do.call(rbind, c(list(scores), rhythms)) else scores
  average_layers(values, index, step$window, engine)
}
