# New samples, as a matrix with the columns of the fitted data. `keep` is that of as_samples().

as_newdata <- function(fit, newdata, type, keep = FALSE, assay = NULL) {
  load_class(newdata, "newdata")
  fitted <- fit$data
  check_size <- function(size) {
    if (!attr(size, "compact")) {
      check_memory(
        prod(size) * if (type == "salient") 4 else 2, "Dense `newdata`", "Predict it in parts."
      )
    }
  }
  check_unsplit(newdata, "newdata")
  series <- like_fitted_series(fit, newdata)
  if (!is.null(series)) {
    return(series)
  }
  newdata <- like_fitted(newdata, fitted)
  data <- as_samples(
    newdata, "newdata", check_size, assay = assay, keep = keep, fitted = fitted[["assay"]]
  )
  check_same_axes(data, fitted)
  if (is.null(assay)) {
    note_partial_assay(newdata, data)
  }
  if (!is.null(data$shape) && !is.null(fitted$shape) && !identical(data$shape, fitted$shape)) {
    check_resizable(data$shape, fitted$shape)
    data$x <- conform_rows(data$x, data$shape, fitted$shape)
  }
  x <- match_columns(data$x, colnames(fitted$x), fitted[["dropped"]])
  if (ncol(x) != ncol(fitted$x)) {
    abort(
      "input", "`newdata` has ", ncol(x), " columns, and the fitted data has ", ncol(fitted$x), "."
    )
  }
  if (!identical(colnames(x), colnames(fitted$x))) {
    colnames(x) <- colnames(fitted$x)
  }
  x
}

note_partial_assay <- function(object, data) {
  if (inherits(object, "Seurat") && nrow(data$x) < ncol(object)) {
    inform(
      "assay", "The assay ", quoted(data$assay), " holds ", nrow(data$x), " of the ", ncol(object),
      " cells. Choose another with `assay` to place all."
    )
  }
}

# The forms that only a fit gives a meaning: one sample, and a table with further columns.
like_fitted <- function(newdata, fitted) {
  if (is_numbers(newdata) && is.null(dim(newdata))) {
    newdata <- t(newdata)
  } else if (!is.null(fitted$shape)) {
    newdata <- like_fitted_images(newdata, fitted$shape)
  }
  if (!is.null(fitted[["computed"]]) && length(dim(newdata)) == 2) {
    newdata <- add_computed(newdata, fitted$computed, "newdata")
  }
  if (is.data.frame(newdata) && has_fitted_columns(newdata, colnames(fitted$x))) {
    newdata <- as.data.frame(newdata)
    # A matrix column gets its names later. `[` would rename repeated columns.
    unused <- !names(newdata) %in% colnames(fitted$x) & !vapply(newdata, is.matrix, logical(1))
    names <- names(newdata)[!unused]
    newdata <- stats::setNames(newdata[!unused], names)
  }
  newdata
}

# A matrix column gives its name to the start of several.
has_fitted_columns <- function(table, wanted) {
  prefixes <- names(table)[vapply(table, is.matrix, logical(1))]
  any(names(table) %in% wanted, outer(as.character(wanted), prefixes, startsWith))
}

# Files and lists may mix sizes, so each image goes straight to the fitted shape.
like_fitted_images <- function(newdata, shape) {
  if (is_path(newdata) && dir.exists(newdata)) {
    files <- list_images(newdata, NULL)
    return(read_image_files(file.path(newdata, files), files, shape[1:2], length(shape) == 3))
  }
  if (are_image_files(newdata)) {
    return(read_image_files(newdata, newdata, shape[1:2], length(shape) == 3))
  }
  if (is_one_image(newdata, shape)) {
    newdata <- list(newdata)
  }
  if (!is_plain_list(newdata) || !all(vapply(newdata, is_image, logical(1)))) {
    return(newdata)
  }
  check_memory(2 * length(newdata) * prod(shape), "Resizing `newdata`", "Predict it in parts.")
  lapply(newdata, function(image) {
    check_resizable(dim(image), shape)
    conform_image(image, shape)
  })
}

# Swapped sides mean a transposed image, which resizing would hide.
check_resizable <- function(size, shape) {
  swapped <- all(size[1:2] == shape[2:1], shape[1] != shape[2])
  if (length(size) < length(shape) || any(size == 0) || swapped) {
    abort(
      "input", "The images in `newdata` are ", show_shape(size), ", and the fitted ones are ",
      show_shape(shape), "."
    )
  }
}

is_one_image <- function(x, shape) {
  size <- unname(dim(x))
  if (!is_image(x) || length(size) != length(shape)) {
    return(FALSE)
  }
  if (length(size) == 3 || identical(size, shape)) {
    return(length(size) == 3 || size[2] != prod(shape))
  }
  # A table with the wrong columns must stay an error, and a doubtful case is said aloud.
  stretch <- (size[1] / size[2]) / (shape[1] / shape[2])
  one <- isTRUE(all(is.null(colnames(x)), abs(size[2] - prod(shape)) > 2, abs(log2(stretch)) <= 1))
  if (one) {
    inform(
      "resized", "Took `newdata` as one image of ", show_shape(size), ", and resized it to ",
      show_shape(shape), "."
    )
  }
  one
}

match_columns <- function(x, wanted, dropped) {
  if (identical(colnames(x)[1], dropped) && !is.null(dropped) && ncol(x) > length(wanted)) {
    x <- x[, -1, drop = FALSE]
  }
  given <- colnames(x)
  if (any(is.null(given), is.null(wanted), identical(given, wanted))) {
    return(x)
  }
  lacking <- which(!wanted %in% given)
  repeated <- which(duplicated(wanted) | wanted %in% given[duplicated(given)])
  problems <- c(
    if (length(lacking) > 0) paste("lacks", locate("column", lacking, wanted)),
    if (length(repeated) > 0) {
      paste("cannot be matched, since names repeat in", locate("column", repeated, wanted))
    }
  )
  if (length(problems) > 0) {
    abort(
      "input", "`newdata` must have the columns of the fitted data. It ",
      paste(problems, collapse = ", and "), ".",
      if (mean(wanted %in% rownames(x)) > 0.5) " Its rows have those names, so apply t() to it."
    )
  }
  x[, match(wanted, given), drop = FALSE]
}
