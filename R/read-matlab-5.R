# Versions 4 to 7 of MATLAB files, through R.matlab. That package reads all variables or none, and
# fails on objects and on some sparse matrices. So it is handed only the arrays that are of use.

read_matlab_5 <- function(path, version_4, wanted) {
  need_package("R.matlab", "read MATLAB files")
  check_matlab_memory(file.size(path) / 8)
  if (version_4) {
    return(read_with_r_matlab(path))
  }
  bytes <- readBin(path, "raw", file.size(path))
  file <- list(header = bytes_at(bytes, 0, 128))
  file$endian <- if (has_bytes(file$header, 126, "MI")) "big" else "little"
  arrays <- lapply(split_elements(bytes, 128, file$endian), open_array, file$endian)
  names(arrays) <- vapply(arrays, `[[`, "", "name")
  # The contents of objects come last, without a name.
  arrays <- arrays[nzchar(names(arrays))]
  sizes <- lapply(arrays, function(array) if (array$class >= mat_classes[["sparse"]]) array$size)
  read_arrays(arrays[wanted(sizes)], file, 1)
}

read_with_r_matlab <- function(source) {
  values <- R.matlab::readMat(source, fixNames = FALSE)
  lapply(values, function(value) if (is.character(value)) matlab_text(value) else value)
}

mat_types <- c(int32 = 5, uint32 = 6, int64 = 12, uint64 = 13, array = 14, zipped = 15)

mat_classes <- c(cell = 1, struct = 2, object = 3, sparse = 5, uint64 = 15, opaque = 17)

# An element is a type, a size, and data padded to 8 bytes. Up to 4 bytes can share 8 with both.
split_elements <- function(bytes, skip, endian) {
  elements <- list()
  while (skip < length(bytes)) {
    type <- unsigned_at(bytes, skip, 4, endian)
    small <- type >= 65536
    size <- if (small) type %/% 65536 else unsigned_at(bytes, skip + 4, 4, endian)
    if (type == 0 || (small && size > 4)) {
      stop("its structure is damaged.")
    }
    elements[[length(elements) + 1]] <- list(
      type = type %% 65536, tag = bytes_at(bytes, skip, 8),
      data = bytes_at(bytes, skip + if (small) 4 else 8, size)
    )
    padding <- if (type == mat_types[["zipped"]]) 0 else -size %% 8
    skip <- skip + if (small) 8 else 8 + size + padding
  }
  elements
}

# The element, with what its first parts say: its flags, dimensions and name. The other `parts` are
# its contents.
open_array <- function(element, endian) {
  if (element$type == mat_types[["zipped"]]) {
    element <- split_elements(decompress(element$data), 0, endian)[[1]]
  }
  if (length(element$data) == 0) {
    return(list(class = 0, size = 0, name = ""))
  }
  parts <- split_elements(element$data, 0, endian)
  if (element$type != mat_types[["array"]] || length(parts) < 3) {
    stop("its structure is damaged.")
  }
  flags <- unsigned_at(parts[[1]]$data, 0, 4, endian)
  # An opaque object has no dimensions.
  opaque <- flags %% 256 == mat_classes[["opaque"]]
  c(element, list(
    class = flags %% 256, complex = flags %/% 2048 %% 2 == 1,
    size = if (opaque) 1 else readBin(parts[[2]]$data, "integer", 32, endian = endian),
    name = rawToChar(parts[[3 - opaque]]$data), parts = parts[-(1:3)]
  ))
}

# memDecompress() takes all memory if damage has left a stream without an end. So noise is appended.
# A damaged stream runs into that and gives an error, and an intact one ends before it.
decompress <- function(bytes) {
  tryCatch(memDecompress(c(bytes, noise_bytes()), "gzip"), error = function(error) {
    stop("its compressed data is damaged, or too large (", conditionMessage(error), ").")
  })
}

noise_bytes <- local({
  bytes <- NULL
  function() bytes <<- bytes %||% as.raw((1e6 * sin(1:1e6)) %% 256)
})

# R.matlab reads "plain" arrays rightly, but not "wide" ones, whose integers have 32 or 64 bits.
array_kind <- function(array) {
  class <- array$class
  if (class == mat_classes[["object"]] || class > mat_classes[["uint64"]]) {
    "object"
  } else if (prod(array$size) == 0 || array$complex) {
    "useless"
  } else if (class <= mat_classes[["struct"]]) {
    "container"
  } else if (class == mat_classes[["sparse"]]) {
    # All its columns start at 0 if it has no entry.
    if (length(array$parts) < 3 || all(array$parts[[2]]$data == 0)) "useless" else "plain"
  } else if (class > mat_classes[["sparse"]] && array$parts[[1]]$type %in% mat_types) {
    "wide"
  } else {
    "plain"
  }
}

read_arrays <- function(arrays, file, depth) {
  check_nesting(depth)
  kinds <- vapply(arrays, array_kind, "")
  # Values that are stored in fewer bytes become doubles.
  check_matlab_memory(sum(vapply(arrays[kinds %in% c("plain", "wide")], function(array) {
    min(prod(array$size), length(array$data))
  }, double(1))))
  values <- stats::setNames(vector("list", length(arrays)), names(arrays))
  values[kinds == "object"] <- matlab_object
  values[kinds == "wide"] <- lapply(arrays[kinds == "wide"], read_wide_integers, file$endian)
  values[kinds == "container"] <- lapply(arrays[kinds == "container"], read_container, file, depth)
  if (any(kinds == "plain")) {
    elements <- lapply(unname(arrays[kinds == "plain"]), function(array) {
      c(array$tag, array$data, raw(-length(array$data) %% 8))
    })
    values[kinds == "plain"] <- read_with_r_matlab(c(file$header, unlist(elements)))
  }
  values
}

# A struct begins with the width of its fields' names, and those names.
read_container <- function(array, file, depth) {
  parts <- array$parts
  fields <- NULL
  if (array$class == mat_classes[["struct"]]) {
    names <- matrix(parts[[2]]$data, unsigned_at(parts[[1]]$data, 0, 4, file$endian))
    fields <- vapply(asplit(names, 2), readBin, "", what = "character")
    parts <- parts[-(1:2)]
  }
  if (length(parts) != prod(array$size, if (!is.null(fields)) length(fields))) {
    stop("a cell or struct claims more elements than it has.")
  }
  values <- read_arrays(lapply(parts, open_array, file$endian), file, depth + 1)
  if (length(fields) == 0) values else split(values, factor(fields, unique(fields)))
}

# R.matlab wraps whole numbers that R's integers cannot hold. MATLAB also stores doubles this way.
read_wide_integers <- function(array, endian) {
  part <- array$parts[[1]]
  type <- names(mat_types)[match(part$type, mat_types)]
  words <- readBin(part$data, "integer", length(part$data) / 2, 2, signed = FALSE, endian = endian)
  words <- matrix(words, if (endsWith(type, "64")) 4 else 2)
  rows <- if (endian == "big") seq_len(nrow(words)) else rev(seq_len(nrow(words)))
  values <- words[rows[1], ] - 65536 * (startsWith(type, "int") & words[rows[1], ] > 32767)
  for (row in rows[-1]) {
    values <- 65536 * values + words[row, ]
  }
  fits <- all(abs(values) <= .Machine$integer.max)
  structure(if (fits) as.integer(values) else values, dim = array$size)
}
