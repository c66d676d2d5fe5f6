# From the ways in which R stores a matrix of numbers to the three that the package reads.

is_sparse <- function(x) inherits(x, "sparseMatrix")

# BPCells' matrices, which are always sparse.
is_iterable <- function(x) inherits(x, "IterableMatrix")

is_delayed <- function(x) inherits(x, "DelayedMatrix") || is_iterable(x)

is_compact <- function(x) is_sparse(x) || is_delayed(x)

as_number_matrix <- function(x, arg, keep) {
  if (keep && is_compact(x)) {
    return(as_compact(x, arg))
  }
  if (is.data.frame(x)) table_to_matrix(x, arg) else as_double_matrix(x, arg)
}

as_compact <- function(x, arg) {
  if (is_sparse(x)) {
    # The last step leaves a subclass, such as quanteda's, and its methods behind.
    return(Reduce(methods::as, c("CsparseMatrix", "generalMatrix", "dMatrix", "dgCMatrix"), x))
  }
  type <- if (is_iterable(x)) "double" else DelayedArray::type(x)
  if (is_numbers(vector(type))) x else refuse_type(type, arg)
}

as_double_matrix <- function(x, arg) {
  if (isS4(x)) {
    x <- Matrix::as.matrix(if (is_iterable(x)) methods::as(x, "dgCMatrix") else x)
  }
  if (inherits(x, "raster")) {
    abort(
      "input", "`", arg, "` is a raster, which holds colours as text. Give the numbers, as in ",
      "array(t(col2rgb(as.matrix(", arg, "))) / 255, c(dim(", arg, "), 3))."
    )
  }
  if (is.character(x)) {
    table <- stats::setNames(as.data.frame(unclass(x)), colnames(x))
    refuse_text(table, seq_len(ncol(x)), arg)
  }
  if (!is_numbers(x)) {
    refuse_type(if (is.object(x)) class(x)[1] else typeof(x), arg)
  }
  if (is.double(x) && !is.object(x)) {
    return(x)
  }
  `attributes<-`(as_doubles(x), list(dim = dim(x), dimnames = dimnames(x)))
}

refuse_type <- function(type, arg) {
  abort("input", "`", arg, "` must hold real numbers, not values of type ", type, ".")
}

as_doubles <- function(values) as.double(without_integer64(values))

# bit64 keeps 64-bit integers in the bytes of doubles, so that as.double() is right only while that
# package is loaded. Its NA is the most negative integer.
without_integer64 <- function(values) {
  if (!inherits(values, "integer64")) {
    return(values)
  }
  values <- unclass(values)
  bytes <- writeBin(as.vector(values), raw(), endian = "little")
  halves <- as.double(readBin(bytes, "integer", 2 * length(values), endian = "little"))
  halves <- matrix(replace(halves, is.na(halves), -2^31), 2)
  values[] <- 2^32 * halves[2, ] + halves[1, ] %% 2^32
  replace(values, halves[2, ] == -2^31 & halves[1, ] == 0, NA)
}
