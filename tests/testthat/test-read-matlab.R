skip_if_not_installed("R.matlab")

x <- matrix(seq(0.5, 12, 0.5), 4)

saved <- function(..., frame = parent.frame()) {
  file <- withr::local_tempfile(fileext = ".mat", .local_envir = frame)
  R.matlab::writeMat(file, ...)
  file
}

test_that("the usual variables are found in either orientation", {
  files <- c(
    saved(fea = x, gnd = 4:1), saved(X = t(x), Y = 4:1), saved(faces = t(x), who = 4:1, n = 4),
    saved(X = x, Y = 4:1, extra = diag(2))
  )
  for (file in files) {
    expect_equal(read_matlab(file), list(x = x, labels = 4:1, shape = NULL))
  }
  expect_equal(read_matlab(saved(fea = x))$x, x)
  expect_equal(
    read_matlab(saved(X = array(t(x), c(2, 3, 4))))[c("x", "shape")], list(x = x, shape = 2:3)
  )
  expect_length(labels(deeplrr(files[2], 2)), 4)
})

test_that("8-bit pixels are scaled, unless told otherwise", {
  file <- saved(fea = 20 * x)
  expect_message(set <- read_matlab(file, shape = 2:3), "255")
  expect_equal(set$x, 20 * x / 255)
  expect_equal(read_matlab(file, divisor = 1)$x, 20 * x)
})

test_that("what is ambiguous is asked for by name", {
  file <- saved(train = x, test = 2 * x)
  expect_refusal(read_matlab(file), "file", "`train` or `test`.*data = ")
  expect_refusal(read_matlab(file, "test"), "file", "samples = ")
  expect_equal(read_matlab(file, "test", samples = "columns")$x, t(2 * x))
  expect_refusal(read_matlab(file, "other"), "file", "no variable `other`")
  expect_refusal(read_matlab(saved(X = x[, 1:4], Y = 1:4)), "file", "samples = ")
  expect_refusal(read_matlab(saved(X = x, a = 1:4, b = 1:4)), "file", "labels = ")
  expect_refusal(read_matlab(saved(X = x, Y = 1:5)), "file", "5 labels for 4")
  expect_refusal(read_matlab(saved(note = "text")), "file", "no numeric matrix")
})

test_that("a file that cannot be read names the cause", {
  file <- withr::local_tempfile(fileext = ".mat")
  expect_refusal(read_matlab(file), "file", "no file")
  writeLines("MATLAB 7.3 MAT-file, Platform: GLNXA64, HDF5 schema 1.00", file)
  expect_refusal(read_matlab(file), "file", "7.3.*-v7")
  writeLines("1,2,3,4,5,6,7,8,9,10,11,12", file)
  expect_refusal(read_matlab(file), "file", "not a MATLAB file")
  writeBin(readBin(saved(fea = x), "raw", 250), file)
  expect_refusal(read_matlab(file), "file", "Cannot read")
  expect_refusal(need_package("absent.package", "read"), "package", "install.packages")
})
