skip_if_not_installed("R.matlab")

x <- matrix(seq(0.5, 12, 0.5), 4)
classes <- c(2, 1, 1, 2)

saved <- function(..., frame = parent.frame()) {
  file <- withr::local_tempfile(fileext = ".mat", .local_envir = frame)
  R.matlab::writeMat(file, ...)
  file
}

test_that("the usual variables are found in either orientation", {
  files <- c(
    saved(fea = x, gnd = 4:1), saved(X = t(x), Y = 4:1), saved(X = x, Y = 4:1, extra = diag(2))
  )
  for (file in files) {
    expect_equal(unclass(read_matlab(file)), list(x = x, labels = 4:1, shape = NULL))
  }
  expect_message(set <- read_matlab(saved(faces = t(x), who = classes, n = 4)), "`who`")
  expect_equal(unclass(set), list(x = x, labels = classes, shape = NULL))
  expect_output(print(set), "4 samples of 6 features.*2 classes")
  expect_equal(quietly(read_matlab(saved(faces = t(x), who = 4:1)))$labels, 4:1)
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
  expect_refusal(read_matlab(saved(X = x, a = classes, b = classes)), "file", "labels = ")
  expect_refusal(read_matlab(saved(X = x, Y = 1:5)), "file", "5 labels for 4")
  expect_refusal(read_matlab(saved(note = "text")), "file", "no numeric matrix")
})

test_that("a file that cannot be read names the cause", {
  file <- withr::local_tempfile(fileext = ".mat")
  expect_refusal(read_matlab(file), "file", "no file")
  writeLines("MATLAB 7.3 MAT-file, Platform: GLNXA64, HDF5 schema 1.00", file)
  expect_error(read_matlab(file), "7.3", class = "deeplrr_error")
  writeLines("# Created by Octave 7.3.0", file)
  expect_refusal(read_matlab(file), "file", "Octave.*-v7")
  writeLines("1,2,3,4,5,6,7,8,9,10,11,12", file)
  expect_refusal(read_matlab(file), "file", "not a MATLAB file")
  writeBin(readBin(saved(fea = x), "raw", 250), file)
  expect_refusal(read_matlab(file), "file", "Cannot read")
  expect_refusal(need_package("absent.package", "read"), "package", "install.packages")
})

test_that("an axis is never labels, and marks the features", {
  spectra <- matrix(sin(1:2400), 60)
  axes <- list(
    wavelength = seq(400.5, 790.5, 10), nm = 401:440, cm = 40:1 * 100, t = 1:40,
    y = seq(0, 1, length.out = 40), rounded = round(1:40 * 0.9)
  )
  for (name in names(axes)) {
    for (stored in list(spectra, t(spectra))) {
      file <- do.call(saved, c(list(X = stored, id = 1:60), axes[name]))
      expect_message(set <- read_matlab(file), paste0(name, "` as the axis"))
      expect_equal(unclass(set), list(x = spectra, labels = NULL, shape = NULL))
    }
    expect_null(read_matlab(file, samples = "rows")$labels)
  }
  file <- saved(X = spectra, wavelength = axes$nm, kind = rep(1:2, 30))
  expect_equal(quietly(read_matlab(file))$labels, rep(1:2, 30))
  expect_equal(read_matlab(saved(X = spectra, mask = rep(0:1, 20)), samples = "rows")$x, spectra)
  expect_refusal(read_matlab(saved(X = spectra, id = 1:60)), "file", "samples = ")
})

test_that("arrays are read with their samples first or last", {
  grey <- array(sin(1:140), c(5, 7, 4))
  rgb <- array(sin(1:420), c(5, 7, 3, 4))
  check <- function(stored, images, ...) {
    set <- read_matlab(saved(X = stored, Y = classes), ...)
    expect_equal(set[c("x", "shape")], samples_of(images))
  }
  check(aperm(grey, c(3, 1, 2)), grey)
  check(array(grey, c(5, 7, 1, 4)), grey)
  check(array(aperm(grey, c(3, 1, 2)), c(4, 1, 5, 7)), grey)
  check(rgb, rgb, samples = "columns")
  check(aperm(rgb, c(4, 1, 2, 3)), rgb)
  check(aperm(rgb, c(4, 3, 1, 2)), rgb)
  file <- saved(X = array(sin(1:2400), c(60, 8, 5)))
  expect_equal(read_matlab(file, samples = "rows")$x, matrix(sin(1:2400), 60))
  expect_message(read_matlab(file), "If it is 60 images")
})

