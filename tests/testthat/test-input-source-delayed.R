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
      part <- source_part(as_source(form), rows)
      expect_identical(as_dense(read_block(part, seq_along(rows))), wanted[rows, , drop = FALSE])
    }
  }
})

test_that("a part holds nothing that grows with the file", {
  sizes <- lapply(c(300, 3000), function(count) {
    x <- tenx_cells(count, withr::local_tempfile())
    vapply(operations, function(operation) {
      length(serialize(source_part(as_source(operation(x)), c(3L, 50:60, 290L)), NULL))
    }, 1)
  })
  expect_lt(max(sizes[[2]] - sizes[[1]]), 100)
})

test_that("parts of joined tables and of absent columns hold their rows", {
  x <- as_source(tenx_cells(300, withr::local_tempfile()))
  places <- list(a = 300:1, b = c(rep(NA, 290), 10:1))
  sources <- list(
    joined_source(list(a = x, b = matrix(1:20 + 0, 10)), places, NULL),
    with_absent(open_source(x), 3L, colnames(x))
  )
  for (source in sources) {
    for (rows in list(2:9, c(4L, 295L, 297L))) {
      part <- source_part(source, rows)
      expect_identical(read_block(part, seq_along(rows)), read_block(source, rows))
      expect_lt(length(serialize(part, NULL)), 4000)
    }
  }
})
