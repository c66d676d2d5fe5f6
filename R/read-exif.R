# The directories of tags that a TIFF file and an EXIF block have in common. The png and jpeg
# packages do not report an orientation, and magick does not tell the type of a TIFF's values.

# `tag(code)` is the first value of a whole-number tag, or NA. `following` is the offset of the next
# directory, or 0.
tiff_directory <- function(bytes, start = NULL) {
  endian <- if (has_bytes(bytes, 0, "II")) "little" else "big"
  field <- function(skip, size) unsigned_at(bytes, skip, size, endian)
  if (!field(2, 2) %in% 42:43) {
    stop("its header is damaged.")
  }
  # BigTIFF has wider offsets and counts.
  word <- if (field(2, 2) == 43) 8 else 4
  lead <- if (word == 8) 8 else 2
  start <- start %||% field(word, word)
  count <- min(field(start, lead), 65535)
  entries <- start + lead + (4 + 2 * word) * (seq_len(count) - 1)
  codes <- vapply(entries, field, double(1), size = 2)
  tag <- function(code) {
    entry <- entries[match(code, codes)]
    size <- if (is.na(entry)) NA else c(1, 2, 4, 8)[match(field(entry + 2, 2), c(1, 3, 4, 16))]
    if (is.na(size)) {
      return(NA)
    }
    value <- entry + 4 + word
    field(if (size * field(entry + 4, word) > word) field(value, word) else value, size)
  }
  link <- start + lead + (4 + 2 * word) * count
  list(tag = tag, following = if (link + word <= length(bytes)) field(link, word) else 0)
}

# Like a viewer, this takes a damaged block to give no orientation.
exif_orientation <- function(block) {
  tryCatch(tiff_directory(block)$tag(274), error = function(error) NA)
}

turn_upright <- function(pixels, orientation) {
  if (orientation %in% 5:8) {
    pixels <- aperm(pixels, c(2, 1, 3))
  }
  if (orientation %in% c(3, 4, 7, 8)) {
    pixels <- pixels[rev(seq_len(nrow(pixels))), , , drop = FALSE]
  }
  if (orientation %in% c(2, 3, 6, 7)) {
    pixels <- pixels[, rev(seq_len(ncol(pixels))), , drop = FALSE]
  }
  pixels
}
