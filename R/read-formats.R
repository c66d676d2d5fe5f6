# The pages of an image file, each an upright height x width x channels array, grey or RGB. The
# content decides the format, not the extension.
#
# magick is used only for TIFF and BMP. For the other formats it takes 2 to 15 times as long. It
# also shifts the pixels of a PGM whose header ends in CRLF, and refuses a JPEG with padding.

image_formats <- "PNG, JPEG, TIFF, BMP, PBM, PGM or PPM"

is_image_name <- function(files) {
  pattern <- "\\.(p[bgpn]m|png|jp(e|g|eg)|jfif)$"
  grepl(pattern, files, ignore.case = TRUE, useBytes = TRUE) | needs_magick(files)
}

are_image_files <- function(x) {
  is.character(x) && is.null(dim(x)) && length(x) > 0 && all(is_image_name(x))
}

needs_magick <- function(files) grepl("\\.(tiff?|bmp)$", files, ignore.case = TRUE, useBytes = TRUE)

read_pages <- function(file) {
  pages <- reading(file, {
    if (!file.exists(file)) {
      stop("there is no such file.")
    }
    if (file.size(file) > 1e9) {
      stop("it is larger than the limit of 1 GB.")
    }
    decode_image(file)
  })
  lapply(pages, without_alpha)
}

# Lays the image on white, or on black if it would then be all white.
without_alpha <- function(pixels) {
  if (!dim(pixels)[3] %in% c(2, 4)) {
    return(pixels)
  }
  alpha <- as.vector(pixels[, , dim(pixels)[3]])
  pixels <- 1 - alpha * (1 - pixels[, , -dim(pixels)[3], drop = FALSE])
  if (isTRUE(all(pixels == 1)) && any(alpha != alpha[1])) pixels * alpha else pixels
}

decode_image <- function(file) {
  bytes <- readBin(file, "raw", file.size(file))
  begins <- function(...) any(vapply(list(...), has_bytes, logical(1), bytes = bytes, skip = 0))
  if (length(bytes) == 0) {
    stop("it is empty.")
  } else if (begins(c(0x89, 0x50, 0x4e, 0x47))) {
    list(decode_png(file, bytes))
  } else if (begins(c(0xff, 0xd8))) {
    list(decode_jpeg(bytes))
  } else if (begins("P1", "P2", "P3", "P4", "P5", "P6")) {
    list(decode_pnm(bytes))
  } else if (begins("II", "MM")) {
    decode_tiff(bytes)
  } else if (begins("BM")) {
    check_bmp(bytes)
    decode_with_magick(bytes)
  } else {
    stop("it is not a ", image_formats, " image.")
  }
}

# Decoders allocate what the header claims, so this comes first.
check_image_size <- function(height, width) {
  if (!isTRUE(height > 0 && width > 0)) {
    stop("its header gives no size.")
  }
  if (height * width > 1e8 || max(height, width) > 65535) {
    stop(sprintf(
      "it claims %.0f x %.0f pixels, and the limit is 100 million, or 65,535 a side.", height, width
    ))
  }
}

with_channels <- function(pixels) {
  dim(pixels) <- c(dim(pixels), 1)[1:3]
  pixels
}

decode_png <- function(file, bytes) {
  need_package("png", "read PNG files")
  check_image_size(unsigned_at(bytes, 20, 4), unsigned_at(bytes, 16, 4))
  # libpng warns about colour profiles, which do not affect the pixels. Given bytes instead of a
  # file, readPNG() can crash on a truncated image.
  pixels <- with_channels(suppressWarnings(png::readPNG(file)))
  # A chunk is its length, its name, its data and a checksum.
  skip <- 8
  while (skip + 12 <= length(bytes) && !has_bytes(bytes, skip + 4, "IEND")) {
    size <- unsigned_at(bytes, skip, 4)
    if (has_bytes(bytes, skip + 4, "eXIf")) {
      return(turn_upright(pixels, exif_orientation(bytes_at(bytes, skip + 8, size))))
    }
    skip <- skip + size + 12
  }
  pixels
}

check_bmp <- function(bytes) {
  field <- function(skip, size) unsigned_at(bytes, skip, size, "little")
  if (field(14, 4) == 12) {
    check_image_size(field(20, 2), field(18, 2))
  } else {
    # A negative height means that the top row comes first.
    check_image_size(min(field(22, 4), 2^32 - field(22, 4)), field(18, 4))
  }
}

decode_with_magick <- function(bytes, defines = NULL) {
  need_package("magick", "read TIFF and BMP files")
  magick_frames(magick::image_orient(magick::image_read(bytes, defines = defines)))
}

# image_data() would round to 8 bits. PAM is a few named fields and then a PPM's samples.
magick_frames <- function(image) {
  lapply(as.list(image), function(frame) {
    grey <- magick::image_info(frame)$colorspace == "Gray"
    frame <- magick::image_convert(frame, colorspace = if (!grey) "sRGB")
    bytes <- magick::image_write(magick::image_strip(frame), format = "pam", depth = 16)
    header <- rawToChar(bytes[seq_len(grepRaw("ENDHDR\n", bytes, fixed = TRUE) + 6)])
    field <- function(name) as.double(sub(paste0(".*\n", name, " ([0-9]+).*"), "\\1", header))
    values <- binary_samples(bytes[-seq_len(nchar(header))], field("MAXVAL"))
    size <- c(field("HEIGHT"), field("WIDTH"), field("DEPTH"))
    pixels <- from_scanlines(values / field("MAXVAL"), size)
    if (grey && size[3] > 2) pixels[, , -(2:3), drop = FALSE] else pixels
  })
}
