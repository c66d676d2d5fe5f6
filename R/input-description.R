# What a fit knows of its variables, and how new ones are compared with that: their names, units,
# levels and ranges. Features, covariates and batches all pass through here.

# The description of a fit's `data`: all that new samples are compared with, and no sample. It has
# the layout of `data`, so study_newdata() takes either.
#
# * `x` has the features' names and no rows. `schema` has the kind, unit and levels of each column
#   of a mixed table, and `profile` the ranges of the `numbers`.
# * The tables of `batch` and `position` keep their levels and classes, and have no rows. That of
#   the `covariates` has two, their lowest and highest values.
# * The rest says how the input was read.
fitted_description <- function(data) {
  description <- some_fields(data, c(
    "schema", "numbers", "profile", "batch", "covariates", "position", "series", "computed",
    "shape", "order", "grid", "assay", "axes", "left_out", "missing_codes", "recipe", "count_like"
  ))
  description <- Filter(Negate(is.null), description)
  description$x <- if (!is.null(data[["x"]])) without_rows(data$x)
  for (arg in intersect(c("batch", "covariates", "position"), names(description))) {
    kept <- if (arg == "covariates") range else function(values) values[0]
    description[[arg]]$table <- list2DF(lapply(data[[arg]]$table, kept))
  }
  layout <- data[["series"]]$layout
  if (!is.null(layout)) {
    description$series$layout <- list(names = layout$names, lengths = range(layout$lengths))
    description$series$recipe$donors <- NULL
  }
  description
}

some_fields <- function(items, names) unclass(items)[intersect(names, names(items))]

without_rows <- function(x) {
  source <- new_source(c(0, ncol(x)), list(NULL, colnames(x)))
  source$tables <- if (is_joined(x)) lapply(x$tables, without_rows)
  source
}

# For each of the `wanted` names, its index in the `given` ones, or NA; see pair_names().
find_fitted <- function(wanted, given, what, advice = NULL) {
  at <- pair_names(wanted, given, what, advice = advice)
  partly <- all(anyNA(at), any(!is.na(at)), !all(seq_along(given) %in% at))
  if (partly && are_shifted(wanted, given)) {
    ends <- function(names) paste(ticked(names[c(1, length(names))]), collapse = " to ")
    refuse_data(
      what, " have the automatic names ", ends(given), ", and the fitted ones ", ends(wanted),
      ", so a name need not mean the same column. To match by position, give the fitted columns ",
      "in their order, through unname()."
    )
  }
  at
}

# R names unnamed columns V1, V2 and so on, so the names shift if one is dropped beforehand.
are_shifted <- function(wanted, given) {
  names <- c(wanted, given)
  all(grepl("^(V|X|[.]{3})[0-9]+$", names)) && any(names %in% c("V1", "X1", "...1"))
}

# The seconds in one unit of a date or a duration, named by which it is. NULL for other numbers.
time_unit <- function(values) {
  if (inherits(values, "difftime")) {
    c(durations = as.double(as.difftime(1, units = units(values)), units = "secs"))
  } else if (inherits(values, c("Date", "POSIXt"))) {
    c(dates = if (inherits(values, "Date")) 86400 else 1)
  }
}

# The `values` as doubles, in the fitted `unit` if there is one.
in_fitted_unit <- function(values, unit, label) {
  if (is.null(unit) || all(is.na(values))) {
    return(as_doubles(values))
  }
  own <- time_unit(values)
  if (!identical(names(own), names(unit))) {
    abort(
      "input", label, " must hold ", names(unit), ", as in the fitted data. Convert it with ",
      if (names(unit) == "dates") "as.Date() or as.POSIXct()." else "as.difftime()."
    )
  }
  as.double(values) * unname(own / unit)
}

# Text that is equal for levels which differ only in their case or in spaces. In genotypes such as
# "Aa" and "aa", the case is the meaning.
level_keys <- function(levels) {
  distinct <- unique(levels)
  keys <- trimws(identity_keys(distinct), whitespace = "[\\h\\v]")
  keys <- gsub("[\\h\\v]+", " ", keys, perl = TRUE)
  genotypes <- grepl("^(([a-z])/?\\2)+$", tolower(keys), perl = TRUE)
  ifelse(genotypes, keys, tolower(keys))[match(levels, distinct)]
}

# The index of each value in the fitted `levels`, or NA. read.csv() makes FALSE of a column of
# "F", and 1 of "01", so values that are no text also match what it would make of a level.
match_levels <- function(values, levels) {
  text <- level_text(values)
  indices <- match(text, identity_keys(levels))
  if (!anyNA(indices)) {
    return(indices)
  }
  if (is_text_column(values)) {
    return(ifelse(is.na(indices), match(level_keys(text), level_keys(levels)), indices))
  }
  read <- vapply(lapply(levels, utils::type.convert, as.is = TRUE), identity_keys, "")
  read[read %in% read[duplicated(read)]] <- NA
  ifelse(is.na(indices), match(identity_keys(values), read, incomparables = NA), indices)
}

# The `lows` and `highs` of each column. NA where it has no value.
column_ranges <- function(values) {
  end <- function(sign) {
    rows <- max.col(t(replace(sign * values, is.na(values), -Inf)), "first")
    values[cbind(rows, seq_along(rows))]
  }
  list(lows = end(-1), highs = end(1))
}

