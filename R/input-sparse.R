# Other packages' sparse matrices in memory, as Matrix's. Their documented parts are read directly,
# since their own conversions go through a dense matrix or need their package attached.

# Anything else comes back as it is.
from_foreign_sparse <- function(x, arg) {
  if (inherits(x, "simple_triplet_matrix")) {
    x <- unclass(x)
    return(new_sparse(x$v, c(x$nrow, x$ncol), arg, i = x$i, j = x$j, dimnames = x$dimnames))
  }
  if (!isS4(x)) {
    x
  } else if (inherits(x, c("SVT_SparseMatrix", "COO_SparseMatrix"))) {
    entries <- methods::as(x, "COO_SparseMatrix")
    at <- entries@nzcoo
    new_sparse(entries@nzdata, dim(x), arg, i = at[, 1], j = at[, 2], dimnames = dimnames(x))
  } else if (inherits(x, "spam")) {
    new_sparse(x@entries, x@dimension, arg, j = x@colindices, p = x@rowpointers - 1)
  } else if (inherits(x, "matrix.csr")) {
    new_sparse(x@ra, x@dimension, arg, j = x@ja, p = x@ia - 1)
  } else if (inherits(x, "matrix.csc")) {
    new_sparse(x@ra, x@dimension, arg, i = x@ja, p = x@ia - 1)
  } else if (inherits(x, "matrix.coo")) {
    new_sparse(x@ra, x@dimension, arg, i = x@ia, j = x@ja)
  } else {
    x
  }
}

new_sparse <- function(values, size, arg, ..., dimnames = NULL) {
  if (!is_numbers(values)) {
    refuse_type(typeof(values), arg)
  }
  Matrix::sparseMatrix(
    ..., x = as.double(values), dims = size, dimnames = dimnames %||% list(NULL, NULL)
  )
}
