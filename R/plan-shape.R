# The order of the columns: none (NA), that of a series (its length), or that of an image
# (c(height, width), with a third number for its channels).

# NULL stays NULL, and asks for detect_shape().
check_data_shape <- function(shape, columns = NULL) {
  if (is.null(shape)) {
    return(NULL)
  }
  if (is.atomic(shape) && isTRUE(is.na(shape))) {
    return(NA_integer_)
  }
  if (!is.numeric(shape) || !length(shape) %in% 1:3) {
    refuse_argument(
      shape, "shape", "NA, the length of a series, c(height, width) or c(height, width, channels)"
    )
  }
  shape <- check_each(shape, "shape", check_count)
  if (isTRUE(prod(shape) != columns)) {
    size <- format(prod(shape), scientific = FALSE)
    abort("argument", if (length(shape) > 1) {
      paste("`shape` has", size, "pixels, but the data has", columns, "features.")
    } else {
      paste0(
        "`shape` is ", size, ", the length of a series, but the data has ", columns, " features. ",
        "For images, give c(height, width). For series of several channels, give `x` as a time x ",
        "channel x sample array."
      )
    })
  }
  if (isTRUE(shape[3] == 1)) shape[1:2] else shape
}

# Fewer columns are a table far more often than a series.
shortest_series <- 24L

# Words name variables. Times and pixels have numbers in their names, or no names.
may_be_ordered <- function(names) all(grepl("[0-9]", names, useBytes = TRUE))

# `training` is a few hundred rows, dense or sparse, with all columns, even constant ones. An image
# that is stored row by row is found as its transpose. One whose colours alternate is found as a
# grey image of three times the height.
detect_shape <- function(training) {
  columns <- ncol(training)
  if (any(columns < shortest_series, nrow(training) < 5, !may_be_ordered(colnames(training)))) {
    return(NA_integer_)
  }
  at_lag <- lag_correlations(training)
  if (!has_order(at_lag, columns)) {
    return(NA_integer_)
  }
  planes <- if (has_colour_planes(at_lag, columns)) 3L else 1L
  height <- find_height(at_lag, columns %/% planes)
  if (is.na(height)) {
    return(if (has_gradual_order(at_lag, columns)) columns else NA_integer_)
  }
  c(height, columns %/% planes %/% height, if (planes > 1) planes)
}

# A function that gives the correlation of some columns with those `lag` further on. It is NA where
# either is constant or lies outside. The columns are few, so the cost is the same for any number.
lag_correlations <- function(training) {
  rows <- evenly(seq_len(nrow(training)), 200)
  standardised <- function(columns) {
    values <- as_dense(training[rows, replace(columns, columns > ncol(training), 1), drop = FALSE])
    values <- t(values)
    means <- rowMeans(values, na.rm = TRUE)
    values <- values - means
    if (anyNA(values)) {
      values[is.na(values)] <- 0
    }
    lengths <- sqrt(rowSums(values^2))
    values / replace(lengths, lengths <= 1e-10 * abs(means) | columns > ncol(training), NA)
  }
  chosen <- spread_indices(ncol(training), 256)
  base <- standardised(chosen)
  function(lag, from = NULL) {
    first <- if (is.null(from)) base else standardised(from)
    products <- first * standardised((from %||% chosen) + lag)
    # Sums over NA are slow in extended precision.
    known <- !is.na(products[, 1])
    replace(rep(NA_real_, length(known)), known, rowSums(products[known, , drop = FALSE]))
  }
}

# Up to `count` of the indices from 1 to `total`. Even steps could fall on the same row of every
# column of an image. The golden ratio's do not.
spread_indices <- function(total, count) {
  if (total <= count) {
    return(seq_len(total))
  }
  unique(ceiling((seq_len(count) * (sqrt(5) - 1) / 2) %% 1 * total))
}

# An order of the rows that follows from their values, so that what is learnt from some of them does
# not depend on how they came. This loop adds up each row alike, which a BLAS need not.
fixed_order <- function(x) {
  keys <- double(nrow(x))
  for (column in spread_indices(ncol(x), 1024)) {
    values <- x[seq_len(nrow(x)) + nrow(x) * (column - 1)]
    keys <- keys + sin(column) * replace(values, is.na(values), 1)
  }
  order(keys)
}

