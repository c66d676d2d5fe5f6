# JPEG, through the jpeg package. For a damaged file, libjpeg makes up pixels and gives only a
# warning, which is turned into an error here.

decode_jpeg <- function(bytes) {
  need_package("jpeg", "read JPEG files")
  segments <- jpeg_segments(bytes)
  codes <- vapply(segments, function(segment) as.integer(segment[2]), integer(1))
  check_jpeg_frame(segments[codes %in% setdiff(0xc0:0xcf, c(0xc4, 0xc8, 0xcc))], length(bytes))
  # jpeg prints the complaint up to version 0.1-10, and later warns.
  warned <- NULL
  printed <- printed_messages(withCallingHandlers(
    pixels <- jpeg::readJPEG(bytes),
    warning = function(w) {
      warned <<- c(warned, trimws(conditionMessage(w)))
      invokeRestart("muffleWarning")
    }
  ))
  check_jpeg_complaint(c(warned, printed)[1], segments[[length(segments)]])
  pixels <- with_channels(pixels)
  if (dim(pixels)[3] == 4) {
    # CMYK is stored inverted, with 1 for no ink.
    pixels <- pixels[, , 1:3, drop = FALSE] * as.vector(pixels[, , 4])
  }
  exif <- Find(function(segment) has_bytes(segment, 4, "Exif"), segments[codes == 0xe1])
  turn_upright(pixels, exif_orientation(exif[-(1:10)]))
}

# The segments up to the first scan, which takes the rest of the file. Bytes between them are left
# out. A segment is FF, a code, and a length that counts itself.
jpeg_segments <- function(bytes) {
  segments <- list()
  skip <- 2
  while (length(segments) < 10000) {
    skip <- min(grepRaw(as.raw(0xff), bytes, skip + 1, fixed = TRUE), length(bytes) + 1) - 1
    code <- unsigned_at(bytes, skip + 1, 1)
    if (code == 0xda) {
      return(c(segments, list(bytes_at(bytes, skip, length(bytes) - skip))))
    }
    size <- if (code %in% c(0, 1, 0xd0:0xd9, 0xff)) 1 else 2 + unsigned_at(bytes, skip + 2, 2)
    if (size > 1) {
      segments[[length(segments) + 1]] <- bytes_at(bytes, skip, size)
    }
    skip <- skip + size
  }
  stop("its header has over 10,000 segments.")
}

check_jpeg_frame <- function(frames, file_size) {
  if (length(frames) != 1) {
    stop("its header is damaged.")
  }
  size <- c(unsigned_at(frames[[1]], 5, 2), unsigned_at(frames[[1]], 7, 2))
  check_image_size(size[1], size[2])
  # Huffman coding spends at least a bit on each block of 8 x 8.
  if (frames[[1]][2] < 0xc8 && prod(size) / 64 > 8 * file_size) {
    stop("the file ends before its data does.")
  }
}

# Padding does harm only before a restart marker. libjpeg gives its first complaint alone, so a
# harmless one can hide that the `scan` has no end.
check_jpeg_complaint <- function(complaint, scan) {
  padding <- grepl("extraneous bytes before marker 0x(?!d[0-7])", complaint, perl = TRUE)
  unended <- length(grepRaw(as.raw(c(0xff, 0xd9)), scan, fixed = TRUE)) == 0
  if (unended || (grepl("Corrupt|Premature|Inconsistent", complaint) && !padding)) {
    stop("its data is damaged or cut short (", sub("^JPEG decompression: ", "", complaint), ").")
  }
}
