# Some rows or columns of samples that are in memory, dense or as a dgCMatrix.

# The core is several times as quick as `[`, most of all for sparse rows.
rows_in_memory <- function(x, rows, engine = quiet_engine(1)) {
  if (length(rows) == nrow(x) && !is.unsorted(rows, strictly = TRUE)) {
    return(x)
  }
  plain <- inherits(x, "dgCMatrix") || (!is.object(x) && is.double(x))
  # Versions of Matrix differ in the names of no rows.
  if (!plain || length(rows) == 0) {
    return(x[rows, , drop = FALSE])
  }
  names <- if (!is.null(dimnames(x))) replace(dimnames(x), 1, list(rownames(x)[rows]))
  taken <- cpp_take_rows(x, rows, names, engine)
  if (!is_sparse(x)) {
    return(taken)
  }
  from_slots(c(taken, list(Dim = c(length(rows), ncol(x)), Dimnames = names)))
}

# A dgCMatrix. new() would check every value again. A NULL leaves its slot as it is.
from_slots <- function(slots) {
  x <- methods::new("dgCMatrix")
  for (name in names(Filter(Negate(is.null), slots))) {
    methods::slot(x, name, check = FALSE) <- slots[[name]]
  }
  x
}

# Without their names. Matrix's own `[` takes time for every stored value, even for one column.
take_columns <- function(block, columns) {
  if (!is_sparse(block)) {
    return(unname(block[, columns, drop = FALSE]))
  }
  counts <- block@p[columns + 1] - block@p[columns]
  at <- sequence(counts, block@p[columns] + 1L)
  size <- c(nrow(block), length(columns))
  from_slots(list(i = block@i[at], p = c(0L, cumsum(counts)), x = block@x[at], Dim = size))
}
