# A MATLAB file as a flat list of arrays and text vectors. The reader of each version gives a tree,
# in which a struct is a named list and a cell is a list without names.

# `wanted` is a function that takes the named dimensions of the variables, which are NULL for all
# but numbers, and says which to convert.
read_variables <- function(path, wanted) {
  if (!file.exists(path) || dir.exists(path)) {
    abort("file", "There is no file ", quoted(path), ".")
  }
  variables <- reading(path, flatten_variables(read_matlab_tree(path, wanted), ""))
  objects <- vapply(variables, function(one) is.character(one) && matlab_object %in% one, TRUE)
  if (any(objects)) {
    inform(
      "skipped", "Skipped MATLAB objects, such as tables, strings and categoricals: ",
      enumerate(ticked(names(variables)[objects])), ". Save them as numbers or with cellstr()."
    )
  }
  variables[!objects]
}

# Stands in the tree for what only MATLAB can read.
matlab_object <- "<MATLAB object>"

read_matlab_tree <- function(path, wanted) {
  start <- readBin(path, "raw", 128)
  says <- function(pattern) length(grepRaw(pattern, start)) > 0
  if (says("^.HDF|^# Created by Octave")) {
    kind <- if (says("^# Created")) "Octave's text format" else "HDF5 without MATLAB's header"
    stop("it is in ", kind, ". Save it again with \"-v7\".")
  }
  # The version is in the header's last bytes, whatever its text says.
  if (says("^MATLAB 7\\.3") || has_bytes(start, 124, c(0, 2, 0x49, 0x4d))) {
    return(read_matlab_73(path, wanted))
  }
  # Version 4 has no text header, and begins with a small number.
  if (length(start) < 20 || (!says("^MATLAB") && sum(start[1:4] == 0) < 2)) {
    stop("it is not a MATLAB file.")
  }
  read_matlab_5(path, version_4 = !says("^MATLAB"), wanted)
}

check_matlab_memory <- function(doubles) {
  check_memory(2 * doubles, "Reading the MATLAB file", "Save a part of it.")
}

check_nesting <- function(depth) {
  if (depth > 30) {
    stop("its structs and cells are nested over 30 deep.")
  }
}

is_cell <- function(value) is.list(value) && is.null(names(value))

flatten_variables <- function(value, name) {
  if (is_cell(value)) {
    value <- join_cell(value)
  }
  if (!is.list(value)) {
    usable <- is_numbers(value) || is.character(value) || inherits(value, "Matrix")
    return(if (usable) stats::setNames(list(value), name) else list())
  }
  names <- if (is.null(names(value))) {
    sprintf("%s{%d}", name, seq_along(value))
  } else {
    paste0(name, if (nzchar(name)) ".", names(value))
  }
  c(list(), do.call(c, unname(Map(flatten_variables, value, names))))
}

# A cell of words, of single numbers or of many like arrays is one variable. A few arrays are more
# often views or parts of a data set than samples.
join_cell <- function(cell) {
  each <- function(test) all(length(cell) > 0, vapply(cell, test, logical(1)))
  if (length(cell) == 1) {
    return(if (is_cell(cell[[1]])) join_cell(cell[[1]]) else cell[[1]])
  }
  single <- function(test) each(function(one) length(one) == 0 | (length(one) == 1 & test(one)))
  if (single(is.character) || single(is_numbers)) {
    return(unlist(replace(cell, lengths(cell) == 0, NA)))
  }
  like_first <- function(one) is_numbers(one) && identical(dim(one), dim(cell[[1]]))
  if (length(cell) < 10 || !each(like_first)) {
    return(cell)
  }
  size <- if (is_table(cell[[1]])) dim(cell[[1]]) else length(cell[[1]])
  structure(array(unlist(cell), c(size, length(cell))), stacked = TRUE)
}

# MATLAB pads the rows of a character matrix with spaces.
matlab_text <- function(rows) {
  rows <- sub(" +$", "", as.vector(rows), useBytes = TRUE)
  Encoding(rows) <- "UTF-8"
  replace(rows, !nzchar(rows), NA)
}
