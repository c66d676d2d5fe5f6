# The order of the columns, from the argument `shape`, from the form of the data or from its values.

#' Images and series
#'
#' A digit that is moved by one pixel, or a heartbeat that comes a little later, shares few values
#' with the original. If the columns have an order, the samples are therefore also described by
#' their local patterns, which a small shift hardly changes. These pass through the method like the
#' data itself, and both vote for the clusters. `print()` says what share of the votes the patterns
#' got.
#'
#' | `shape` | The samples are | Local patterns |
#' | --- | --- | --- |
#' | `c(height, width)` | grey images | edges in 8 directions, and tones, pooled on a grid |
#' | `c(height, width, channels)` | colour images | the same, over all channels |
#' | one number | series of that length | how often 64 learnt shapes occur, at each of 8 scales |
#' | `NA` | unordered | none |
#'
#' Patterns are taken after gross errors, batches and covariates have been taken out. They need
#' `preset = "auto"` and 20 distinct samples; a message says if a `shape` gave none. A `lambda` or
#' `rho` that you give applies to the data, and the patterns get their own. In [feature_blocks()], a
#' block that has a shape is described by its patterns alone. [fitted()][fitted.deeplrr],
#' `residuals()`, [features()] and [coef()][coef.deeplrr] still describe `x` itself.
#'
#' @section Where the shape comes from:
#' Arrays, lists of images, [read_images()], [read_matlab()] and [optdigits] bring their shape. For
#' a plain matrix of at least 24 columns it is detected: columns have an order if they correlate
#' with their neighbours, and less with each further step. An image's height is the lag at which the
#' correlation peaks again. If any column's name lacks a digit, there is no order. An image that
#' is stored row by row is found as its transpose. `fit$shape` holds the result; if it is wrong,
#' give `shape`. It is not sought in counts, in blocks, or if `lambda`, `rho` or `alpha` is given.
#'
#' @section Forms of series:
#' * A matrix with a series in each row, which may have gaps, and `NA` after its end.
#' * A list of numeric vectors of any lengths, such as `split(long$value, long$id)`, or a data frame
#'   with such a list as a column.
#' * A `ts`, zoo or xts object. Its columns are the series, and its times are taken as evenly
#'   spaced.
#' * For several channels, a time x channel x sample array with `shape` set to the number of times,
#'   or a list of time x channel matrices or data frames, such as `split(long, long$id)`. Without
#'   `shape`, such an array, or a list of matrices of one size, is images, unless the matrices
#'   are narrow strips such as 100 x 3, or have names for their columns alone. Named channels are
#'   matched by name. A column of times, text or identifiers is no channel, and a message names it.
#'
#' Listed series that have times, as a column or as `ts` or zoo objects, are brought to evenly
#' spaced ones. They are aligned by date if they overlap and that makes them more alike, and
#' otherwise by their starts. New series with times are aligned as the fitted ones were, and are
#' refused if they mostly lie outside a period that those share.
#'
#' Series of unequal lengths are stretched to the longest if that makes them more alike. Otherwise
#' they share their times from the start, and the short ones have a gap at the end. Those of a `ts`,
#' zoo or xts object always share their times. A gap is filled from the most similar series, shifted
#' to meet its two ends.
#'
#' @section Results for series:
#' `fitted()`, `residuals()` and `features()` have a row for each series, also for a `ts` object.
#' Each row is at the series' own times, with `NA` after its end. Channels come one after another,
#' each as wide as the longest series. `fitted()` fills the gaps, and `residuals()` is `NA` there.
#' [predict()][predict.deeplrr] takes new series in any of the forms.
#'
#' @examples
#' # Slow and fast waves, in any phase and of any length.
#' set.seed(1)
#' speed <- rep(c(0.3, 0.7), 20)
#' waves <- lapply(speed, function(s) sin(s * seq_len(sample(90:100, 1)) + runif(1, 0, 7)))
#' fit <- deeplrr(waves, k = 2)
#' fit
#' table(labels(fit), speed)
#' @name deeplrr-shape
NULL

