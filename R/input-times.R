# The times of series, and the columns of a split long table that are no channels.
#
# A `clock` holds the `times` of the fitted columns, and whether these are `relative` to each
# series' own start.

# From a ts, zoo or xts object, or NULL.
own_times <- function(x) {
  if (inherits(x, "ts")) {
    return(attr(x, "tsp")[1] + (seq_len(NROW(x)) - 1) / attr(x, "tsp")[3])
  }
  if (inherits(x, "zoo")) as_times(attr(x, "index"))
}

# Dates count in seconds, as date-times and xts do.
as_times <- function(values) {
  if (is_text_column(values)) {
    return(if (are_written_dates(values)) {
      as.double(as.POSIXct(chartr("T", " ", values), "UTC", optional = TRUE))
    })
  }
  if (inherits(values, "difftime")) {
    return(as.double(values, units = "secs"))
  }
  as_doubles(values) * if (inherits(values, "Date")) 86400 else 1
}

are_written_dates <- function(values) {
  is_text_column(values) && all(grepl("^[0-9]{4}-[0-9]{2}-[0-9]{2}", values, useBytes = TRUE))
}

time_names <- paste0(
  "(^|_)(time|times|timestamp|stamp|datetime|date|epoch)(_|$)|",
  "^(t|ts|day|week|month|year|hour|minute|seconds?|ms|step|frame|visit|index)$"
)

# For tables of one series each: the name of the `time` column, if any, and the `others` that are
# no channels, such as the identifier that they were split by.
side_columns <- function(series) {
  tables <- Filter(function(one) !is.null(colnames(one)) && NROW(one) > 2, evenly(series, 50))
  names <- setdiff(Reduce(intersect, lapply(tables, colnames)), c("", NA))
  if (length(names) < 2) {
    return(list())
  }
  every <- function(test) {
    vapply(names, function(name) {
      all(vapply(tables, function(one) isTRUE(test(table_column(one, name))), logical(1)))
    }, logical(1))
  }
  words <- column_words(names)
  counts <- every(function(column) is_even(as_times(column))) &
    every(function(column) !is.unsorted(column, strictly = TRUE))
  dated <- every(function(column) inherits(column, c("Date", "POSIXt"))) | every(are_written_dates)
  timed <- (dated | grepl(time_names, words, perl = TRUE)) & every(function(column) {
    !is.null(as_times(column)) && !anyDuplicated(as_times(column))
  })
  time <- utils::head(c(names[timed], names[counts]), 1)
  labelled <- grepl(paste(identifier_names, collapse = "|"), words, perl = TRUE)
  constant <- every(function(column) length(unique(column)) == 1)
  others <- names[every(is_text_column) | dated | (constant & labelled)]
  if (length(union(time, others)) < length(names)) list(time = time, others = setdiff(others, time))
}

table_column <- function(table, name) {
  if (is.data.frame(table)) table[[name]] else as.vector(table[, name])
}

is_even <- function(times) {
  steps <- diff(times)
  length(steps) > 0 && isTRUE(all(abs(steps - steps[1]) <= 1e-4 * abs(steps[1])))
}

note_side_columns <- function(side, arg) {
  if (length(unlist(side)) > 0) {
    inform(
      "left_out", "In the series of `", arg, "`, ", paste(c(
        if (length(side$time) > 0) paste(ticked(side$time), "was taken as the times"),
        if (length(side$others) > 0) paste(enumerate(ticked(side$others)), "left out")
      ), collapse = ", and "), ". The other columns are the channels."
    )
  }
}

# One series as its `values`, times by channels, and its rising `times` or NULL.
open_series <- function(one, side) {
  times <- own_times(one)
  if (is_time_series(one)) {
    one <- array(unclass(one), c(NROW(one), NCOL(one)), list(NULL, colnames(one)))
  }
  if (isTRUE(side$time %in% colnames(one))) {
    times <- as_times(table_column(one, side$time))
  }
  if (any(colnames(one) %in% unlist(side))) {
    one <- one[, !colnames(one) %in% unlist(side), drop = FALSE]
  }
  one <- as_plain(one)
  if (!is_numbers(one) || length(one) == 0 || length(dim(one)) > 2) {
    return(NULL)
  }
  values <- matrix(as_doubles(one), NROW(one), dimnames = list(NULL, colnames(one)))
  rising <- if (!is.null(times)) order(times) else TRUE
  list(values = values[rising, , drop = FALSE], times = times[rising])
}

