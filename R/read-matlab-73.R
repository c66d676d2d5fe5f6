# Version 7.3 of MATLAB files, which is HDF5, through hdf5r. Both reverse HDF5's order of
# dimensions, so arrays arrive as MATLAB had them.

read_matlab_73 <- function(path, wanted) {
  need_package("hdf5r", "read MATLAB files of version 7.3")
  if (!hdf5r::is_hdf5(path)) {
    stop("it claims to be of version 7.3, but holds no HDF5 data.")
  }
  file <- hdf5r::H5File$new(path, "r")
  on.exit(file$close_all())
  # The memory limit applies to all that has been read so far, since many small arrays add up.
  tally <- new.env()
  tally$doubles <- 0
  fields <- hdf5_fields(file)
  sizes <- lapply(fields, function(field) hdf5_size(file[[field]]))
  read_hdf5_fields(file, tally, 1, fields[wanted(sizes)])
}

hdf5_fields <- function(group) {
  # "#refs#" and "#subsystem#" hold what cells and objects point to.
  fields <- grep("^#", names(group), value = TRUE, invert = TRUE)
  for (field in fields) {
    if (as.character(group$link_info(field)$type) != "H5L_TYPE_HARD") {
      stop(ticked(field), " is a link, which MATLAB does not write.")
    }
  }
  stats::setNames(nm = fields)
}

hdf5_attribute <- function(node, name) if (node$attr_exists(name)) hdf5r::h5attr(node, name)

# NULL unless the node holds numbers.
hdf5_size <- function(node) {
  on.exit(node$close())
  rows <- hdf5_attribute(node, "MATLAB_sparse")
  if (!is.null(rows)) {
    c(as.double(rows), node[["jc"]]$dims - 1)
  } else if (inherits(node, "H5D")) {
    if (!isTRUE(hdf5_attribute(node, "MATLAB_class") %in% c("cell", "char"))) node$dims
  }
}

read_hdf5_fields <- function(group, tally, depth, fields = hdf5_fields(group)) {
  lapply(fields, function(field) read_hdf5_node(group[[field]], tally, depth + 1))
}

read_hdf5_node <- function(node, tally, depth) {
  check_nesting(depth)
  on.exit(node$close())
  attribute <- function(name) hdf5_attribute(node, name)
  class <- attribute("MATLAB_class") %||% "double"
  if (!is.null(attribute("MATLAB_object_decode"))) {
    return(matlab_object)
  }
  if (!is.null(attribute("MATLAB_sparse"))) {
    return(hdf5_sparse(read_hdf5_fields(node, tally, depth), attribute("MATLAB_sparse")))
  }
  if (inherits(node, "H5Group")) {
    return(read_hdf5_fields(node, tally, depth))
  }
  # The data of an empty array is its dimensions.
  if (isTRUE(attribute("MATLAB_empty") == 1)) {
    return(NULL)
  }
  values <- read_hdf5_values(node, tally, depth)
  if (class == "char") matlab_text(apply(as.matrix(values), 1, from_utf16)) else values
}

read_hdf5_values <- function(node, tally, depth) {
  tally$doubles <- tally$doubles + prod(as.double(node$dims))
  check_matlab_memory(tally$doubles)
  values <- node$read(flags = hdf5r::h5const$H5TOR_CONV_INT64_FLOAT_FORCE, drop = FALSE)
  if (inherits(values, "H5R")) {
    return(lapply(values$dereference(), read_hdf5_node, tally, depth + 1))
  }
  # Complex numbers may come as a table of two parts.
  if (is.data.frame(values) || is.complex(values)) {
    return(NULL)
  }
  if (is.integer(values) && anyNA(values)) replace(values, is.na(values), -2^31) else values
}

from_utf16 <- function(units) intToUtf8(units[units != 0], allow_surrogate_pairs = TRUE)

# A matrix of zeros has no `data`, and a complex one is left out.
hdf5_sparse <- function(parts, rows) {
  if (length(parts$data) == 0) {
    return(NULL)
  }
  starts <- as.double(parts$jc)
  used <- seq_len(min(max(starts), length(parts$ir)))
  Matrix::sparseMatrix(
    i = as.double(parts$ir)[used], p = starts, x = as.double(parts$data)[used],
    dims = c(as.double(rows), length(starts) - 1), index1 = FALSE
  )
}
