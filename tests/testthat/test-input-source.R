skip_if_not_installed("HDF5Array")

cells <- cell_counts(size = 40, genes = 150, depth = 40)
dense <- simulated(size = 40)$x

on_disk <- function(x, file) HDF5Array::writeHDF5Array(x, file, "x")

test_that("data read in blocks gives the fit of the data in memory", {
  local_function("block_rows", function(x) 50L)
  files <- replicate(3, tempfile())
  withr::defer(unlink(files))
  tenx <- as_tenx(cells$x, files[3])
  forms <- list(
    list(dense, DelayedArray::DelayedArray(dense)), list(dense, on_disk(dense, files[1])),
    list(cells$x, on_disk(cells$x, files[2])), list(cells$x, DelayedArray::t(tenx))
  )
  for (form in forms) {
    fits <- lapply(form, deeplrr, 3, layers = 2)
    expect_identical(fits[[2]]$prepare, fits[[1]]$prepare)
    expect_identical(labels(fits[[2]]), labels(fits[[1]]))
    expect_equal(residuals(fits[[2]]), residuals(fits[[1]]), tolerance = 1e-4)
    expect_identical(predict(fits[[2]], form[[2]]), predict(fits[[1]], form[[1]]))
  }
})

test_that("a fit reads large data at most three times, and a prediction once", {
  local_small_limits()
  local_function("block_rows", function(x) 100L)
  read <- integer()
  usual <- read_block
  local_function("read_block", function(source, rows) {
    read <<- c(read, rows)
    usual(source, rows)
  })
  x <- simulated(size = 100)$x
  delayed <- DelayedArray::DelayedArray(x)
  stages <- stages_of(fit <- deeplrr(delayed, 3))
  expect_equal(range(tabulate(read)), 2:3)
  expect_identical(labels(fit), labels(deeplrr(x, 3)))
  for (stage in c("surveying the data, part 3 of 3", "reading samples", "projecting, part 2")) {
    expect_match(stages, stage, all = FALSE)
  }
  read <- integer()
  predict(fit, delayed)
  expect_equal(read, 1:300)
})

test_that("without its file a fit still labels, and says what is missing", {
  for (case in list(list(deeplrr, dense), list(deeplrr, cells$x), list(rpca_lrr, dense))) {
    file <- withr::local_tempfile()
    fit <- case[[1]](on_disk(case[[2]], file), 3)
    expected <- predict(fit, case[[2]])
    unlink(file)
    expect_length(labels(fit), 120)
    expect_output(print(summary(fit)), "120 samples")
    expect_identical(predict(fit, case[[2]]), expected)
    expect_equal(recluster(fit, 2)$k, 2)
    expect_refusal(residuals(fit), "file", basename(file))
  }
})

test_that("a sparse delayed matrix of any type is read as sparse", {
  for (x in list(sparse_copy(cells$x), sparse_copy(cells$x > 0))) {
    source <- as_source(DelayedArray::DelayedArray(x))
    expect_identical(read_rows(source, c(9, 2)), as_number_matrix(x, "x", TRUE)[c(9, 2), ])
  }
})

test_that("a BPCells matrix is read in blocks, and a lost folder is named", {
  local_function("block_rows", function(x) 50L)
  folder <- withr::local_tempdir()
  reads <- new.env()
  x <- local_iterable(cells$x, folder, reads)
  fit <- deeplrr(x, 3)
  expect_identical(labels(fit), labels(deeplrr(sparse_copy(cells$x), 3)))
  expect_identical(predict(fit, x), predict(fit, cells$x))
  expect_equal(max(reads$rows), 50)
  expect_equal(samples_of(x)$x, cells$x)
  unlink(folder, recursive = TRUE)
  expect_refusal(residuals(fit), "file", basename(folder))
})

test_that("a bad value in a later block is located", {
  local_function("block_rows", function(x) 50L)
  x <- DelayedArray::DelayedArray(replace(dense, cbind(110, 3), Inf))
  expect_refusal(deeplrr(x, 3), "input", "infinite.*row 110, column 3")
})

test_that("a BPCells matrix that is stored by feature is named, with the remedy", {
  x <- local_iterable(cells$x, withr::local_tempdir())
  attr(x, "transpose") <- FALSE
  expect_note(as_source(x), "storage_order", "transpose_storage_order")
  attr(x, "transpose") <- TRUE
  expect_silent(as_source(x))
})

test_that("a URL is not taken for a missing file", {
  local_function("delayed_files", function(x) "https://example.org/counts.h5")
  expect_identical(labels(deeplrr(DelayedArray::DelayedArray(dense), 3)), labels(deeplrr(dense, 3)))
})
