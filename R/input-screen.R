# Every check for data that can be fitted and is probably not what the user meant. Each warning has
# a class of its own. The checks themselves are in the files input-screen-*.R, and all run from the
# three functions here: a form of data that they do not suit skips the call.

#' Checks of the data
#'
#' Some data can be fitted and is probably not what you meant. The methods then give a warning, and
#' fit the data as it is unless the table says otherwise. The checks look at a few hundred samples,
#' so they can miss a rare entry.
#'
#' | `deeplrr_warning_` | What it found |
#' | --- | --- |
#' | `transposed` | genes or terms on the rows, spectra in columns, an array with samples first |
#' | `distances` | a square of distances or similarities, or one triangle of it |
#' | `header` | column names that look like a first row of data |
#' | `row_numbers` | a first column that counts the rows; dropped if named like `X` or `id` |
#' | `identifier` | a column that numbers the rows, or whole numbers named like `id` or `class` |
#' | `totals` | a row or column of totals, or a first or last row named like `Mean` |
#' | `dominant` | a column far larger than the rest, such as a timestamp; `__no_feature` |
#' | `missing_code` | a value such as -999 or 99, far from the other values of its columns |
#' | `negative` | a few negative entries among counts, which keep them from being prepared |
#' | `batch_scales` | batches in different units, or some as counts and some as logarithms |
#' | `unmeasured` | columns that a group of samples lacks; a reduced fit leaves them out |
#' | `unlike` | in [predict()][predict.deeplrr], new samples in another unit or transformation |
#'
#' Each has a class of its own, so that you can silence it alone; see the example. To keep a column
#' without a warning, you can also name it in a formula: `~ . + class`. Images, assays and matrices
#' on disk are not searched for identifiers or totals, and images not for codes.
#'
#' @section After the fit:
#' The clusters of data in memory, other than blocks, are then checked for a trivial explanation:
#'
#' | `deeplrr_warning_` | The clusters follow |
#' | --- | --- |
#' | `one_entry` | one wild entry, which makes a cluster or holds a third of the variance |
#' | `one_column` | one column or factor, while the other columns hardly differ between them |
#' | `missing_code` | zeros far from the rest, which make a cluster or most of the variance |
#' | `confounded` | the batches, in any form of data; see [deeplrr-batch] |
#'
#' @section What is refused:
#' Numbers that were read as text are refused by name. The error says if they come from a wrong
#' separator, a title row, or a way of writing numbers that R does not read, such as decimal commas.
#' Other text makes a mixed table ([deeplrr-mixed]), except in [robust_pca()] and [tune_deeplrr()].
#' Empty columns are refused too, and so is the `NaN` that [scale()] makes of a constant column.
#'
#' @examples
#' distances <- as.matrix(dist(iris[1:4]))
#' fit <- suppressWarnings(deeplrr(distances, k = 3), classes = "deeplrr_warning_distances")
#' @name deeplrr-checks
NULL

# Looks over what as_samples() gave for a new fit. Data on disk is not read for this. The result
# notes the columns that are `settled`, for screen_values().
screen_table <- function(samples) {
  named <- samples[["named"]]
  oriented <- isTRUE(samples[["oriented"]])
  samples[c("named", "oriented")] <- NULL
  check_lost_header(colnames(samples$x))
  if (!oriented) {
    check_orientation(samples$x)
  }
  if (!is_delayed(samples$x)) {
    check_scaled_constants(samples$x)
  }
  if (!any(is_delayed(samples$x), is_ordered(samples$order), oriented, nrow(samples$x) < 5)) {
    samples <- screen_columns(samples, named)
  }
  settled <- c(samples[["settled"]], which(colnames(samples$x) %in% named))
  samples$settled <- c(settled, check_leftover_reads(samples$x, settled))
  samples
}

screen_columns <- function(samples, named) {
  axis <- check_curves_in_columns(samples$x)
  first <- if (length(axis) == 0 && !any(colnames(samples$x)[1] %in% named)) {
    check_row_numbers(samples$x)
  }
  if (identical(first, "dropped")) {
    samples$dropped <- colnames(samples$x)[1]
    samples$x <- samples$x[, -1, drop = FALSE]
  }
  x <- samples$x
  settled <- c(axis, if (identical(first, "kept")) 1, which(colnames(x) %in% named))
  check_distances(x)
  samples$settled <- c(settled, check_identifiers(x, settled), check_totals(x, settled))
  samples
}

# Looks over the values of a new fit, in a few of its rows. Data on disk is seen through `training`,
# the block of these `places` of `data$rows`. `choice` is the preparation that was asked for.
#
# Adds `profile`, for screen_new(), and `measured` if the fit should use only those columns.
screen_values <- function(data, survey, training, places, choice, reduced, engine) {
  settled <- data[["settled"]]
  data$settled <- NULL
  few <- few_samples(data, survey, training, places)
  data$profile <- value_profile(few, survey)
  check_batch_scales(data, survey)
  if (is.null(few) || !is.null(data$shape) || !is.null(data[["series"]])) {
    return(data)
  }
  negative <- choice == "auto" && check_stray_negatives(data$x, few$block(), survey)
  coded <- negative || check_missing_codes(data$x, few, data$scattered)
  if (!coded && choice != "standardise") {
    check_dominant(few$strip, settled)
  }
  # Data that is not reduced has its gaps filled in well enough.
  measured <- if (reduced) check_unmeasured(data$x, few$block(), survey)
  if (is.null(measured)) data else with_measured(data, measured, engine)
}

# Looks over new samples, or the `numbers` of a mixed table. Fits saved by version 0.2.0 or earlier
# have no profile.
screen_new <- function(x, survey, fitted) {
  if (is.null(fitted[["profile"]])) {
    return(invisible())
  }
  if (!is.null(fitted[["numbers"]])) {
    x <- x[, fitted$numbers, drop = FALSE]
    survey <- survey_samples(x, quiet_engine())
  }
  check_alike(x, survey, fitted$profile, fitted$recipe)
}

# Evenly spaced `rows` and the two with the most extreme entries: a dense `corner` of them with only
# some `columns`, a `strip` of a few with all columns, and a function that gives the whole `block`,
# which is costly for wide data. NULL if no values are in memory.
few_samples <- function(data, survey, training, places) {
  on_disk <- is_source(data$x)
  if (on_disk && is.null(training)) {
    return(NULL)
  }
  x <- if (on_disk) training else data$x
  held <- if (on_disk) data$rows[places] else data$rows
  rows_of <- function(x, at) x[if (on_disk) at else held[at], , drop = FALSE]
  extreme <- c(which.min(survey$lowest[held]), which.max(survey$peak[held]))
  at <- union(evenly(seq_along(held), max(100, 2e4 %/% ncol(x))), extreme)
  strip <- as_dense(rows_of(x, c(extreme, evenly(seq_along(held), if (ncol(x) > 2000) 8 else 30))))
  columns <- evenly(which(survey$nonzero > 0), 200)
  columns <- unname(sort(unique(c(columns, which.min(strip[1, ]), which.max(abs(strip[2, ]))))))
  # Either order gives the same corner; this one copies less.
  corner <- if (length(at) * as.double(ncol(x)) < length(columns) * as.double(nrow(x))) {
    take_columns(rows_of(x, at), columns)
  } else {
    rows_of(take_columns(x, columns), at)
  }
  list(
    rows = held[at], columns = columns, corner = unname(as_dense(corner)),
    strip = strip[-(1:2), , drop = FALSE], block = function() rows_of(x, at)
  )
}
