# One image file as a grey matrix in [0, 1]. The content decides the format, not the extension.

read_image <- function(file) {
  start <- reading(file, readBin(file, "raw", 1024))
  begins <- function(...) identical(start[seq_len(...length())], as.raw(c(...)))
  if (begins(0x89, 0x50, 0x4e, 0x47)) {
    need_package("png", "read PNG files")
    # libpng warns about colour profiles, which do not affect the pixels.
    luminance(reading(file, suppressWarnings(png::readPNG(file))))
  } else if (begins(0xff, 0xd8)) {
    need_package("jpeg", "read JPEG files")
    luminance(reading(file, read_jpeg(file)))
  } else if (any(vapply(charToRaw("2356"), function(kind) begins(charToRaw("P"), kind), TRUE))) {
    need_package("pixmap", "read PGM and PPM files")
    luminance(reading(file, read_pnm(file, start)))
  } else {
    abort("file", "Cannot read ", quoted(file), ": it is not a PGM, PPM, PNG or JPEG image.")
  }
}

# Readers that only warn about a damaged file would return wrong values.
reading <- function(file, read) {
  result <- tryCatch(read, warning = identity, error = identity)
  if (inherits(result, "condition")) {
    abort("file", "Cannot read ", quoted(file), ": ", trimws(conditionMessage(result)))
  }
  result
}

# The weights of ITU-R BT.601. A second or fourth channel is transparency.
luminance <- function(pixels) {
  size <- dim(pixels)
  weights <- if (length(size) == 3 && size[3] >= 3) c(0.299, 0.587, 0.114) else 1
  channels <- matrix(pixels, size[1] * size[2])[, seq_along(weights), drop = FALSE]
  matrix(pmin(channels %*% weights, 1), size[1])
}

read_jpeg <- function(file) {
  bytes <- readBin(file, "raw", file.size(file))
  # libjpeg fills a truncated image with grey. Markers cannot occur within a scan's data.
  last_marker <- function(code) {
    max(0, grepRaw(as.raw(c(0xff, code)), bytes, fixed = TRUE, all = TRUE))
  }
  if (last_marker(0xd9) <= last_marker(0xda)) {
    stop("the file ends before the image does.")
  }
  pixels <- jpeg::readJPEG(bytes)
  if (isTRUE(dim(pixels)[3] == 4)) {
    stop("it is in CMYK. Save it as RGB or grey.")
  }
  pixels
}

# pixmap takes each byte for a value and repeats a short file's data, so both are checked first.
read_pnm <- function(file, start) {
  text <- rawToChar(replace(start, start == 0 | start > 127, charToRaw("?")))
  header <- regmatches(text, regexpr("^P.((\\s|#[^\r\n]*)+[0-9]+){3}\\s", text, perl = TRUE))
  if (length(header) == 0) {
    stop("its header is damaged.")
  }
  fields <- scan(text = header, what = "", comment.char = "#", quiet = TRUE)
  size <- as.double(fields[3:2])
  binary <- fields[1] %in% c("P5", "P6")
  if (binary && as.double(fields[4]) > 255) {
    stop("binary PGM and PPM files of 16 bits are not supported. Save it as PNG.")
  }
  values <- if (binary) {
    file.size(file) - nchar(header)
  } else {
    length(scan(file, "", comment.char = "#", quiet = TRUE)) - 4
  }
  channels <- if (fields[1] %in% c("P3", "P6")) 3 else 1
  if (values < prod(size, channels) || any(size == 0)) {
    stop("the file ends before the image does.")
  }
  utils::capture.output(type = "message", image <- suppressWarnings(pixmap::read.pnm(file)))
  array(pixmap::getChannels(image), c(size, channels))
}
