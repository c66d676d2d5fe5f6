# The numbers of any data, as one vector, and the way back. Nothing here knows what they mean.

# A list of the `values`, their `index`, which is the plain layout of the data filled with indices
# into `values`, and two functions of a vector like `values`: `write()` gives the data with those
# values, and `mask()` its plain layout. `shape` and `alpha` are there if the wrapping tells them.
open_values <- function(x, assay, arg) {
  wrapping <- unwrap(x, assay, arg)
  x <- wrapping$x
  values <- numbers_of(x)
  list(
    x = x, values = values, index = laid_out(x, seq_along(values)), shape = wrapping$shape,
    alpha = wrapping$alpha,
    write = function(new) wrapping$close(with_numbers(x, new, values)),
    mask = function(marks) wrapping$close_mask(laid_out(x, marks))
  )
}

# A column of numbers that are all missing is read as logical.
number_columns <- function(table) {
  which(vapply(table, function(column) {
    is.numeric(column) || (is.logical(column) && all(is.na(column)))
  }, logical(1)))
}

numbers_of <- function(x) {
  if (is.list(x)) {
    parts <- if (is.data.frame(x)) unclass(x)[number_columns(x)] else x
    return(as.double(unlist(lapply(parts, numbers_of), use.names = FALSE)))
  }
  if (is_numbers(x)) as.double(unclass(without_integer64(x)))
}

# Splits `values` into consecutive runs, each as long as one of the `parts` has numbers.
in_runs <- function(values, parts) {
  counts <- vapply(parts, function(part) length(numbers_of(part)), double(1), USE.NAMES = FALSE)
  Map(function(end, count) values[end - count + seq_len(count)], cumsum(counts), counts)
}

# A list stays a list, and a data frame becomes the matrix of its numbers.
laid_out <- function(x, values) {
  if (is.data.frame(x)) {
    columns <- unclass(x)[number_columns(x)]
    names <- rep(names(columns), vapply(columns, NCOL, integer(1)))
    return(matrix(values, nrow(x), length(names), dimnames = list(own_rows(x), names)))
  }
  if (is.list(x)) {
    return(Map(laid_out, x, in_runs(values, x)))
  }
  if (is_numbers(x)) with_layout_of(values, x) else values
}

with_layout_of <- function(values, x) {
  kept <- attributes(x)
  `attributes<-`(values, kept[names(kept) %in% c("dim", "dimnames", "names")])
}

# Whatever has not changed keeps its type, and bytes stay bytes.
with_numbers <- function(x, new, old) {
  if (identical(new, old)) {
    return(x)
  }
  if (is.list(x)) {
    # Without the class, since a data frame copies all its columns for each that is assigned.
    parts <- unclass(x)
    used <- if (is.data.frame(x)) number_columns(x) else seq_along(parts)
    own <- parts[used]
    parts[used] <- Map(with_numbers, own, in_runs(new, own), in_runs(old, own))
    return(`oldClass<-`(parts, oldClass(x)))
  }
  if (inherits(x, "integer64")) {
    return(with_layout_of(new, x))
  }
  `attributes<-`(if (is.raw(x)) as_bytes(new) else new, attributes(x))
}

as_bytes <- function(values) as.raw(pmin(pmax(round(values), 0), 255))

# `x` is an array, a data frame or a list of those. close() wraps one like it again.
wrapped <- function(x, close = identity, close_mask = identity, shape = NULL, alpha = NULL) {
  list(x = x, close = close, close_mask = close_mask, shape = shape, alpha = alpha)
}

unwrap <- function(x, assay, arg) {
  load_class(x, arg)
  if (is_container(x)) {
    return(unwrap_container(x, assay, arg))
  }
  if (!is.null(assay)) {
    abort("argument", "`assay` applies only if `", arg, "` is a Bioconductor object.")
  }
  if (is_feature_blocks(x) || inherits(x, "formula")) {
    refuse_argument(x, arg, "one table, array or list of samples")
  }
  if (is_path(x)) {
    x <- read_path(x, arg, colour = NA)
  }
  if (holds_pictures(x)) {
    unwrap_pictures(x)
  } else if (is_data_set(x)) {
    unwrap_data_set(x, arg)
  } else if (is_plain_data(x)) {
    wrapped(x)
  } else {
    unwrap_foreign(x, arg)
  }
}

is_plain_data <- function(x) {
  plain <- is.data.frame(x) || is_listing(x) || (is_numbers(x) && !isS4(x))
  plain && !inherits(x, "simple_triplet_matrix")
}

unwrap_data_set <- function(set, arg) {
  inner <- unwrap(set[["x"]], NULL, arg)
  close <- function(x) replace(set, "x", list(inner$close(x)))
  wrapped(inner$x, close, inner$close_mask, check_data_shape(set[["shape"]]), inner$alpha)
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

unwrap_foreign <- function(x, arg) {
  samples <- dense_samples(x, arg)$x
  turn <- if (identical(dim(x), dim(samples)) && !inherits(x, "TermDocumentMatrix")) identity else t
  close <- function(values) if (identical(values, samples)) x else like_matrix(turn(values), x)
  wrapped(samples, close, turn)
}

unwrap_container <- function(x, assay, arg) {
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
  turn <- function(values) structure(t(values), dimnames = dimnames(x))
  close <- function(values) {
    if (identical(values, data$x)) {
      return(x)
    }
    original <- SummarizedExperiment::assay(x, name)
    SummarizedExperiment::`assay<-`(x, name, value = like_matrix(turn(values), original))
  }
  wrapped(data$x, close, turn, NA_integer_)
}
