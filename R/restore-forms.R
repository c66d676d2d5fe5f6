# The forms that denoise() takes. Each opens into a list of:
#
# * `x`, a matrix of doubles with samples in rows;
# * `shape`, if the form says what it is, and `channels` for series;
# * `padding`, the entries of `x` after the end of a series, if any;
# * `close(values, plain)`, which gives a matrix like `x` the form of the data. With `plain`, as for
#   a mask, it keeps the values' type, and leaves out whatever was not restored.

open_form <- function(x, shape, assay, arg) {
  load_class(x, arg)
  if (is_container(x)) {
    return(container_form(x, assay, arg))
  }
  if (!is.null(assay)) {
    abort("argument", "`assay` applies only if `", arg, "` is a Bioconductor object.")
  }
  if (is_path(x)) {
    x <- read_path(x, arg)
  }
  if (is_feature_blocks(x) || inherits(x, "formula")) {
    refuse_argument(x, arg, "one table, array or list of samples")
  }
  if (is_data_set(x)) {
    data_set_form(x, shape, arg)
  } else if (is.data.frame(x)) {
    table_form(x, arg)
  } else if (is_listing(x)) {
    list_form(x, shape, arg)
  } else if (is_numbers(x) && !isS4(x)) {
    array_form(x, shape, arg)
  } else {
    foreign_form(x, arg)
  }
}

# `values` with the attributes of `original`. Bytes stay bytes.
shaped_as <- function(values, original, plain) {
  if (is.raw(original) && !plain) {
    values <- as.raw(round(values))
  }
  kept <- attributes(original)
  if (plain || inherits(original, "integer64")) {
    kept <- kept[intersect(names(kept), c("dim", "dimnames", "names"))]
  }
  attributes(values) <- kept
  values
}

array_form <- function(x, shape, arg) {
  size <- dim(x) %||% length(x)
  one <- is_one_sample(unname(size), shape)
  if (!one && length(size) == 2 && !is_time_series(x)) {
    close <- function(values, plain) shaped_as(values, x, plain)
    return(list(x = as_double_matrix(x, arg), close = close))
  }
  # In every other array the last dimension counts the samples.
  form <- if (one) list(shape = own_shape(x)) else sample_layout(x, shape, arg)
  form$x <- t(matrix(as_doubles(unclass_series(x)), ncol = if (one) 1 else size[length(size)]))
  rownames(form$x) <- if (!one) dimnames(x)[[length(size)]]
  form$close <- function(values, plain) shaped_as(t(values), x, plain)
  form
}

# Three planes without a shape are the colours of one image, as readers of image files give it.
is_one_sample <- function(size, shape) {
  length(size) == 1 || identical(size, shape) || (is.null(shape) && identical(size[-(1:2)], 3L))
}

own_shape <- function(x) if (is_time_series(x)) NROW(x) else if (length(dim(x)) > 1) unname(dim(x))

unclass_series <- function(x) if (is_time_series(x)) c(unclass(x)) else x

sample_layout <- function(x, shape, arg) {
  size <- unname(dim(x))
  if (length(size) == 2) {
    return(list(shape = size[1]))
  }
  if (length(size) == 3 && is_series(shape)) {
    return(list(shape = size[1], channels = size[2]))
  }
  if (length(size) > 4) {
    sample_dims(x, arg)
  }
  list(shape = check_data_shape(size[-length(size)]))
}

# Columns that are not numbers are passed through.
table_form <- function(x, arg) {
  # A column of numbers that has lost them all is read as logical.
  holds_numbers <- function(column) is.numeric(column) || (is.logical(column) && all(is.na(column)))
  used <- which(vapply(x, holds_numbers, logical(1)))
  if (length(used) == 0) {
    abort("input", "`", arg, "` has no numeric columns to restore.")
  }
  columns <- unclass(x)[used]
  owner <- rep(seq_along(used), vapply(columns, NCOL, integer(1)))
  values <- matrix(unlist(lapply(columns, as_doubles), use.names = FALSE), nrow(x), length(owner))
  dimnames(values) <- list(if (.row_names_info(x) > 0) rownames(x), names(columns)[owner])
  close <- function(restored, plain) {
    if (plain) {
      return(structure(restored, dimnames = dimnames(values)))
    }
    changed <- colSums(is.na(values) != is.na(restored) | restored != values, na.rm = TRUE) > 0
    for (i in unique(owner[changed])) {
      x[[used[i]]] <- shaped_as(restored[, owner == i], columns[[i]], FALSE)
    }
    x
  }
  list(x = values, close = close)
}

