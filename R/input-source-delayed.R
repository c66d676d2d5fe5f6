# Some rows of a DelayedMatrix, through DelayedArray's own functions.

# All of `x` as a block.
read_delayed <- function(x) {
  dense <- function(...) {
    as_double_matrix(unname(DelayedArray::extract_array(x, list(NULL, NULL))), "x")
  }
  if (!DelayedArray::is_sparse(x)) {
    return(dense())
  }
  # Coercing `x` itself is twenty times as slow. DelayedArray 0.24 calls the sum of sparse matrices
  # sparse, but cannot read it so.
  whole <- DelayedArray::rowAutoGrid(x, nrow = nrow(x))
  block <- tryCatch(
    DelayedArray::blockApply(x, identity, grid = whole, as.sparse = TRUE, BPPARAM = NULL)[[1]],
    error = dense
  )
  `dimnames<-`(as_compact(as_sparse(from_foreign_sparse(block, "x")), "x"), list(NULL, NULL))
}

# Each block of samples would then cost the whole file.
is_stored_by_feature <- function(x) {
  isTRUE(DelayedArray::chunkdim(x)[1] == nrow(x)) && nrow(x) > block_rows(as_source(x))
}

# The copy that this session has made of `x`, as long as its files have not changed.
copy_by_sample <- local({
  copies <- list()
  function(x) {
    key <- list(x, file.info(source_files(x))[c("size", "mtime")])
    copy <- Find(function(copy) identical(copy$key, key) && all(file.exists(copy$files)), copies)
    if (is.null(copy)) {
      copy <- c(write_copy(x), list(key = key))
      copies <<- c(copies, list(copy))
    }
    copy
  }
})

# Reads `x` once, in strips of features, and adds the entries of each to a temporary file for each
# band of samples. A strip and a band are as large as a block.
write_copy <- function(x) {
  height <- block_rows(as_source(x))
  strips <- in_groups(seq_len(ncol(x)), max(1, floor(height / nrow(x) * ncol(x))))
  files <- tempfile(rep("band", ceiling(nrow(x) / height)))
  for (columns in strips) {
    strip <- as_sparse(read_delayed(x[, columns, drop = FALSE]))
    j <- rep(columns, diff(strip@p))
    band <- strip@i %/% height + 1L
    indices <- split(seq_along(band), factor(band, seq_along(files)))
    for (b in seq_along(files)) {
      at <- indices[[b]]
      append_to(files[b], list(i = strip@i[at] %% height + 1L, j = j[at], x = strip@x[at]))
    }
  }
  list(
    files = files, height = height, width = ncol(x), strips = length(strips),
    sparse = DelayedArray::is_sparse(x)
  )
}

append_to <- function(path, value) {
  connection <- file(path, "ab")
  on.exit(close(connection))
  serialize(value, connection, xdr = FALSE)
}

read_copy <- function(copy, rows) {
  bands <- (rows - 1L) %/% copy$height + 1L
  block <- bind_blocks(lapply(unique(bands), function(band) {
    rows_in_memory(read_band(copy, band), (rows[bands == band] - 1L) %% copy$height + 1L)
  }))
  if (copy$sparse) block else as_dense(block)
}

read_band <- function(copy, band) {
  connection <- file(copy$files[band], "rb")
  on.exit(close(connection))
  entries <- do.call(Map, c(list(c), lapply(seq_len(copy$strips), function(i) {
    unserialize(connection)
  })))
  Matrix::sparseMatrix(entries$i, entries$j, x = entries$x, dims = c(copy$height, copy$width))
}
