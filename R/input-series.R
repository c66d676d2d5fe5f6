# Series as people hold them. Each form first becomes a padded matrix: a series per row, one
# channel after another, with NA after each end.

# NULL unless `x` is series that need work: a list of them, a ts, zoo or xts object, a three-way
# array whose `shape` is one number, or a matrix of ordered columns with NA. Otherwise a list of:
#
# * `x`, a matrix of series of one length without gaps, and its `shape`;
# * `recipe`, which new_series() needs to treat new data alike;
# * `layout`, which lay_out_series() needs to return results to the user's times.
as_series <- function(x, shape = NULL, arg = "x") {
  shape <- check_data_shape(shape)
  held <- if (length(shape) <= 1) unpack_series(x, shape, arg)
  if (is.null(held)) {
    return(NULL)
  }
  width <- ncol(held$x) %/% held$channels
  if (anyNA(shape)) {
    return(list(x = held$x, shape = shape))
  }
  if (!is.null(shape) && shape != width) {
    abort("argument", "`shape` is ", shape, ", but the longest series has ", width, " values.")
  }
  check_finite_series(held$x, arg)
  recipe <- learn_series(held)
  c(regular_series(held, recipe), list(shape = recipe$length, recipe = recipe))
}

# New series in any form, as `x` and `layout`. For a fit that needed no as_series(), the recipe is
# series_recipe_for(length).
new_series <- function(newdata, recipe, arg = "newdata") {
  one <- length(dim(newdata)) < 2 || (recipe$channels > 1 && ncol(newdata) == recipe$channels)
  if (!is_listing(newdata) && length(dim(newdata)) < 3 && one) {
    newdata <- list(newdata)
  }
  held <- if (is_listing(newdata)) {
    pad_series(newdata, arg)
  } else if (is_time_series(newdata)) {
    series_in_columns(newdata, arg)
  } else if (length(dim(newdata)) == 3) {
    series_in_array(newdata, nrow(newdata), arg)
  } else {
    held_series(as_number_matrix(newdata, arg, FALSE), recipe$channels)
  }
  check_new_series(held, recipe, arg)
  regular_series(held, recipe)
}

check_new_series <- function(held, recipe, arg) {
  if (held$channels != recipe$channels || ncol(held$x) %% recipe$channels != 0) {
    abort(
      "input", "The fitted series have ", recipe$channels, " channel",
      if (recipe$channels > 1) "s", ", and those in `", arg, "` do not."
    )
  }
  check_finite_series(held$x, arg)
  long <- which(series_lengths(held) > recipe$length)
  if (!recipe$stretched && length(long) > 0) {
    abort(
      "input", "The fitted series share their times, of which there are ", recipe$length, ". In `",
      arg, "`, shorten ", locate("sample", long, rownames(held$x)), "."
    )
  }
}

# `timed` series are known to share their times. Those `listed` have no values beyond their ends,
# where a matrix has missing ones.
held_series <- function(x, channels = 1L, timed = FALSE, listed = FALSE) {
  list(x = x, channels = channels, timed = timed, listed = listed)
}

unpack_series <- function(x, shape, arg) {
  has_length <- !is.null(shape) && !is.na(shape)
  if (is_time_series(x)) {
    series_in_columns(x, arg)
  } else if (is_listing(x)) {
    if (is_series_list(x, has_length)) pad_series(x, arg)
  } else if (length(dim(x)) == 3) {
    if (has_length) series_in_array(x, shape, arg)
  } else if (!anyNA(shape) && is_gapped_series(x, has_length)) {
    held_series(as_double_matrix(x, arg))
  }
}

# tapply() gives a list with one dimension.
is_listing <- function(x) is.list(x) && length(dim(x)) < 2

# xts inherits from zoo. All three keep their values as a plain vector or matrix with attributes.
is_time_series <- function(x) inherits(x, c("ts", "zoo"))

