skip_if_not_installed("HDF5Array")

# Named cells in rows, of which the seventh is empty.
tenx_cells <- function(count, file) {
  values <- withr::with_seed(1, matrix(stats::rpois(count * 12, 0.7), count))
  values[7, ] <- 0L
  x <- DelayedArray::t(as_tenx(values, file))
  dimnames(x) <- list(paste0("cell", seq_len(count)), letters[1:12])
  x
}

operations <- list(
  identity, log1p, function(x) round(2 * x + 0.26, 1), function(x) x > 1,
  function(x) x / seq_len(nrow(x)), function(x) x[rev(seq_len(nrow(x))), c(5, 2, 9)],
  function(x) x[rep(seq_len(nrow(x)), each = 2), ], function(x) x + sqrt(x),
  function(x) DelayedArray::rbind(x[1:9, ], x, x), function(x) DelayedArray::cbind(x, 2 * x)
)

test_that("any rows of any delayed operation are those that DelayedArray gives", {
  x <- tenx_cells(300, withr::local_tempfile())
  values <- as.matrix(x)
  seeds <- list(
    x, DelayedArray::DelayedArray(values), DelayedArray::DelayedArray(sparse_copy(values)),
    HDF5Array::writeHDF5Array(values, withr::local_tempfile(), "x"),
    as_tenx(t(values), withr::local_tempfile())
  )
  patched <- x + 1L
  patched[8, 2] <- 9L
  forms <- c(lapply(operations, function(operation) operation(x)), seeds, patched)
  for (form in forms) {
    wanted <- unname(as.matrix(form)) + 0
    for (rows in list(1:300, 7L, c(2L, 7L, 8L, 299L), c(5:20, 23:40))) {
      expect_identical(as_dense(read_block(as_source(form), rows)), wanted[rows, , drop = FALSE])
    }
  }
})

test_that("a matrix that is stored by feature is read once, until its file changes", {
  local_function("block_rows", function(x) 70L)
  values <- withr::with_seed(1, matrix(stats::rpois(3600, 0.7), 300))
  files <- c(withr::local_tempfile(), withr::local_tempfile())
  dense <- HDF5Array::writeHDF5Array(replace(values, 5, NA), files[2], "x", chunkdim = c(300, 1))
  copies <- 0
  write <- write_copy
  local_function("write_copy", function(x) {
    copies <<- copies + 1
    write(x)
  })
  for (x in list(log1p(as_tenx(t(values), files[1])), dense)) {
    for (rows in list(1:300, 70L, c(2L, 71L, 299L))) {
      block <- read_rows(as_source(x), rows)
      expect_identical(is_sparse(block), DelayedArray::is_sparse(x))
      expect_equal(unname(as_dense(block)), as.matrix(x)[rows, , drop = FALSE])
    }
  }
  expect_equal(copies, 2)
  rhdf5::h5write(values + 1L, files[2], "x")
  Sys.setFileTime(files[2], Sys.time() + 10)
  expect_equal(read_block(as_source(dense), 1:9), values[1:9, ] + 1)
})