test_that("tracked points become trajectories", {
  tracks <- array(1, c(3, 4, 3))
  tracks[1, , ] <- x[, c(1, 3, 5)]
  tracks[2, , ] <- x[, c(2, 4, 6)]
  set <- read_matlab(saved(x = tracks, y = 2 * tracks, K = diag(3), s = classes, frames = 3))
  expect_equal(unclass(set), list(x = x, labels = classes, shape = NULL))
  expect_equal(read_matlab(saved(x = tracks))$x, x)
})

test_that("one-hot labels are read, and other label matrices are reported", {
  hot <- diag(2)[classes, ]
  for (stored in list(hot, t(hot), 2 * hot - 1)) {
    expect_equal(read_matlab(saved(faces = t(x), Y = stored))$labels, classes)
  }
  expect_equal(from_one_hot(Matrix::Matrix(hot, sparse = TRUE)), classes)
  expect_message(read_matlab(saved(fea = x, Y = cbind(hot, 1))), "not one-hot")
})

# R.matlab writes no cells, wide integers or compression.
element <- function(type, data) c(int_bytes(c(type, length(data))), data, raw(-length(data) %% 8))
mat_array <- function(class, size, data, name = "") {
  element(14, c(
    element(6, int_bytes(c(class, 0))), element(5, int_bytes(size)), element(1, charToRaw(name)),
    data
  ))
}
mat_double <- function(x, name = "") {
  bytes <- writeBin(as.double(x), raw(), endian = "little")
  mat_array(6, dim(as.matrix(x)), element(9, bytes), name)
}
mat_text <- function(text) {
  mat_array(4, c(1, nchar(text)), element(4, int_bytes(utf8ToInt(text), 2)))
}
mat_cell <- function(items, name) mat_array(1, c(length(items), 1), unlist(items), name)
zipped <- function(bytes) {
  bytes <- memCompress(bytes, "gzip")
  c(int_bytes(c(15, length(bytes))), bytes)
}
read_elements <- function(bytes, ...) {
  file <- withr::local_tempfile(fileext = ".mat")
  header <- c(charToRaw(sprintf("%-124s", "MATLAB 5.0 MAT-file")), as.raw(0:1), charToRaw("IM"))
  writeBin(c(header, bytes), file)
  read_matlab(file, ...)
}
words <- c("cat", "dog", "dog", "cat")
text_labels <- mat_cell(lapply(words, mat_text), "labels")

test_that("structs and cells are opened", {
  set <- read_matlab(saved(set = list(X = t(x), Y = classes)))
  expect_equal(set[1:2], list(x = x, labels = classes))
  file <- saved(train = list(X = x, Y = 1:4), test = list(X = 2 * x, Y = classes))
  expect_refusal(read_matlab(file), "file", "`train.X` or `test.X`")
  expect_equal(read_matlab(file, "test.X")[1:2], list(x = 2 * x, labels = classes))
  set <- read_elements(c(zipped(mat_cell(list(mat_double(t(x))), "X")), zipped(text_labels)))
  expect_equal(set[1:2], list(x = x, labels = words))
  views <- c(mat_cell(list(mat_double(x), mat_double(2 * x)), "X"), text_labels)
  expect_refusal(read_elements(views), "file", "X\\{1\\}` or `X\\{2\\}")
  expect_equal(read_elements(views, "X{2}")$x, 2 * x)
  images <- lapply(1:10, "+", x)
  set <- read_elements(mat_cell(lapply(images, mat_double), "images"))
  expect_equal(set[c("x", "shape")], samples_of(images))
  set <- read_elements(mat_cell(lapply(1:10, function(i) mat_double(i + 1:3)), "X"))
  expect_equal(set$x, outer(1:10, 1:3, "+"))
})

test_that("wide integers keep their values", {
  stored <- function(class, type, halves) {
    c(read_elements(mat_array(class, c(2, 2), element(type, int_bytes(halves)), "fea"))$x)
  }
  unsigned <- c(3e9 - 2^32, NA, -1, 7)
  expect_identical(stored(13, 6, unsigned), c(3e9, 2^31, 2^32 - 1, 7))
  expect_identical(stored(6, 6, unsigned), c(3e9, 2^31, 2^32 - 1, 7))
  expect_identical(stored(12, 5, c(NA, -1, 0, 7)), c(-2^31, -1, 0, 7))
  expect_identical(stored(14, 12, c(1, 2, -5, -1, 0, -2, 7, 0)), c(2^33 + 1, -5, -2^33, 7))
  expect_identical(stored(15, 13, c(1, 2, 0, NA, 0, 0, 7, 0)), c(2^33 + 1, 2^63, 0, 7))
})