# For each column, how many times the width of the fitted range its median lies beyond that range.
widths_beyond <- function(values, ranges) {
  medians <- apply(values, 2, stats::median, na.rm = TRUE)
  width <- ranges$highs - ranges$lows
  beyond <- pmax(medians - ranges$highs, ranges$lows - medians, 0) / width
  replace(beyond, !is.finite(beyond), 0)
}

# A slope cannot be extrapolated far beyond the values that it was estimated from.
check_covariate_ranges <- function(table, fitted) {
  ranges <- column_ranges(as.matrix(fitted))
  typical <- vapply(table, stats::median, double(1))
  # Values far below a positive range were rescaled or centred, unless they are 0, as a dose may be.
  moved <- typical > 0 | vapply(table, min, double(1)) < 0
  shrunk <- moved & typical < ranges$lows / 3 & ranges$lows > 0 & ranges$lows < ranges$highs
  for (j in which(widths_beyond(as.matrix(table), ranges) > 2 | shrunk)) {
    shown <- vapply(c(typical[j], ranges$lows[j], ranges$highs[j]), format, "", digits = 4)
    refuse_data(
      "The new values of the covariate ", ticked(names(table)[j]), " lie about ", shown[1],
      ", and the fitted ones from ", shown[2], " to ", shown[3], ". Give them in the same unit."
    )
  }
}

# What a fit keeps of its values as they were given, so that the comparison needs no file. A `few`
# of its samples give the ranges of some columns.
value_profile <- function(few, survey) {
  live <- survey$peak > 0
  columns <- evenly(unname(which(survey$nonzero > 0)), 200)
  profile <- list(
    lengths = range(survey$length[live]), peak = max(survey$peak),
    whole = share_whole(survey$peak[live]), negative = mean(survey$lowest[live] < 0)
  )
  if (is.null(few)) {
    return(profile)
  }
  c(profile, list(columns = columns), column_ranges(as_dense(take_columns(few, columns))))
}

share_whole <- function(values) mean(values == round(values))

# Compares new samples, or the `numbers` of a mixed table, with the fit's profile. Medians decide,
# so that a few unusual samples are left to the outlier score. The oldest fits have no profile.
screen_new <- function(x, survey, fit) {
  profile <- fit$data[["profile"]]
  if (is.null(profile) || !is_checking()) {
    return(invisible())
  }
  if (!is.null(fit$data[["numbers"]])) {
    x <- x[, fit$data$numbers, drop = FALSE]
    survey <- survey_samples(x, quiet_engine())
  }
  live <- which(survey$peak > 0)
  found <- if (length(live) > 0) find_unlike(x, survey, live, profile, fit)
  if (length(found) > 0) {
    text <- paste0(
      "`newdata` is unlike the fitted data: ", paste(names(found), collapse = ", and "), ". Give ",
      "it in the same unit, and scale or transform it as the fitted data was. For samples of ",
      "another kind, use reject = TRUE."
    )
    if (any(found) && length(live) >= 5) refuse_data(text) else warn("unlike", text)
  }
}

# An element for each way in which the samples differ, named by that in words. It is TRUE if samples
# of a new class could not look so.
find_unlike <- function(x, survey, live, profile, fit) {
  logged <- isTRUE(fit$data$recipe[["log"]])
  peaks <- survey$peak[live]
  whole <- share_whole(peaks)
  kinds <- c(
    "it has larger and whole numbers, such as raw counts" =
      all(profile$whole < 0.1, whole == 1, stats::median(peaks) > 2 * profile$peak),
    "it has small fractions, such as logarithms, and the fit had counts" =
      all(logged, profile$whole == 1, whole < 0.1, max(peaks) < 25)
  )
  # Counts are brought to one depth, so their size may differ.
  if (any(kinds) || logged) {
    return(kinds[kinds])
  }
  size <- unlike_in_size(survey$length[live], profile)
  # Local patterns are taken in the fitted unit; see other_unit().
  if (!is.null(size) && is_led_locally(fit)) {
    return(replace(size, 1, FALSE))
  }
  # Noise gives negative values too, so the signs only confirm that one side was centred.
  centred <- abs(mean(survey$lowest[live] < 0) - profile$negative) > 0.5
  c(size, unlike_columns(x, live, profile)) | centred
}

unlike_in_size <- function(lengths, profile) {
  typical <- stats::median(lengths)
  times <- c(typical / profile$lengths[2], profile$lengths[1] / typical)
  if (any(times > c(1.5, 2))) {
    stats::setNames(max(times) > 4, paste(
      "its typical sample is", format(signif(max(times), 2), big.mark = ","), "times",
      c("larger", "smaller")[which.max(times)], "than any fitted one"
    ))
  }
}

# Among many columns, a group of samples may rightly stand out in a few.
unlike_columns <- function(x, live, profile) {
  if (is_source(x) || is.null(profile[["columns"]])) {
    return(NULL)
  }
  beyond <- widths_beyond(as_dense(x[evenly(live, 51), profile$columns, drop = FALSE]), profile)
  allowed <- (ncol(x) > 50) * 0.2 * length(beyond)
  if (sum(beyond > 1) > allowed) {
    stats::setNames(sum(beyond > 10) > allowed, paste(
      "most of its values lie far outside the fitted range in",
      locate("column", profile$columns[beyond > 1], colnames(x))
    ))
  }
}
