# Telling the kind of data from its values alone.

# `block` is a few hundred samples. Returns the `name` of the preparation, and whether the data is
# `count_like`: many unordered features, mostly absent from any one sample. `ordered` says
# that the columns are known to be pixels or times.
detect_kind <- function(block, survey, ordered = FALSE, channels = 1L) {
  if (channels > 1) {
    spreads <- pool_channels(robust_spreads(block), channels)$sd
    mixed <- max(spreads) > unit_ratio * min(spreads[spreads > 0], Inf)
    return(list(name = if (mixed) "standardise" else "none", count_like = FALSE))
  }
  live <- which(survey$nonzero > 0)
  # Runs of adjacent columns tell as much as all, and keep their order.
  runs <- unique(c(outer(0:199, evenly(seq(1, length(live), 200), 10), "+")))
  block <- as_dense(block[, live[runs[runs <= length(live)]], drop = FALSE])
  values <- abs(block[which(block != 0)])
  positive <- all(survey$lowest == 0, length(values) > 0)
  counted <- positive && are_counts(values, column_spreads(block))
  unordered <- all(!ordered, length(live) >= 100) && !is_smooth(block)
  name <- if (all(unordered, positive) && are_tallies(values, counted)) {
    # Some genes are in nearly every cell, but text without its stop words has no such terms. Text
    # that has them loses little as counts, whereas cells lose much by the weights for text.
    if (max(survey$nonzero) < sum(survey$peak > 0) / 2) "text" else "counts"
  } else {
    if (!counted && has_mixed_units(block)) "standardise" else "none"
  }
  zeros <- 1 - sum(survey$nonzero) / sum(survey$peak > 0) / length(live)
  list(name = name, count_like = unordered && zeros > 2 / 3)
}

# The variance of a count is at least its mean.
are_counts <- function(values, columns) {
  all(values == round(values)) && mean(columns$sd^2 >= 0.7 * columns$mean) >= 0.9
}

# Small counts, or intensities with a long tail. Grey levels are neither.
are_tallies <- function(values, counted) {
  bounds <- stats::quantile(values, c(0.5, 0.999), names = FALSE)
  bounds[2] > 10 * bounds[1] || (counted && bounds[1] <= 20)
}

# Pixels, wavelengths and times correlate with their neighbours, and most with the nearest. Genes
# and words do not, even when they are sorted into blocks.
is_smooth <- function(block) {
  block <- take_columns(block, seq_len(min(ncol(block), 2000)))
  block <- as_dense(rows_in_memory(block, evenly(seq_len(nrow(block)), 1e5 %/% ncol(block))))
  block[is.na(block)] <- 0
  block <- sign(block) * sqrt(abs(block) / pmax(rowSums(abs(block)), 1e-300))
  block <- about_means(block)
  change <- function(lag) {
    mean((block[, -seq_len(lag)] - block[, seq_len(max(0, ncol(block) - lag))])^2)
  }
  nearest <- change(1)
  isTRUE(nearest < 1.3 * mean(block^2) && change(3) > 1.15 * nearest)
}
