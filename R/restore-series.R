# Series as rows of evenly spaced times, in which each value has a cell of its own.

holds_series <- function(form, shape) {
  x <- form$x
  if (is_listing(x)) {
    return(is.null(form$alpha) && is_series_list(x, is_series(shape %||% strip_length(x))))
  }
  is_time_series(x) || (length(dim(x)) == 3 && is_series(shape %||% strip_length(x)))
}

series_form <- function(form, shape, arg) {
  series <- locate_series(form, arg)
  longest <- max(vapply(series, function(one) nrow(one$index), integer(1)))
  if (is_ordered(shape) && !isTRUE(shape == longest)) {
    abort(
      "argument", "`shape` is ", show_shape(shape), ", but the series have ", longest, " times."
    )
  }
  lay_series(form, series)
}

# For each series, its `index`, times by channels, and its `times` or NULL. A `recipe` of a fit
# names the channels and the other columns.
locate_series <- function(form, arg, recipe = NULL) {
  x <- form$x
  index <- form$index
  series <- if (is.list(index)) {
    side <- recipe[["side"]] %||% side_columns(x)
    check_listed_series(x, arg)
    Map(locate_one_series, x, index, MoreArgs = list(side = side))
  } else if (length(dim(index)) == 3) {
    lapply(asplit(index, 3), function(one) list(index = one))
  } else {
    times <- own_times(x)
    lapply(asplit(as.matrix(index), 2), function(one) list(index = matrix(one), times = times))
  }
  with_channels_in_order(Filter(function(one) length(one$index) > 0, series), recipe, arg)
}

check_listed_series <- function(series, arg) {
  usable <- vapply(series, function(one) has_numbers(one) && length(dim(one)) <= 2, logical(1))
  if (!all(usable)) {
    abort(
      "input", "A list of series as `", arg, "` must hold numeric vectors, or matrices or data ",
      "frames with times in rows. Check ", locate("element", which(!usable), names(series)), "."
    )
  }
}

locate_one_series <- function(one, index, side) {
  timed <- isTRUE(side$time %in% colnames(one))
  times <- if (timed) as_times(table_column(one, side$time)) else own_times(one)
  index <- as.matrix(index)
  list(index = index[, which_channels(index, side), drop = FALSE], times = times)
}

which_channels <- function(index, side) {
  setdiff(seq_len(ncol(index)), which(colnames(index) %in% unlist(side)))
}

# Named channels are sorted, so that the order in which they came plays no part.
with_channels_in_order <- function(series, recipe, arg) {
  counts <- vapply(series, function(one) ncol(one$index), integer(1))
  wanted <- recipe[["channels"]] %||% counts[1]
  if (any(counts != wanted)) {
    abort(
      "input", "The series in `", arg, "` must have times in rows, and ",
      counted(wanted, "channel"), " in columns, as the ",
      if (is.null(recipe)) "first has" else "fitted ones have", ". Check ",
      locate("element", which(counts != wanted), names(series)), "."
    )
  }
  names <- if (is.null(recipe)) colnames(series[[1]]$index) else recipe[["names"]]
  if (wanted == 1 || is.null(names) || anyDuplicated(names)) {
    return(series)
  }
  order <- if (is.null(recipe)) order(as_utf8(names), method = "radix") else seq_along(names)
  lapply(series, function(one) {
    indices <- channel_indices(colnames(one$index), names, arg) %||% seq_along(names)
    replace(one, "index", list(one$index[, indices[order], drop = FALSE]))
  })
}

# A longer pause is shortened to this many steps, since values so far apart are unrelated anyway.
longest_pause <- 32

# The `index` in time order, at steps of the median distance, with rows of NA for the steps that
# were skipped. The `leeway` is the most, in steps, by which a distance had to be rounded.
at_even_times <- function(one) {
  if (is.null(one$times)) {
    return(list(index = one$index, leeway = 0))
  }
  rising <- order(one$times)[seq_len(sum(!is.na(one$times)))]
  gaps <- diff(one$times[rising])
  step <- stats::quantile(gaps[gaps > 0], 0.5, type = 1, names = FALSE)
  exact <- pmin(gaps / if (is.na(step)) 1 else step, longest_pause)
  steps <- pmax(round(exact), 1)
  slots <- cumsum(c(1, steps))
  rows <- rising[match(seq_len(max(slots)), slots)]
  list(index = one$index[rows, , drop = FALSE], leeway = round(max(0, abs(exact - steps)), 3))
}

# A series that is longer than `width` is cut into overlapping pieces, and each value is restored in
# the piece whose middle is nearest. So the cells grow with the values, not with the longest series.
lay_series <- function(form, series, width = NULL) {
  series <- lapply(series, at_even_times)
  lengths <- vapply(series, function(one) nrow(one$index), integer(1))
  width <- width %||% as.integer(min(max(lengths), max(64, 1.5 * mean(lengths))))
  counts <- 1 + ceiling(pmax(lengths - width, 0) / (0.75 * width))
  channels <- ncol(series[[1]]$index)
  cells <- matrix(NA_integer_, sum(counts), width * channels)
  at <- rep(NA_integer_, length(form$values))
  before <- cumsum(counts) - counts
  for (i in seq_along(series)) {
    index <- series[[i]]$index
    starts <- round(seq(0, max(lengths[i] - width, 0), length.out = counts[i]))
    times <- seq_len(min(width, lengths[i]))
    columns <- outer(times, width * (seq_len(channels) - 1), "+")
    for (piece in seq_along(starts)) {
      cells[before[i] + piece, columns] <- index[starts[piece] + times, ]
    }
    held <- which(!is.na(index), arr.ind = TRUE)
    piece <- 1 + findInterval(held[, 1], (starts[-1] + starts[-counts[i]] + width + 1) / 2)
    column <- held[, 1] - starts[piece] + width * (held[, 2] - 1)
    at[index[held]] <- before[i] + piece + nrow(cells) * (column - 1)
  }
  rownames(cells) <- rep(names(series), counts)
  leeway <- rep(vapply(series, `[[`, double(1), "leeway"), counts)
  form[c("cells", "at", "shape", "channels", "leeway")] <- list(cells, at, width, channels, leeway)
  form
}

# A value at a rounded time seems wrong by as much as its series changes meanwhile. So changes of
# that size are taken back.
within_leeway <- function(restored, x, form) {
  slack <- lapply(split_channels(restored, form$channels), function(channel) {
    steepest <- apply(channel, 1, function(one) max(0, abs(diff(one)), na.rm = TRUE))
    matrix(2 * form$leeway * steepest, nrow(channel), ncol(channel))
  })
  which(abs(restored - x) < do.call(cbind, slack))
}