check_times <- function(series, arg) {
  bad <- vapply(series, function(one) {
    !all(is.finite(one$times)) || anyDuplicated(one$times) > 0
  }, logical(1))
  if (any(bad)) {
    abort(
      "input", "The times of `", arg, "` are missing or repeat in ",
      locate("element", which(bad), names(series)), "."
    )
  }
}

# NULL unless all series have times. Those that start at different times are aligned by date or
# by their starts, whichever brings them closer to one another.
learn_clock <- function(series, shared = TRUE) {
  times <- lapply(series, `[[`, "times")
  if (any(lengths(times) == 0) || all(lengths(times) == 1)) {
    return(NULL)
  }
  starts <- vapply(times, min, double(1))
  ends <- vapply(times, max, double(1))
  # Fine enough for most steps, and never far wider than the longest series.
  step <- max(
    stats::quantile(unlist(lapply(times, diff)), 0.25, type = 1, names = FALSE),
    max(ends - starts) / (4 * max(lengths(times)))
  )
  grid <- function(span) step * (0:round(span / step))
  own <- list(times = grid(max(ends - starts)), relative = TRUE)
  if (!shared || diff(range(starts)) < step / 2 || max(starts) >= min(ends)) {
    return(own)
  }
  common <- list(times = min(starts) + grid(max(ends) - min(starts)), relative = FALSE)
  some <- series[evenly(order(starts, ends, vapply(series, function(one) one$values[1], 0)), 100)]
  if (clock_misfit(some, common) < clock_misfit(some, own)) common else own
}

clock_misfit <- function(series, clock) {
  x <- pad_values(lapply(series, at_clock, clock))
  distances <- observed_distances(x, x)
  stats::median(apply(distances + diag(Inf, nrow(x)), 1, min))
}

# The values of a series at the clock's times, up to its end. Times a whole step from any of its
# own are gaps.
at_clock <- function(one, clock) {
  times <- one$times - if (clock$relative) one$times[1] else 0
  grid <- clock$times
  step <- stats::median(diff(grid))
  if (clock$relative) {
    grid <- step * (0:round(max(times) / step))
  }
  if (length(times) <= length(grid) && all(abs(times - grid[seq_along(times)]) < 1e-4 * step)) {
    return(one$values)
  }
  grid <- grid[grid < max(times) + step / 2 | seq_along(grid) == 1]
  at <- interpolation(grid, times)
  values <- t(interpolate_rows(t(one$values), times = at))
  usual <- max(step, stats::median(diff(times)), na.rm = TRUE)
  reach <- ifelse(grid < times[1], step / 2, 0.99 * usual)
  values[pmin(abs(grid - times[at$before]), abs(grid - times[at$after])) > reach, ] <- NA
  values
}

# New series must lie mostly within the period that the fitted ones share, and cover much of it.
check_overlap <- function(series, clock, arg) {
  period <- range(clock$times)
  slack <- 1e-4 * stats::median(diff(clock$times))
  covered <- vapply(series, function(one) {
    own <- range(one$times)
    common <- min(own[2], period[2]) - max(own[1], period[1])
    prefix <- isTRUE(all(abs(one$times - clock$times[seq_along(one$times)]) < slack))
    if (prefix) 1 else if (common < diff(own) / 2) 0 else common / diff(period)
  }, double(1))
  worst <- series[[which.min(covered)]]$times
  found <- paste0(
    "The fitted series share the times ", show_period(period), ", and `", arg, "` has ",
    show_period(worst), "."
  )
  advice <- paste(
    " To compare them from their starts, give the values without their times, as a list or with a",
    "series in each row of a matrix."
  )
  if (min(covered) < 1 / 4) {
    abort("input", found, advice)
  }
  if (stats::median(covered) < 2 / 3) {
    warn("length", found, " They were aligned by time, with the rest as a gap.", advice)
  }
}

# Times above a hundred million are taken to be dates, in seconds.
show_period <- function(times) {
  ends <- range(times)
  paste(format(if (ends[1] > 1e8) .POSIXct(ends, "UTC") else ends, trim = TRUE), collapse = " to ")
}
