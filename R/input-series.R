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
  padded <- if (length(shape) <= 1) unpack_series(x, shape, arg)
  if (is.null(padded)) {
    return(NULL)
  }
  width <- ncol(padded$x) %/% padded$channels
  if (anyNA(shape)) {
    return(list(x = padded$x, shape = shape))
  }
  if (!is.null(shape) && shape != width) {
    abort("argument", "`shape` is ", shape, ", but the longest series has ", width, " values.")
  }
  check_finite_series(padded$x, arg)
  recipe <- c(learn_series(padded), some_fields(padded, c("clock", "side", "names")))
  c(regular_series(padded, recipe), list(shape = recipe$length, recipe = recipe))
}

# New series in any form, as `x` and `layout`. For a fit that needed no as_series(), the recipe is
# series_recipe_for(length).
new_series <- function(newdata, recipe, arg = "newdata") {
  if (has_series_column(newdata)) {
    newdata <- series_in_cells(newdata, arg)
  }
  if (is_one_series(newdata, recipe)) {
    newdata <- list(newdata)
  }
  padded <- if (is_listing(newdata)) {
    pad_series(newdata, arg, recipe)
  } else if (is_time_series(newdata)) {
    series_in_columns(newdata, arg, recipe)
  } else if (length(dim(newdata)) == 3) {
    series_in_array(newdata, nrow(newdata), arg, recipe[["names"]])
  } else {
    new_padded(as_number_matrix(newdata, arg, FALSE), recipe$channels)
  }
  check_new_series(padded, recipe, arg)
  regular_series(padded, recipe)
}

is_one_series <- function(x, recipe) {
  if (length(dim(x)) != 2) {
    return(length(dim(x)) < 2 && !is_listing(x))
  }
  own <- c(recipe[["names"]], recipe[["side"]]$time)
  (recipe$channels > 1 && ncol(x) == recipe$channels) ||
    (length(own) > 0 && all(own %in% colnames(x)))
}

# Stretching makes a part of a series, or several in a row, look like another speed.
check_new_lengths <- function(layout, fitted) {
  odd <- which(layout$lengths < min(fitted) / 1.5 | layout$lengths > 1.5 * max(fitted))
  if (layout$stretched && length(odd) > 0) {
    warn(
      "length", "The fitted series have lengths of ",
      paste(unique(range(fitted)), collapse = " to "), ", and `newdata` has others, such as ",
      layout$lengths[odd[1]], ", in ", locate("sample", odd),
      ". Each was stretched or shrunk to match, which is right only if it covers the same course."
    )
  }
}

check_new_series <- function(padded, recipe, arg) {
  if (padded$channels != recipe$channels || ncol(padded$x) %% recipe$channels != 0) {
    abort(
      "input", "The fitted series have ", recipe$channels, " channel",
      if (recipe$channels > 1) "s", ", and those in `", arg, "` do not."
    )
  }
  check_finite_series(padded$x, arg)
  long <- which(series_lengths(padded) > recipe$length)
  if (!recipe$stretched && length(long) > 0) {
    abort(
      "input", "The fitted series share their times, of which there are ", recipe$length, ". In `",
      arg, "`, shorten ", locate("sample", long, rownames(padded$x)), "."
    )
  }
}

# `timed` series are known to share their times. The NA after the end of a `listed` one are padding,
# and no missing values. The dots are the channels' `names`, the `clock` and the `side`
# columns, where there are any.
new_padded <- function(x, channels = 1L, timed = FALSE, listed = FALSE, ...) {
  c(list(x = x, channels = channels, timed = timed, listed = listed), Filter(length, list(...)))
}

unpack_series <- function(x, shape, arg) {
  has_length <- !is.null(shape) && !is.na(shape)
  if (is_time_series(x)) {
    series_in_columns(x, arg)
  } else if (has_series_column(x)) {
    pad_series(series_in_cells(x, arg), arg)
  } else if (is_listing(x)) {
    if (is_series_list(x, has_length)) pad_series(x, arg)
  } else if (length(dim(x)) == 3) {
    if (has_length) series_in_array(x, shape, arg)
  } else if (!anyNA(shape) && is_gapped_series(x, has_length)) {
    new_padded(as_double_matrix(x, arg))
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
    # Two or three tables with text are data sets to choose from.
    numbers <- if (length(x) > 3) has_numbers else function(one) is_numbers(as_plain(one))
    return(any(vapply(x, numbers, logical(1))))
  }
  heights <- vapply(x, NROW, double(1))
  widths <- vapply(x, NCOL, double(1))
  all(lengths(lapply(x, dim)) == 2, widths == widths[1]) && any(heights != heights[1]) &&
    2 * widths[1] <= max(heights)
}

as_plain <- function(one) if (is.data.frame(one)) as.matrix(one) else one

has_numbers <- function(one) {
  if (is.data.frame(one)) any(vapply(one, is_numbers, logical(1))) else is_numbers(one)
}

is_series_column <- function(column) {
  is_listing(column) && !is_time_column(column) && any(lengths(column) > 1) &&
    all(vapply(evenly(column, 20), function(one) is.null(one) || has_numbers(one), logical(1)))
}

has_series_column <- function(x) {
  listed <- if (is.data.frame(x)) unclass(x)[!cpp_plain_columns(x)]
  any(vapply(listed, is_series_column, logical(1)))
}

