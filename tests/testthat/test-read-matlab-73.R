skip_if_not_installed("hdf5r")

x <- matrix(seq(0.5, 12, 0.5), 4)

# MATLAB's header stands in a block of 512 bytes that HDF5 leaves to the user.
read_written <- function(write, ...) {
  path <- withr::local_tempfile(fileext = ".mat")
  file <- hdf5r::H5File$new(path, "w", hdf5r::H5P_FILE_CREATE$new()$set_userblock(512))
  write(file)
  file$close_all()
  header <- charToRaw("MATLAB 7.3 MAT-file")
  writeBin(replace(readBin(path, "raw", file.size(path)), seq_along(header), header), path)
  read_matlab(path, ...)
}

put <- function(group, name, value, class = "double", ...) {
  node <- group$create_dataset(name, value, ...)
  node$create_attr("MATLAB_class", class)
  node
}

test_that("a struct with text labels in a cell is read", {
  words <- c("cat", "d\u00f6g", "d\u00f6g", "cat")
  set <- read_written(function(file) {
    store <- file$create_group("#refs#")
    struct <- file$create_group("set")
    put(struct, "X", t(x))
    cell <- put(
      struct, "Y", NULL, "cell", dtype = hdf5r::h5types$H5T_STD_REF_OBJ, dims = c(4, 1)
    )
    for (i in 1:4) {
      put(store, letters[i], t(utf8ToInt(words[i])), "char", dtype = hdf5r::h5types$H5T_STD_U16LE)
      cell[i, 1] <- store$create_reference(letters[i])
    }
  })
  expect_equal(unclass(set), list(x = x, labels = words, shape = NULL))
})

test_that("wide integers, sparse matrices and empty arrays are read", {
  for (type in list(hdf5r::h5types$H5T_STD_U32LE, hdf5r::h5types$H5T_STD_U64LE)) {
    set <- read_written(function(file) put(file, "fea", matrix(c(3e9, 1:3), 2), dtype = type))
    expect_identical(set$x, matrix(c(3e9, 1:3), 2))
  }
  set <- read_written(function(file) {
    group <- file$create_group("fea")
    group$create_attr("MATLAB_sparse", 2L)
    parts <- list(data = c(5, 7), ir = 1:0, jc = c(0L, 1L, 1L, 2L))
    Map(group$create_dataset, names(parts), parts)
    put(file, "gnd", c(0L, 0L))$create_attr("MATLAB_empty", 1L)
  })
  expect_equal(unclass(set), list(x = rbind(c(0, 0, 7), c(5, 0, 0)), labels = NULL, shape = NULL))
})

test_that("a huge claim and a link are refused", {
  huge <- function(file) {
    put(file, "X", NULL, dtype = hdf5r::h5types$H5T_IEEE_F64LE, dims = c(1e6, 1e6))
  }
  expect_refusal(read_written(huge), "memory", "MATLAB file")
  expect_refusal(read_written(function(file) file$link_create_soft("/", "X")), "file", "link")
})

test_that("variables of no use do not stand in the way, and large ones are not read", {
  complex <- data.frame(real = c(1, 2), imag = c(3, 4))
  sparse <- list(
    complex = list(data = complex, ir = 0:1, jc = 0:2), zeros = list(jc = c(0L, 0L, 0L)),
    empty = list(jc = 0L)
  )
  write <- function(file) {
    put(file, "faces", x)
    put(file, "gnd", 4:1)
    for (name in names(sparse)) {
      group <- file$create_group(name)
      group$create_attr("MATLAB_sparse", if (name == "empty") 0L else 2L)
      Map(group$create_dataset, names(sparse[[name]]), sparse[[name]])
    }
  }
  expect_equal(read_written(write)[1:2], list(x = x, labels = 4:1))
  with_huge <- function(file) {
    write(file)
    put(file, "huge", NULL, dtype = hdf5r::h5types$H5T_IEEE_F64LE, dims = c(1e6, 1e6))
  }
  expect_equal(read_written(with_huge, "faces")$x, x)
})
