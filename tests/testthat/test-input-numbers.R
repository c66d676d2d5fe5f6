# 64-bit integers from their bytes in hexadecimal, as bit64 stores them.
integer64 <- function(hex) {
  bytes <- lapply(hex, function(one) strtoi(substring(one, seq(1, 15, 2), seq(2, 16, 2)), 16))
  values <- readBin(as.raw(unlist(bytes)), "double", length(hex), endian = "big")
  structure(values, class = "integer64")
}

test_that("integer64 gives its values without bit64", {
  values <- c(5, -1, -7, 2^31, -2^31, 2^53, 0, NA)
  stored <- integer64(c(
    "0000000000000005", "ffffffffffffffff", "fffffffffffffff9", "0000000080000000",
    "ffffffff80000000", "0020000000000000", "0000000000000000", "8000000000000000"
  ))
  table <- data.frame(a = 1:8)
  table$b <- stored
  expect_identical(samples_of(table)$x[, "b"], values)
  expect_identical(c(samples_of(~ I(2 * b), data = table)$x), 2 * values)
  expect_identical(samples_of(structure(stored, dim = c(4, 2)))$x, matrix(values, 4))
  expect_identical(c(samples_of(structure(stored, dim = c(4, 2, 1)))$x), values)
  expect_identical(c(samples_of(list(structure(stored, dim = c(4, 2))))$x), values)
})

test_that("every sparse class can be kept, as a dgCMatrix", {
  general <- Matrix::sparseMatrix(
    c(1, 3, 2), c(2, 3, 3), x = c(2, 3, 4), dims = c(3, 3), dimnames = list(1:3, 1:3)
  )
  forms <- list(
    general, methods::as(general, "TsparseMatrix"), methods::as(general, "RsparseMatrix"),
    general > 2, methods::as(general, "nMatrix"), Matrix::forceSymmetric(general),
    Matrix::triu(general), Matrix::Diagonal(3), methods::as(c(2L, 3L, 1L), "pMatrix")
  )
  for (form in forms) {
    kept <- samples_of(form, keep = TRUE)$x
    expect_s4_class(kept, "dgCMatrix")
    expect_equal(Matrix::as.matrix(kept), samples_of(form)$x)
  }
  expect_identical(samples_of(Matrix::Matrix(1:6, 2), keep = TRUE)$x, matrix(as.double(1:6), 2))
})

test_that("a delayed matrix can be kept, and is then not read", {
  skip_if_not_installed("DelayedArray")
  x <- matrix(1:60, 20)
  expect_identical(samples_of(DelayedArray::DelayedArray(x))$x, x + 0)
  # This would fill 8 TB.
  huge <- DelayedArray::ConstantArray(c(1e6, 1e6), 1)
  expect_identical(screen_table(samples_of(huge, keep = TRUE))$x, huge)
  text <- DelayedArray::DelayedArray(matrix("a", 2, 2))
  expect_refusal(samples_of(text, keep = TRUE), "input", "type character")
})

test_that("a raster is refused with a call that gives its numbers", {
  colours <- array(0:23 / 255, c(2, 4, 3))
  x <- grDevices::as.raster(colours)
  expect_refusal(denoise(x), "input", "is a raster")
  advice <- sub(".*as in (.*)\\.$", "\\1", tryCatch(deeplrr(x), error = conditionMessage))
  expect_equal(eval(str2lang(advice)), colours)
})