list_form <- function(x, shape, arg) {
  if (length(x) == 0) {
    abort("input", "`", arg, "` is an empty list.")
  }
  if (is_series_list(x, is_series(shape))) {
    return(series_list_form(x, arg))
  }
  form <- flatten_images(stack_images(x, arg))
  form$close <- function(values, plain) {
    x[] <- lapply(seq_along(x), function(i) shaped_as(values[i, ], x[[i]], plain))
    x
  }
  form
}

series_list_form <- function(x, arg) {
  held <- pad_series(x, arg)
  longest <- ncol(held$x) %/% held$channels
  padding <- outer(vapply(x, NROW, double(1)), rep(seq_len(longest), held$channels), "<")
  close <- function(values, plain) {
    x[] <- lapply(seq_along(x), function(i) {
      own <- values[i, !padding[i, ]]
      if (!is.data.frame(x[[i]])) {
        return(shaped_as(own, x[[i]], plain))
      }
      table_form(x[[i]], arg)$close(matrix(own, nrow(x[[i]])), plain)
    })
    x
  }
  list(x = held$x, shape = longest, channels = held$channels, padding = padding, close = close)
}

data_set_form <- function(x, shape, arg) {
  inner <- open_form(x[["x"]], shape, NULL, arg)
  form <- inner
  form$shape <- inner$shape %||% check_data_shape(x[["shape"]])
  form$close <- function(values, plain) {
    closed <- inner$close(values, plain)
    if (plain) closed else replace(x, "x", list(closed))
  }
  form
}

dense_samples <- function(x, arg, assay = NULL) {
  check_size <- function(size) check_restore_memory(size, arg)
  as_samples(x, arg, check_size, assay = assay)
}

# A matrix of package Matrix keeps its kind, sparse or dense. Any other becomes a plain one.
like_matrix <- function(values, original) {
  if (!methods::is(original, "Matrix")) {
    return(values)
  }
  values <- methods::as(Matrix::Matrix(values, sparse = FALSE, doDiag = FALSE), "generalMatrix")
  kinds <- c("CsparseMatrix", "RsparseMatrix", "TsparseMatrix")
  kind <- Find(function(kind) methods::is(original, kind), kinds)
  if (is.null(kind)) values else methods::as(values, kind)
}

foreign_form <- function(x, arg) {
  data <- dense_samples(x, arg)
  turn <- if (identical(dim(x), dim(data$x)) && !inherits(x, "TermDocumentMatrix")) identity else t
  close <- function(values, plain) {
    values <- turn(structure(values, dimnames = dimnames(data$x)))
    if (plain) values else like_matrix(values, x)
  }
  list(x = data$x, close = close)
}

container_form <- function(x, assay, arg) {
  if (!methods::is(x, "SummarizedExperiment") || length(assay) > 1) {
    abort(
      "input", "Of objects, only one assay of a SummarizedExperiment can be given back restored. ",
      "Take the matrix out of `", arg, "`, with samples in rows."
    )
  }
  data <- dense_samples(x, arg, assay)
  name <- data$assay %||% 1L
  if (!is.null(assay) && !assay %in% SummarizedExperiment::assayNames(x)) {
    refuse_argument(assay, "assay", paste0("one of the assays of `", arg, "` itself"))
  }
  close <- function(values, plain) {
    values <- structure(t(values), dimnames = dimnames(x))
    if (plain) {
      return(values)
    }
    original <- SummarizedExperiment::assay(x, name)
    SummarizedExperiment::`assay<-`(x, name, value = like_matrix(values, original))
  }
  list(x = data$x, shape = NA_integer_, close = close)
}
