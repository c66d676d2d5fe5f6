#' Read a MATLAB data file
#'
#' Reads the `.mat` files in which benchmark data is passed round: a matrix such as `fea` or `X`,
#' and labels such as `gnd` or `Y`. It needs the suggested package R.matlab. Files of version 7.3
#' are HDF5 and cannot be read; save them in MATLAB with `save(file, "-v7")`.
#'
#' The number of labels tells whether samples are rows or columns. Without labels, `fea` has them
#' in rows by convention. Whatever stays ambiguous gives an error that names the argument to set.
#'
#' @param path The file, a string.
#' @param data,labels The names of the variables, strings, or `NULL` to find them. `data` is a
#'   matrix or a height x width x N array.
#' @param samples Where the matrix has its samples: `"rows"`, `"columns"`, or `NULL` to find out.
#' @param shape The images' `c(height, width)`, for plots, or `NULL`.
#' @param divisor A positive number by which to divide the data. `NULL` means 255 for 8-bit pixels
#'   (whole numbers from 0 to 255, some above 127), with a message, and 1 for other data.
#' @return A list that any method takes as its data: `x`, a matrix with samples in rows; `labels`, a
#'   vector or `NULL`; and `shape`.
#' @seealso [deeplrr-input]
#' @examplesIf requireNamespace("R.matlab", quietly = TRUE)
#' file <- tempfile(fileext = ".mat")
#' R.matlab::writeMat(file, X = t(optdigits$x[1:100, ]), Y = optdigits$labels[1:100])
#' str(read_matlab(file, shape = c(8, 8)))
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
  variables <- read_variables(path)
  is_table <- function(value) sum(dim(value) > 1) > 1
  data <- pick_variable(Filter(is_table, variables), data, "data", c("fea", "x", "data"), path)
  if (is.null(data)) {
    abort("file", quoted(path), " holds no numeric matrix.")
  }
  x <- variables[[data]]
  counts <- if (length(dim(x)) == 2) dim(x) else dim(x)[3]
  vectors <- Filter(function(value) !is_table(value) && length(value) > 1, variables)
  labels <- pick_labels(vectors, labels, counts, path)

  if (length(dim(x)) == 2 && sample_side(x, data, labels, samples, path) == "columns") {
    x <- Matrix::t(x)
  }
  set <- as_samples(x, data, function(size) {
    check_memory(2 * prod(size), paste("Making", ticked(data), "dense"), "Save a part of it.")
  })
  if (!is.null(labels) && length(labels) != nrow(set$x)) {
    abort("file", quoted(path), " has ", length(labels), " labels for ", nrow(set$x), " samples.")
  }
  list(
    x = set$x / (divisor %||% pixel_divisor(set$x)), labels = labels,
    shape = check_shape(shape, ncol(set$x)) %||% set$shape
  )
}

# The file's numeric variables.
read_variables <- function(path) {
  if (!file.exists(path) || dir.exists(path)) {
    abort("file", "There is no file ", quoted(path), ".")
  }
  start <- reading(path, readBin(path, "raw", 128))
  says <- function(pattern) length(grepRaw(pattern, start)) > 0
  if (says("^MATLAB 7\\.3|^.HDF|^# Created by Octave")) {
    kind <- if (says("^# Created")) "Octave's text format" else "version 7.3, which is HDF5"
    abort(
      "file", "Cannot read ", quoted(path), ": it is in ", kind, ". Save it again with \"-v7\"."
    )
  }
  # Version 4 has no text header, and begins with a small number.
  if (!says("^MATLAB") && sum(start[1:4] == 0) < 2 || length(start) < 20) {
    abort("file", "Cannot read ", quoted(path), ": it is not a MATLAB file.")
  }
  need_package("R.matlab", "read MATLAB files")
  variables <- reading(path, R.matlab::readMat(path, fixNames = FALSE))
  Filter(function(value) is_numbers(value) || inherits(value, "Matrix"), variables)
}

# The name given, or else the only conventional name, or else the only candidate.
pick_variable <- function(candidates, given, arg, usual, path) {
  found <- names(candidates)
  if (!is.null(given)) {
    if (!given %in% found) {
      abort(
        "file", quoted(path), " has no variable ", ticked(given), " that could be `", arg, "`.",
        if (length(found) > 0) paste0(" It has ", enumerate(ticked(found), 10), ".")
      )
    }
    return(given)
  }
  if (sum(tolower(found) %in% usual) == 1) {
    return(found[tolower(found) %in% usual])
  }
  if (length(found) > 1) {
    abort(
      "file", "In ", quoted(path), ", the ", arg, " could be ", enumerate(ticked(found), 10, "or"),
      ". Name one with read_matlab(", arg, " = )."
    )
  }
  if (length(found) == 1) found
}

pick_labels <- function(vectors, given, counts, path) {
  usual <- c("gnd", "y", "label", "labels", "truth", "s")
  if (is.null(given)) {
    vectors <- vectors[tolower(names(vectors)) %in% usual | lengths(vectors) %in% counts]
  }
  name <- pick_variable(vectors, given, "labels", usual, path)
  if (!is.null(name)) as.vector(vectors[[name]])
}

sample_side <- function(x, name, labels, given, path) {
  sides <- given %||% c("rows", "columns")[dim(x) == length(labels)]
  if (length(sides) == 1) {
    return(sides)
  }
  if (name == "fea" || (length(sides) == 0 && !is.null(labels))) {
    return("rows")
  }
  abort(
    "file", "In ", quoted(path), ", ", ticked(name), " is ", nrow(x), " x ", ncol(x),
    ", and nothing tells where its samples are. Set read_matlab(samples = \"rows\") or \"columns\"."
  )
}

pixel_divisor <- function(x) {
  seen <- x[!is.na(x)]
  if (!any(seen > 127) || !all(seen >= 0, seen <= 255, seen == round(seen))) {
    return(1)
  }
  inform("pixels", "The data looks like 8-bit pixels, and was divided by 255.")
  255
}
