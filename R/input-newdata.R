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
  x <- match_columns(without_left_out(data$x, fitted), colnames(fitted$x))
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
      " cells. Choose another with `assay` to label all."
    )
  }
}

# The forms that can be read only beside a fit: one sample, and a table with further columns.
like_fitted <- function(newdata, fitted) {
  if (is_numbers(newdata) && is.null(dim(newdata))) {
    newdata <- t(newdata)
  } else if (!is.null(fitted$shape)) {
    newdata <- like_fitted_images(newdata, fitted$shape)
  }
  if (!is.null(fitted[["computed"]]) && length(dim(newdata)) == 2) {
    newdata <- add_computed(newdata, fitted$computed, "newdata")
  }
  if (is.data.frame(newdata)) without_other_columns(newdata, colnames(fitted$x)) else newdata
}

# Drops the columns that hold no numbers, unless they were fitted or the fit has no column names.
without_other_columns <- function(table, wanted) {
  if (is.null(wanted) || identical(names(table), wanted)) {
    return(table)
  }
  numbers <- holds_numbers(table)
  if (all(numbers)) {
    return(table)
  }
  kept <- numbers | make.names(identity_keys(names(table))) %in% make.names(identity_keys(wanted))
  # `[` would rename repeated columns.
  if (any(kept)) stats::setNames(as.data.frame(table)[kept], names(table)[kept]) else table
}

# New samples that go by position may still have the columns that the fit left out.
without_left_out <- function(x, fitted) {
  gone <- fitted[["left_out"]]
  unnamed <- is.null(colnames(x)) || is.null(colnames(fitted$x))
  whole <- length(gone) > 0 && ncol(x) == ncol(fitted$x) + length(gone)
  if (whole && (unnamed || identical(colnames(x)[-gone], colnames(fitted$x)))) {
    return(x[, -gone, drop = FALSE])
  }
  x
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
  # A table with the wrong columns must stay an error, so only similar proportions make an image.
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

# `x` with the `wanted` columns in their order, and NA in those that it lacks. It stays as it is if
# either side has no names.
match_columns <- function(x, wanted) {
  given <- colnames(x)
  at <- find_fitted(wanted, given, "The columns of `newdata`", advice = paste0(
    "Names repeat in ",
    locate("column", which(duplicated(wanted) | wanted %in% given[duplicated(given)]), wanted),
    ", so give just the fitted columns, in their order."
  ))
  if (is.null(at) || identical(given, wanted)) {
    return(x)
  }
  absent <- which(is.na(at))
  if (length(absent) == 0) {
    return(x[, at, drop = FALSE])
  }
  lacking <- paste0(locate("column", absent, wanted), ".", near_miss(wanted, given))
  turned <- mean(wanted %in% rownames(x)) > max(0.5, mean(!is.na(at)))
  if (length(absent) == length(wanted) || turned) {
    abort(
      "input", "`newdata` must have columns of the fitted data. It lacks ", lacking,
      if (turned) " Its rows have those names, so apply t() to it."
    )
  }
  most <- length(absent) > length(wanted) / 2
  (if (most) warn else inform)(
    "absent", "`newdata` lacks ", count_text(length(absent)), " of the ",
    count_text(length(wanted)), " fitted features, which count as missing: ", lacking,
    if (most) " The results rest on less than half of the features."
  )
  with_absent(x[, replace(at, absent, at[-absent][1]), drop = FALSE], absent, wanted)
}

# Whole columns of NA would fill a sparse matrix, so it gets them a block at a time, as a file does.
with_absent <- function(x, absent, names) {
  if (is.matrix(x) || is.data.frame(x)) {
    x[, absent] <- NA_real_
    return(`colnames<-`(x, names))
  }
  new_source(dim(x), list(rownames(x), names), matrix = as_source(x), absent = absent)
}

has_absent <- function(x) is_source(x) && !is.null(x[["absent"]])

read_with_absent <- function(source, rows) {
  inner <- source$matrix
  block <- if (is_source(inner)) read_block(inner, rows) else rows_in_memory(inner, rows)
  dimnames(block) <- list(NULL, NULL)
  if (!is_sparse(block)) {
    block[, source$absent] <- NA_real_
    return(block)
  }
  gaps <- as_sparse(matrix(NA_real_, length(rows), 1))
  take_columns(cbind(block, gaps), replace(seq_len(ncol(block)), source$absent, ncol(block) + 1L))
}
