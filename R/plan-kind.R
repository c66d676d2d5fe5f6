# Telling the kind of data from its values alone.

# `block` is a few hundred samples. Returns the `name` of the preparation, and whether the data is
# `count_like`: many unordered features, mostly absent from any one sample. `ordered` says
# that the columns are known to be pixels or times.
detect_kind <- function(block, survey, ordered = FALSE, channels = 1L) {
  if (channels == 1) {
    return(kind_of_columns(block, survey, ordered))
  }
  mixed <- have_mixed_channels(block, channels)
  list(name = if (mixed) "standardise" else "none", count_like = FALSE)
}

kind_of_columns <- function(block, survey, ordered) {
  live <- which(survey$nonzero > 0)
  # Runs of adjacent columns tell as much as all, and keep their order.
  runs <- unique(c(outer(0:199, evenly(seq(1, length(live), 200), 10), "+")))
  block <- as_dense(block[, live[runs[runs <= length(live)]], drop = FALSE])
  values <- abs(block[which(block != 0)])
  zeros <- 1 - sum(survey$nonzero) / sum(survey$peak > 0) / length(live)
  positive <- all(survey$lowest == 0) && length(values) > 0
  columns <- column_spreads(block)
  counted <- positive && are_counts(values, columns)
  unordered <- all(!ordered, length(live) >= 100) && !is_smooth(block)
  name <- if (unordered && positive && are_tallies(values, counted)) {
    if (is_text(survey)) "text" else "counts"
  } else {
    if (!counted && has_mixed_units(block)) "standardise" else "none"
  }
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

# Pixels, wavelengths and times follow their neighbours, and the nearest most. Genes and words do
# not, even when they are sorted into blocks.
is_smooth <- function(block) {
  block <- take_columns(block, seq_len(min(ncol(block), 2000)))
  block <- as_dense(rows_in_memory(block, evenly(seq_len(nrow(block)), 1e5 %/% ncol(block))))
  block[is.na(block)] <- 0
  block <- sign(block) * sqrt(abs(block) / pmax(rowSums(abs(block)), 1e-300))
  block <- block - rep(colMeans(block), each = nrow(block))
  change <- function(lag) {
    mean((block[, -seq_len(lag)] - block[, seq_len(max(0, ncol(block) - lag))])^2)
  }
  nearest <- change(1)
  isTRUE(nearest < 1.3 * mean(block^2) && change(3) > 1.15 * nearest)
}

# Nearly every cell has some genes, and such genes take many of its counts. Without its stop words,
# text has no such terms. In doubt it counts as cells: text loses little by that, and cells would
# lose much by the weights for text.
is_text <- function(survey) {
  shares <- survey$nonzero / sum(survey$peak > 0)
  max(shares) < 0.5
}
