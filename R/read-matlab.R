#' Read a MATLAB data file
#'
#' Reads the `.mat` files in which benchmark data is passed round: a matrix such as `fea` or `X`,
#' and labels such as `gnd` or `Y`. It needs the suggested package R.matlab, or hdf5r for version
#' 7.3. Whatever stays ambiguous gives an error that names the argument to set.
#'
#' @section Variables:
#' A field of a struct is named as in `"train.X"`, and an element of a cell as in `"X{2}"`. A cell
#' of ten or more arrays of one size is one variable, with a sample in each. Objects such as tables,
#' strings and categoricals are skipped, with a message. Integers are exact up to \eqn{2^{53}}.
#' Complex and empty arrays, and sparse ones of zeros, are ignored. If a matrix is named by `data`,
#' or is called `fea`, `X` or `data`, other matrices are read only if they could be the labels.
#' Data that needs more than the memory limit of [deeplrr-package] is refused.
#'
#' Labels may be numbers, text or a one-hot matrix. Under a name other than `gnd`, `y`, `s`,
#' `label`, `labels` or `truth`, they are found only if they are text or whole numbers that repeat,
#' or the numbers 1 to N out of order.
#'
#' @section Where the samples are:
#' The samples lie along the dimension that is as long as the labels. Without labels, `fea` has
#' samples in rows. For another matrix, a rising or falling vector, such as wavelengths, shows which
#' dimension has the features. An array may be:
#'
#' * height x width x N, or height x width x channels x N with 1 or 3 channels;
#' * N x height x width, with the channels, if any, second or last;
#' * 3 x points x frames with ones in its third row, as in Hopkins155. A sample is then a point,
#'   with its two coordinates in each frame.
#'
#' @param path The file, a string.
#' @param data,labels The names of the variables, strings, or `NULL` to find them.
#' @param samples Where the data has its samples: `"rows"` (an array's first dimension),
#'   `"columns"` (its last), or `NULL` to find out.
#' @param shape The images' `c(height, width)`, for plots, or `NULL`.
#' @param divisor A positive number by which to divide the data. `NULL` means 255 for 8-bit pixels
#'   (whole numbers from 0 to 255, some above 127), with a message, and 1 for other data.
#' @return A list that any method takes as its data, and that prints as a summary: `x`, a matrix
#'   with samples in rows; `labels`, a vector or `NULL`; and `shape`.
#' @seealso [deeplrr-input]
#' @examplesIf requireNamespace("R.matlab", quietly = TRUE)
#' file <- tempfile(fileext = ".mat")
#' R.matlab::writeMat(file, X = t(optdigits$x[1:100, ]), Y = optdigits$labels[1:100])
#' read_matlab(file, shape = c(8, 8))
#' unlink(file)
#' @export
read_matlab <- function(path, data = NULL, labels = NULL, samples = NULL, shape = NULL,
                        divisor = NULL) {
  check_string(path, "path")
  check_string(data, "data", optional = TRUE)
  check_string(labels, "labels", optional = TRUE)
  divisor <- check_positive(divisor, "divisor", optional = TRUE)
  if (!is.null(samples)) {
    samples <- check_choice(samples, "samples", c("rows", "columns"))
  }
  variables <- read_variables(path, function(sizes) are_wanted(sizes, data, labels))
  data <- pick_data(variables, data, path)
  x <- variables[[data]]
  others <- variables[names(variables) != data]
  sides <- possible_sides(x, samples)
  labels <- pick_labels(others, labels, data, dim(x), sides, path)
  side <- sample_side(x, data, sides, labels, others, path)
  set <- as_samples(arrange_samples(x, side), data, function(size) {
    check_memory(2 * prod(size), paste("Making", ticked(data), "dense"), "Save a part of it.")
  })
  if (!is.null(labels) && length(labels) != nrow(set$x)) {
    abort("file", quoted(path), " has ", length(labels), " labels for ", nrow(set$x), " samples.")
  }
  new_samples(
    set$x / (divisor %||% pixel_divisor(set$x)), labels,
    check_shape(shape, ncol(set$x)) %||% set$shape
  )
}

# The dimensions that could count the samples, the likeliest first.
possible_sides <- function(x, samples) {
  size <- dim(x)
  last <- length(size)
  if (!is.null(samples)) {
    if (samples == "rows") 1 else last
  } else if (isTRUE(attr(x, "stacked"))) {
    last
  } else if (last == 2) {
    1:2
  } else if (last == 3) {
    if (is_tracks(x)) c(2, 3, 1) else c(3, 1, 2)
  } else if (size[3] %in% c(1, 3)) {
    c(last, 1)
  } else {
    c(1, last)
  }
}

# Points in homogeneous coordinates.
is_tracks <- function(x) nrow(x) == 3 && isTRUE(all(abs(x[3, , ] - 1) < 1e-6))

sample_side <- function(x, name, sides, labels, others, path) {
  size <- dim(x)
  matching <- sides[size[sides] == length(labels)]
  if (length(sides) == 1 || length(matching) == 1) {
    return(c(matching, sides)[1])
  }
  # The caller reports labels that match no side.
  if (!is.null(labels) && length(matching) == 0) {
    return(sides[1])
  }
  if (length(size) > 2) {
    return(array_side(size, name, c(matching, sides)[1]))
  }
  if (leaf_name(name) == "fea") 1 else side_by_axis(size, name, others, path)
}

array_side <- function(size, name, side) {
  if (side == 3 && (size[1] > size[3] || (size[2] == size[3] && size[1] != size[2]))) {
    inform(
      "guessed", "Took ", ticked(name), " as ", size[3], " images of ", show_shape(size[1:2]),
      ". If it is ", size[1], " images, set read_matlab(samples = \"rows\")."
    )
  }
  side
}

side_by_axis <- function(size, name, others, path) {
  identifier <- "(^|_)(ids?|idx|ind|index|indices|rows?|obs)$|sample|subject|patient"
  axes <- Filter(is_axis, others[!grepl(identifier, leaf_name(names(others)), ignore.case = TRUE)])
  axes <- axes[lengths(axes) %in% size]
  side <- which(!size %in% lengths(axes))
  if (length(side) != 1) {
    abort(
      "file", "In ", quoted(path), ", ", ticked(name), " is ", show_shape(size), ", and nothing ",
      "tells where its samples are. Set read_matlab(samples = \"rows\") or \"columns\"."
    )
  }
  inform(
    "guessed", "Took ", ticked(names(axes)[1]), " as the axis of the features, which leaves ",
    size[side], " samples. If not, set read_matlab(samples = )."
  )
  side
}

# A matrix with samples in rows, or an array of images with samples last.
arrange_samples <- function(x, side) {
  size <- dim(x)
  if (length(size) == 2) {
    attr(x, "stacked") <- NULL
    return(if (side == 2) Matrix::t(x) else x)
  }
  if (side == 2) {
    x <- if (is_tracks(x)) x[1:2, , , drop = FALSE] else x
    return(matrix(aperm(x, c(2, 1, 3)), size[2]))
  }
  within <- seq_along(size)[-side]
  if (length(within) == 3 && size[within[1]] %in% c(1, 3) && !size[within[3]] %in% c(1, 3)) {
    within <- within[c(2, 3, 1)]
  }
  aperm(x, c(within, side))
}

pixel_divisor <- function(x) {
  seen <- x[!is.na(x)]
  if (!any(seen > 127) || !all(seen >= 0, seen <= 255, seen == round(seen))) {
    return(1)
  }
  inform("pixels", "The data looks like 8-bit pixels, and was divided by 255.")
  255
}
