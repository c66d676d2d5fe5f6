# The order of the columns, from the argument `shape`, from the form of the data or from its values.

# As read(x), which is as_samples(), but series of any form are accepted too. The result gains
# `order`, the shape or NULL if it is still unknown, and `series` if they were brought to one
# length. Its `shape` stays that of images which were said to be images.
#
# `gapped` says whether a matrix with missing values may be taken for series with gaps.
shaped_samples <- function(x, shape, gapped, read) {
  shape <- check_data_shape(shape)
  series <- if (may_hold_series(x)) as_series(x, shape)
  data <- read(series$x %||% x)
  if (is.null(series) && gapped && is.null(data$shape) && !isTRUE(data$oriented)) {
    series <- as_series(data$x, shape)
    data$x <- series$x %||% data$x
  }
  if (!is.null(series)) {
    data$series <- series[intersect(c("recipe", "layout"), names(series))]
    return(c(data, list(order = series$shape)))
  }
  shape <- check_data_shape(shape, ncol(data$x))
  if (is_image_shape(shape)) {
    data$shape <- shape
  }
  data$order <- shape %||% data$shape
  data
}

may_hold_series <- function(x) {
  plain <- !is.object(x) && !is_data_set(x) && (is_listing(x) || length(dim(x)) == 3)
  plain || (!isS4(x) && is_time_series(x))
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
  if (!is_series(fit$shape) || is_data_set(newdata) || !is.null(data[["computed"]])) {
    return(NULL)
  }
  plain <- is.matrix(newdata) || is.data.frame(newdata) || is_numbers(newdata)
  if (!may_hold_series(newdata) && !(plain && is_regularised(data))) {
    return(NULL)
  }
  names <- data$series$layout$names
  if (length(dim(newdata)) == 2 && !is_time_series(newdata) && !is.null(names)) {
    newdata <- match_columns(newdata, names, NULL)
  }
  series <- new_series(newdata, data$series$recipe %||% series_recipe_for(fit$shape))
  colnames(series$x) <- colnames(data$x)
  structure(series$x, layout = series$layout)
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
    if (!is.null(fit[["local"]])) {
      share <- sum(graphs$weight[graphs$features == "local"])
      sprintf("; local patterns have %.0f%% of the weight", 100 * share)
    },
    "."
  )
}