# The list column of a table, as a list of series. Several such columns are channels.
series_in_cells <- function(table, arg) {
  listed <- vapply(table, is_series_column, logical(1))
  if (arg == "x" && !all(listed)) {
    inform(
      "series", "Took the series in ", locate("column", which(listed), names(table)),
      ", and left out ", enumerate(ticked(names(table)[!listed])),
      ". To cluster by other columns too, use feature_blocks()."
    )
  }
  columns <- lapply(as.list(table)[listed], function(column) unname(lapply(column, identity)))
  if (length(unique(lapply(columns, lengths))) > 1) {
    abort(
      "input", "The list columns ", enumerate(ticked(names(columns))), " of `", arg, "` differ in ",
      "length within a row, so they are not channels. Give each to feature_blocks()."
    )
  }
  series <- if (length(columns) == 1) columns[[1]] else do.call(Map, c(list(cbind), columns))
  stats::setNames(series, own_rows(table) %||% names(table[[which(listed)[1]]]))
}

# The order is judged as the values stand, since stretching would make any columns look smooth.
is_gapped_series <- function(x, has_length) {
  if (!is.matrix(x) || !is.numeric(x) || !anyNA(x)) {
    return(FALSE)
  }
  has_length || identical(detect_shape(x[evenly(fixed_order(x), 200), , drop = FALSE]), ncol(x))
}

series_in_columns <- function(x, arg, recipe = NULL) {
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
  own <- list(values = t(values), times = own_times(x))
  if (length(own$times) < 2) {
    return(new_padded(values, timed = TRUE))
  }
  if (!is.null(recipe[["clock"]])) {
    values <- t(at_fitted_clock(list(own), recipe$clock, arg)[[1]])
  }
  new_padded(values, timed = TRUE, clock = list(times = own$times, relative = FALSE))
}

at_fitted_clock <- function(series, clock, arg) {
  check_times(series, arg)
  if (!clock$relative) {
    check_overlap(series, clock, arg)
  }
  lapply(series, at_clock, clock)
}

series_in_array <- function(x, length, arg, fitted = NULL) {
  if (nrow(x) != length) {
    times <- match(length, dim(x))
    rest <- setdiff(order(dim(x)), times)
    abort(
      "argument", "`shape` is ", length, ", so `", arg, "` must be a ", length, " x channel x ",
      "sample array, but it is ", show_shape(dim(x)), ".",
      if (!is.na(times)) paste0(" Give aperm(", arg, ", c(", toString(c(times, rest)), ")).")
    )
  }
  at <- if (ncol(x) > 1) channel_indices(colnames(x), fitted, arg)
  if (!is.null(at)) {
    x <- x[, at, , drop = FALSE]
  }
  new_padded(as_double_matrix(flatten_images(x)$x, arg), ncol(x), names = colnames(x))
}

# `recipe` is that of the fit, if the series are new.
pad_series <- function(series, arg, recipe = NULL) {
  side <- recipe[["side"]] %||% if (is.null(recipe)) side_columns(series)
  series <- lapply(series, open_series, side)
  usable <- !vapply(series, is.null, logical(1))
  if (length(series) == 0 || !all(usable)) {
    abort(
      "input", "A list of series as `", arg, "` must hold numeric vectors or time x channel ",
      "matrices, none of them empty.",
      if (!all(usable)) paste0(" Check ", locate("element", which(!usable), names(series)), ".")
    )
  }
  if (is.null(recipe)) {
    note_side_columns(side, arg)
  }
  series <- with_same_channels(series, recipe[["names"]], arg)
  check_times(series, arg)
  clock <- learn_clock(series, shared = is.null(recipe))
  values <- if (is.null(clock)) {
    lapply(series, `[[`, "values")
  } else if (is.null(recipe[["clock"]])) {
    lapply(series, at_clock, clock)
  } else {
    at_fitted_clock(series, recipe$clock, arg)
  }
  new_padded(
    pad_values(values), ncol(values[[1]]), timed = isFALSE(clock$relative), listed = TRUE,
    names = if (ncol(values[[1]]) > 1) colnames(values[[1]]), clock = clock, side = side
  )
}

# From time x channel matrices.
pad_values <- function(series) {
  channels <- ncol(series[[1]])
  width <- max(vapply(series, nrow, double(1)))
  check_memory(
    4 * length(series) * width * channels, "Bringing the series to one length",
    "Shorten the longest."
  )
  padded <- matrix(NA_real_, length(series), width * channels)
  rownames(padded) <- names(series)
  starts <- width * (seq_len(channels) - 1)
  for (i in seq_along(series)) {
    padded[i, outer(seq_len(nrow(series[[i]])), starts, "+")] <- series[[i]]
  }
  padded
}

# In the order of the `fitted` names, or else of the first series.
with_same_channels <- function(series, fitted, arg) {
  first <- series[[1]]$values
  alike <- vapply(series, function(one) ncol(one$values) == ncol(first), logical(1))
  if (!all(alike)) {
    abort(
      "input", "The series in `", arg, "` must have times in rows, and the same channels in ",
      "columns. The first differs from ", locate("element", which(!alike), names(series)), "."
    )
  }
  if (ncol(first) == 1) {
    return(series)
  }
  lapply(series, function(one) {
    at <- channel_indices(colnames(one$values), fitted %||% colnames(first), arg)
    replace(one, "values", list(one$values[, at %||% TRUE, drop = FALSE]))
  })
}

channel_indices <- function(given, wanted, arg) {
  # cbind() names channels after its arguments, or leaves them blank.
  if (!all(nzchar(c(given, wanted))) || (arg != "x" && !any(given %in% wanted))) {
    return(NULL)
  }
  at <- pair_names(wanted, given, paste0("The channels of `", arg, "`"))
  if (anyNA(at)) {
    abort(
      "input", "Channels are matched by name, and a series in `", arg, "` lacks ",
      locate("channel", which(is.na(at)), wanted), ".", near_miss(wanted, given)
    )
  }
  at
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
