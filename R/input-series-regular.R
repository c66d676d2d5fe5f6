# From padded series to series of one length without gaps, and back. A row's result depends only on
# that row and the recipe.

# Series are `stretched` to `length`, or else share their times from the start. `donors` holds some
# of them for each channel, from which gaps are filled.
series_recipe_for <- function(length, channels = 1L, stretched = TRUE, donors = NULL) {
  list(length = length, channels = channels, stretched = stretched, donors = donors)
}

# The length is that of the longest series, so further padding changes nothing.
learn_series <- function(padded) {
  lengths <- series_lengths(padded)
  longest <- max(lengths)
  channels <- lapply(split_channels(padded$x, padded$channels), to_width, longest)
  rows <- evenly(fixed_order(do.call(cbind, channels)), 200)
  channels <- lapply(channels, function(channel) channel[rows, , drop = FALSE])
  stretched <- lapply(channels, resample_rows, lengths[rows], longest, longest)
  stretch <- !padded$timed && stretching_aligns(channels, stretched, lengths[rows])
  donors <- lapply(if (stretch) stretched else channels, as_donors)
  series_recipe_for(longest, padded$channels, stretch, donors)
}

# Donors fill their own gaps first. Otherwise any two whose peaks are missing would look alike.
as_donors <- function(x) {
  x <- x[rowSums(!is.na(x)) > 0, , drop = FALSE]
  if (nrow(x) == 0) {
    return(NULL)
  }
  missing <- which(is.na(x))
  list(values = fill_gaps(x, list(values = x, missing = missing)), missing = missing)
}

split_channels <- function(x, channels) {
  width <- ncol(x) %/% channels
  lapply(seq_len(channels) - 1, function(before) x[, before * width + seq_len(width), drop = FALSE])
}

# The last time at which any channel is observed, or 1 if none is.
series_lengths <- function(padded) {
  seen <- Reduce(`|`, split_channels(!is.na(padded$x), padded$channels))
  replace(max.col(seen, "last"), rowSums(seen) == 0, 1L)
}

# A short series either ran faster or was cut off. Whichever brings it closer to longer ones holds.
stretching_aligns <- function(channels, stretched, lengths) {
  longer <- outer(lengths, lengths, "<")
  short <- which(rowSums(longer) > 0)
  misfit <- function(channels) {
    x <- do.call(cbind, channels)
    distances <- replace(observed_distances(x, x), !longer, Inf)
    apply(distances[short, , drop = FALSE], 1, min)
  }
  # Where there are gaps, a few will lie at the end, so stretching needs more than a bare majority.
  gapped <- anyNA(unlist(stretched))
  if (length(short) == 0) {
    return(!gapped)
  }
  mean(misfit(stretched) <= misfit(channels)) >= 0.5 + gapped / sqrt(length(short))
}

# The mean squared difference between rows of `x` and of `others`, where both are observed, in a
# unit that depends on `others` alone.
observed_distances <- function(x, others) {
  centre <- colMeans(others, na.rm = TRUE)
  # Squares must stay in range.
  unit <- 2^round(log2(max(abs(others), 1e-300, na.rm = TRUE)))
  a <- list(values = about_means(x, centre) / unit, seen = 1 - is.na(x))
  b <- list(values = about_means(others, centre) / unit, seen = 1 - is.na(others))
  cross <- function(left, right) multiply(left, right, flip_right = TRUE)
  shared <- cross(a$seen, b$seen)
  squares <- cross(a$values^2, b$seen) + cross(a$seen, b$values^2) - 2 * cross(a$values, b$values)
  replace(squares / shared, shared == 0, Inf)
}

regular_series <- function(padded, recipe) {
  channels <- split_channels(padded$x, padded$channels)
  width <- ncol(channels[[1]])
  ragged <- padded$listed || (recipe$stretched && !padded$timed)
  lengths <- if (ragged) series_lengths(padded) else rep(width, nrow(padded$x))
  regular <- lapply(seq_along(channels), function(channel) {
    donors <- recipe$donors[[channel]]
    if (recipe$stretched) {
      stretch_channel(channels[[channel]], lengths, recipe$length, donors)
    } else {
      fill_gaps(to_width(channels[[channel]], recipe$length), donors)
    }
  })
  x <- do.call(cbind, regular)
  rownames(x) <- rownames(padded$x)
  if (width == recipe$length) {
    colnames(x) <- colnames(padded$x)
  }
  inside <- (col(padded$x) - 1) %% width < lengths
  layout <- list(
    lengths = lengths, width = width, channels = padded$channels, stretched = recipe$stretched,
    names = colnames(padded$x), gaps = unname(which(is.na(padded$x) & inside, arr.ind = TRUE))
  )
  list(x = x, layout = layout)
}

to_width <- function(x, width) {
  unname(x[, replace(seq_len(width), seq_len(width) > ncol(x), NA), drop = FALSE])
}