typical <- function(correlations) mean(correlations, na.rm = TRUE)

# Whether `near` exceeds `far` at this share of the columns, and at more than chance would give.
mostly_above <- function(near, far, share) {
  above <- stats::na.omit(near > far)
  length(above) > 0 && mean(above) >= max(share, 0.5 + 1.5 / sqrt(length(above)))
}

# Columns correlate more with their neighbours than with distant ones.
has_order <- function(at_lag, columns) {
  near <- at_lag(1)
  far <- rowMeans(sapply(round(columns * c(0.19, 0.31, 0.43)), at_lag), na.rm = TRUE)
  mostly_above(near, far, 0.65) && is_clearly_above(typical(near), typical(far))
}

# A correlation of 0.99 is clearly above one of 0.95, and one of 0.1 above one of 0.05.
is_clearly_above <- function(near, far) isTRUE(near - far > min(0.04, 0.5 * (1 - far)))

# The correlation fades step by step. In a table that is sorted into blocks it does not.
has_gradual_order <- function(at_lag, columns) {
  fades <- function(lag) {
    near <- at_lag(lag)
    further <- at_lag(5 * lag)
    typical(near) > 0.3 && is_clearly_above(typical(near), typical(further)) &&
      mostly_above(near, at_lag(3 * lag), 0.65) && mostly_above(at_lag(2 * lag), further, 0.75)
  }
  # Noise can hide the fading over the first few steps.
  isTRUE(fades(1)) || (columns >= 96 && isTRUE(fades(min(16, columns %/% 32))))
}

# The same pixel comes again in each third of the row.
has_colour_planes <- function(at_lag, columns) {
  if (columns %% 3 != 0 || columns < 3 * 36) {
    return(FALSE)
  }
  same <- at_lag(columns / 3)
  mostly_above(same, at_lag(columns / 3 + 2), 0.8) &&
    isTRUE(typical(same) > 0.5 * typical(at_lag(1)))
}

# A pixel correlates with the one beside it, which is a height further on. NA if no height fits.
find_height <- function(at_lag, pixels) {
  heights <- seq_len(floor(sqrt(8 * pixels)))
  heights <- heights[pixels %% heights == 0 & heights >= max(6, sqrt(pixels / 8))]
  heights <- heights[pixels / heights >= 6]
  beside <- vapply(heights, function(height) typical(at_lag(height)), double(1))
  for (height in utils::head(heights[order(-beside)], 3)) {
    if (is_height(at_lag, height, pixels)) {
      return(height)
    }
  }
  NA_integer_
}

is_height <- function(at_lag, height, pixels) {
  beside <- at_lag(height)
  halfway <- at_lag(height %/% 2)
  # Features computed on a grid are periodic too, but their correlation does not fade with the lag.
  if (!mostly_above(beside, halfway, 0.65) || !isTRUE(typical(at_lag(1) - at_lag(4)) > 0)) {
    return(FALSE)
  }
  diagonal <- (at_lag(height - 1) + at_lag(height + 1)) / 2
  gain <- function(correlations) typical(correlations) - typical(halfway)
  isTRUE(gain(beside) > max(gain(diagonal), 0.3 * gain(at_lag(1)))) &&
    has_seams(at_lag, height, pixels)
}

# In a seasonal series the last value of a period resembles the first of the next. In an image the
# last pixel of a column does not resemble the first of the next.
has_seams <- function(at_lag, height, pixels) {
  feet <- evenly(seq(height, pixels - height, height), 64)
  across <- at_lag(1, feet)
  within <- (at_lag(1, feet - 1) + at_lag(1, feet + 1)) / 2
  known <- !is.na(across + within)
  mean(known) < 0.5 || is_clearly_above(mean(within[known]), mean(across[known]))
}

# Local patterns leave out the level. Series that are only noise about their levels have none.
are_flat <- function(series, data) {
  if (is.null(series) || !is_series(data$order)) {
    return(FALSE)
  }
  all(vapply(split_channels(as_dense(series), channel_count(data)), function(x) {
    x <- x - mean(x, na.rm = TRUE)
    levels <- rowMeans(x, na.rm = TRUE)
    rest <- stats::na.omit(c(x - levels))
    isTRUE(root_mean_square(levels) > root_mean_square(rest) && abs(roughness(t(x)) - 1) < 0.1)
  }, logical(1)))
}