# Matrices of one size are images, unless `shape` says otherwise. So are those that differ in width.
is_series_list <- function(x, has_length) {
  if (length(x) == 0 || has_length) {
    return(length(x) > 0)
  }
  plain <- vapply(x, function(one) length(dim(one)) > 1 && !is_time_series(one), logical(1))
  if (mean(plain) < 0.5 || any(vapply(x, is.data.frame, logical(1)))) {
    numbers <- function(one) is_numbers(if (is.data.frame(one)) as.matrix(one) else one)
    return(any(vapply(x, numbers, logical(1))))
  }
  heights <- vapply(x, NROW, double(1))
  widths <- vapply(x, NCOL, double(1))
  all(lengths(lapply(x, dim)) == 2, widths == widths[1]) && any(heights != heights[1]) &&
    2 * widths[1] <= max(heights)
}

# The order is judged as the values stand, since stretching would make any columns look smooth.
is_gapped_series <- function(x, has_length) {
  if (!is.matrix(x) || !is.numeric(x) || !anyNA(x)) {
    return(FALSE)
  }
  has_length || identical(detect_shape(x[evenly(fixed_order(x), 200), , drop = FALSE]), ncol(x))
}

series_in_columns <- function(x, arg) {
  if (NCOL(x) < 2) {
    abort(
      "input", "`", arg, "` is a single series. Give several, in its columns or in a list, or cut ",
      "it into pieces with split()."
    )
  }
  values <- t(as_double_matrix(array(unclass(x), dim(x), list(NULL, colnames(x))), arg))
  inform(
    "series", "Took the ", nrow(values), " columns of `", arg, "` as series of ", ncol(values),
    " evenly spaced times. Results have a row for each. To cluster the times instead, give ",
    "as.data.frame(", arg, ")."
  )
  held_series(values, timed = TRUE)
}

series_in_array <- function(x, length, arg) {
  if (nrow(x) != length) {
    abort(
      "argument", "`shape` is ", length, ", so `", arg, "` must be a ", length, " x channel x ",
      "sample array, but it is ", show_shape(dim(x)), ". aperm() reorders an array."
    )
  }
  held_series(as_double_matrix(flatten_images(x)$x, arg), ncol(x))
}

pad_series <- function(series, arg) {
  series <- lapply(series, function(one) if (is.data.frame(one)) as.matrix(one) else one)
  usable <- vapply(series, function(one) {
    is_numbers(one) && length(one) > 0 && length(dim(one)) <= 2
  }, logical(1))
  if (length(series) == 0 || !all(usable)) {
    abort(
      "input", "A list of series as `", arg, "` must hold numeric vectors or time x channel ",
      "matrices, none of them empty.",
      if (!all(usable)) paste0(" Check ", locate("element", which(!usable), names(series)), ".")
    )
  }
  channels <- check_channels(series, arg)
  width <- max(vapply(series, NROW, double(1)))
  check_memory(
    4 * length(series) * width * channels, "Bringing the series to one length",
    "Shorten the longest."
  )
  padded <- matrix(NA_real_, length(series), width * channels)
  rownames(padded) <- names(series)
  starts <- width * (seq_len(channels) - 1)
  for (i in seq_along(series)) {
    padded[i, outer(seq_len(NROW(series[[i]])), starts, "+")] <- as_doubles(series[[i]])
  }
  held_series(padded, channels, listed = TRUE)
}

check_channels <- function(series, arg) {
  names <- colnames(series[[1]])
  channels <- NCOL(series[[1]])
  alike <- vapply(series, function(one) {
    named <- channels > 1 && !is.null(names) && !is.null(colnames(one))
    NCOL(one) == channels && (!named || identical(colnames(one), names))
  }, logical(1))
  if (!all(alike)) {
    abort(
      "input", "The series in `", arg, "` must have times in rows, and the same channels in ",
      "columns. The first differs from ", locate("element", which(!alike), names(series)), "."
    )
  }
  channels
}

# Interpolation would turn an infinite value into a missing one.
check_finite_series <- function(x, arg) {
  infinite <- which(rowSums(is.infinite(x)) > 0)
  if (length(infinite) > 0) {
    abort(
      "input", "`", arg, "` has infinite values in ", locate("sample", infinite, rownames(x)),
      ". Set them to NA if they are unknown."
    )
  }
}