# Gaps are filled at the series' own times, so that stretching loses no observed value.
stretch_channel <- function(x, lengths, length, donors) {
  gaps <- is.na(x) & col(x) <= lengths
  if (any(gaps)) {
    filled <- fill_gaps(resample_rows(x, lengths, length, length), donors)
    x[gaps] <- resample_rows(filled, length, lengths, ncol(x))[gaps]
  }
  resample_rows(x, lengths, length, length)
}

# Linear interpolation: each of `at` lies a `share` of the way from the rising time `before` it to
# the one `after`. Beyond the `times`, the nearest counts alone.
interpolation <- function(at, times) {
  before <- pmax(findInterval(at, times), 1)
  after <- before + (at > times[before] & before < length(times))
  share <- ifelse(after > before, (at - times[before]) / (times[after] - times[before]), 0)
  list(before = before, after = after, share = share)
}

# From evenly spaced times to another number of them, over the same period.
stretching <- function(from, to) {
  interpolation(1 + (seq_len(to) - 1) * (from - 1) / max(1, to - 1), seq_len(from))
}

interpolate_rows <- function(x, to, times = stretching(ncol(x), to)) {
  before <- x[, times$before, drop = FALSE]
  before + (x[, times$after, drop = FALSE] - before) * rep(times$share, each = nrow(x))
}

# The first `from` values of each row become the first `to` of `width`, by resample(rows, to).
resample_rows <- function(x, from, to, width, resample = interpolate_rows) {
  from <- rep_len(from, nrow(x))
  to <- rep_len(to, nrow(x))
  out <- matrix(NA_real_, nrow(x), width)
  for (rows in split(seq_len(nrow(x)), paste(from, to))) {
    values <- x[rows, seq_len(from[rows[1]]), drop = FALSE]
    count <- to[rows[1]]
    out[rows, seq_len(count)] <- if (count == ncol(values)) values else resample(values, count)
  }
  out
}

# A gap follows the donors that are most like the rest of the series, shifted to meet its two ends.
# A straight line alone would cut off any peak in the gap. A row without any value stays as it is.
fill_gaps <- function(x, donors) {
  gapped <- which(rowSums(is.na(x)) %in% seq_len(ncol(x) - 1))
  for (rows in split(gapped, seq_along(gapped) %/% 2000)) {
    part <- x[rows, , drop = FALSE]
    guide <- if (is.null(donors)) 0 else nearest_donors(part, donors)
    x[rows, ] <- ifelse(is.na(part), guide + bridge_gaps(part - guide), part)
  }
  x
}

# For each row, a mean of the donors in which the nearest weigh most. Where a donor has a gap
# itself, it hardly counts.
nearest_donors <- function(x, donors) {
  distances <- observed_distances(x, donors$values)
  weights <- exp(-matrix(apply(signif(distances, 8), 1, rank), nrow(x), byrow = TRUE))
  trust <- replace(array(1, dim(donors$values)), donors$missing, 1e-6)
  multiply(weights, bridge_gaps(donors$values) * trust) / multiply(weights, trust)
}

# Straight lines across the gaps of each row, and level ones beyond its first and last value.
bridge_gaps <- function(x) {
  for (i in which(rowSums(is.na(x)) %in% seq_len(ncol(x) - 1))) {
    gaps <- is.na(x[i, ])
    times <- interpolation(which(gaps), which(!gaps))
    x[i, gaps] <- interpolate_rows(x[i, !gaps, drop = FALSE], times = times)
  }
  x
}

# `values`, such as fitted ones, has the columns of the regular series and their `rows`. The result
# has each series at its own times, with NA after its end, and in its gaps unless they are `filled`.
# It is linear in `values`, and gives the regular series back as they came, so parts still add up.
lay_out_series <- function(values, layout, rows = seq_len(nrow(values)), filled = TRUE) {
  lengths <- layout$lengths[rows]
  channels <- lapply(split_channels(values, layout$channels), function(channel) {
    if (layout$stretched) {
      return(resample_rows(channel, ncol(channel), lengths, layout$width, unstretch_rows))
    }
    channel <- to_width(channel, layout$width)
    replace(channel, col(channel) > lengths, NA)
  })
  out <- do.call(cbind, channels)
  if (!filled) {
    gaps <- Matrix::sparseMatrix(
      layout$gaps[, 1], layout$gaps[, 2],
      dims = c(length(layout$lengths), ncol(out))
    )
    out[as_dense(gaps[rows, , drop = FALSE])] <- NA
  }
  rownames(out) <- rownames(values)
  colnames(out) <- layout$names
  out
}

# The series of `to` values that comes closest to each row when stretched. A new series that is
# longer than the fitted ones was shrunk instead, and can only be interpolated.
unstretch_rows <- function(x, to) {
  if (to > ncol(x)) {
    return(interpolate_rows(x, to))
  }
  times <- stretching(to, ncol(x))
  stretch <- Matrix::sparseMatrix(
    rep(seq_len(ncol(x)), 2), c(times$before, times$after),
    x = c(1 - times$share, times$share)
  )
  t(Matrix::as.matrix(Matrix::solve(Matrix::crossprod(stretch), Matrix::crossprod(stretch, t(x)))))
}