# As convert_samples(), but series of any form are accepted too. The result gains `order`, the shape
# or NULL if it is still unknown, and `series` if they were brought to one length. Its `shape` stays
# that of images which were said to be images.
shaped_samples <- function(found, request) {
  shape <- check_data_shape(request[["shape"]])
  x <- if (is.null(c(found$shape, found$in_columns))) found$x
  series <- if (may_hold_series(x)) as_series(x, shape %||% strip_length(x))
  check_size <- function(size) check_size_memory(size, request, !request$exact)
  data <- convert_samples(series["x"] %||% found, "x", check_size, keep = TRUE)
  # A matrix with missing values may be series with gaps.
  if (is.null(series) && length(dim(x)) == 2 && !request$exact) {
    series <- as_series(data$x, shape)
    data$x <- series$x %||% data$x
  }
  if (!is.null(series)) {
    data$series <- some_fields(series, c("recipe", "layout"))
    return(c(data, list(order = series$shape)))
  }
  note_images(x, shape)
  shape <- check_data_shape(shape, ncol(data$x))
  if (is_image_shape(shape)) {
    data$shape <- shape
  }
  data$order <- shape %||% data$shape
  data
}

# No picture is a strip of a few columns, and none has names for its columns alone.
most_strip_channels <- 12L
least_strip_ratio <- 8

# The number of times, if the matrices of one size in this array or list are time x channel.
strip_length <- function(x) {
  listed <- is_listing(x) && length(x) > 0 && all(vapply(x, is.matrix, logical(1)))
  size <- if (listed) unique(lapply(x, dim)) else if (length(dim(x)) == 3) list(dim(x)[1:2])
  if (length(size) != 1 || !is_strip(size[[1]], dimnames(if (listed) x[[1]] else x))) {
    return(NULL)
  }
  size <- size[[1]]
  check_samples_last(x, "x")
  inform(
    "series", "Took each sample of `x` as a series of ", size[1], " times in ",
    counted(size[2], "channel"), ". For images, give shape = c(", toString(size), ")."
  )
  size[1]
}

is_strip <- function(size, names) {
  named <- is.null(names[[1]]) && !is.null(names[[2]]) && 2 * size[2] <= size[1]
  narrow <- size[2] <= min(most_strip_channels, size[1] / least_strip_ratio)
  size[1] >= shortest_series && (named || narrow)
}

may_hold_series <- function(x) {
  bare <- !is.object(x) || inherits(x, c("AsIs", "by", "vctrs_list_of"))
  plain <- bare && !is_data_set(x) && (is_listing(x) || length(dim(x)) == 3)
  plain || (!isS4(x) && is_time_series(x)) || has_series_column(x)
}

is_ordered <- function(shape) length(shape) > 0 && !anyNA(shape)

is_series <- function(shape) is_ordered(shape) && length(shape) == 1

is_regularised <- function(data) !is.null(data[["series"]][["recipe"]])

# The shape in which a plot can draw the samples, or NULL.
drawn_shape <- function(fit) fit$data$shape %||% if (is_image_shape(fit$shape)) fit$shape

# Results with the columns of the fitted series, at each series' own times.
at_own_times <- function(values, layout, filled = TRUE) {
  if (is.null(layout)) values else lay_out_series(values, layout, filled = filled)
}

# New series for a fit of series, with the attribute `layout`. NULL if they need no work.
like_fitted_series <- function(fit, newdata) {
  data <- fit$data
  if (!is_series(fit$shape) || !needs_series_work(data, newdata)) {
    return(NULL)
  }
  names <- data$series$layout$names
  if (length(dim(newdata)) == 2 && !may_hold_series(newdata) && !is.null(names)) {
    newdata <- match_columns(newdata, names)
  }
  series <- new_series(newdata, data$series$recipe %||% series_recipe_for(fit$shape))
  check_new_lengths(series$layout, data$series$layout$lengths %||% fit$shape)
  colnames(series$x) <- colnames(data$x)
  structure(series$x, layout = series$layout)
}

needs_series_work <- function(data, newdata) {
  if (is_data_set(newdata) || !is.null(data[["computed"]])) {
    return(FALSE)
  }
  plain <- is.matrix(newdata) || is.data.frame(newdata) || is_numbers(newdata)
  may_hold_series(newdata) || (plain && is_regularised(data))
}

describe_shape <- function(fit) {
  shape <- fit$shape
  if (!is_ordered(shape)) {
    return(NULL)
  }
  channels <- ncol(fit$data$x) %/% prod(shape)
  graphs <- fit$cut$graphs
  paste0(
    "Shape: ", if (is_series(shape)) "series of ", if (!is_series(shape)) "images of ",
    show_shape(shape), if (is_series(shape)) " values" else " pixels",
    if (channels > 1) paste(" in", channels, "channels"),
    if (has_patterns(fit)) {
      share <- sum(graphs$weight[graphs$features == "local"])
      sprintf("; local patterns have %.0f%% of the votes", 100 * share)
    },
    "."
  )
}