test_that("an object is skipped by name", {
  names <- lapply(c("Y", "MCOS", "categorical"), function(text) element(1, charToRaw(text)))
  object <- element(14, c(element(6, int_bytes(c(17, 0))), unlist(names), mat_double(1:6)))
  expect_message(set <- read_elements(c(object, mat_double(x, "fea"))), "objects.*`Y`")
  expect_equal(set$x, x)
})

mat_sparse <- function(flags, size, rows, starts, values, name = "") {
  values <- lapply(values, function(part) element(9, writeBin(part, raw(), endian = "little")))
  element(14, c(
    element(6, int_bytes(c(flags, max(1, length(rows))))), element(5, int_bytes(size)),
    element(1, charToRaw(name)), element(5, int_bytes(rows)), element(5, int_bytes(starts)),
    unlist(values)
  ))
}

test_that("variables of no use do not stand in the way, in a cell either", {
  useless <- list(
    mat_sparse(2048 + 5, c(2, 2), 0:1, 0:2, list(c(1, 2), c(3, 4)), "complex"),
    mat_sparse(5, c(0, 0), integer(), 0, list(double()), "empty"),
    mat_sparse(5, c(2, 2), 0, c(0, 0, 0), list(0), "zeros"),
    mat_sparse(5, c(2, 2), integer(), c(0, 0, 0), list(double()), "none"),
    mat_array(6, c(0, 3), element(9, raw()), "nothing"), element(14, raw())
  )
  data <- c(mat_double(x, "faces"), text_labels)
  for (other in useless) {
    for (stored in list(other, zipped(other), mat_cell(list(other, mat_text("a")), "notes"))) {
      expect_equal(read_elements(c(stored, data))[1:2], list(x = x, labels = words))
    }
  }
  sparse <- mat_sparse(5, c(2, 2), 1:0, 0:2, list(c(5, 7)), "fea")
  expect_equal(read_elements(sparse)$x, rbind(c(0, 7), c(5, 0)))
})

test_that("once the data is known, other matrices are not converted", {
  large <- zipped(mat_double(matrix(0, 500, 500), "large"))
  withr::local_options(deeplrr.memory_limit = 1e-3)
  expect_equal(read_elements(c(large, mat_double(x, "fea")))$x, x)
  both <- c(large, mat_double(x, "faces"), text_labels)
  expect_equal(read_elements(both, "faces")$x, x)
  expect_refusal(read_elements(both), "memory", "MATLAB")
})

test_that("false sizes and damage are refused", {
  expect_refusal(read_elements(mat_array(1, c(4e4, 4e4), raw(), "X")), "file", "claims more")
  expect_refusal(read_elements(zipped(c(int_bytes(c(14, 2e9)), raw(99)))), "file", "ends before")
  endless <- head(memCompress(mat_double(x, "fea"), "gzip"), -9)
  expect_refusal(read_elements(c(int_bytes(c(15, length(endless))), endless)), "file", "damaged")
  nested <- Reduce(function(inner, i) mat_cell(list(inner), "X"), 1:31, mat_double(x))
  expect_refusal(read_elements(nested), "file", "30 deep")
  wide <- mat_array(13, c(2, 1), element(6, int_bytes(-1:0)), "n")
  for (bytes in list(c(text_labels, wide, mat_double(x, "fea")), zipped(mat_double(x, "fea")))) {
    expect_survives_damage(bytes, read_elements, function(set) is.double(set$x))
  }
})

test_that("text outside ASCII is read", {
  file <- saved(fea = x, note = "cafe!")
  bytes <- readBin(file, "raw", file.size(file))
  at <- grepRaw("cafe!", bytes, fixed = TRUE)
  # The text's tag has its type eight bytes earlier, and 16 is UTF-8.
  bytes[at + c(-8, 3:4)] <- c(as.raw(16), charToRaw("\u00e9"))
  writeBin(bytes, file)
  expect_equal(read_matlab(file)$x, x)
})
