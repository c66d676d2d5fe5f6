# PBM, PGM and PPM, as text (P1 to P3) or binary (P4 to P6).

decode_pnm <- function(bytes) {
  kind <- as.integer(rawToChar(bytes[2]))
  bitmap <- kind %in% c(1, 4)
  header <- pnm_header(bytes, if (bitmap) 2 else 3)
  size <- c(header$fields[2:1], if (kind %in% c(3, 6)) 3 else 1)
  check_image_size(size[1], size[2])
  maximum <- if (bitmap) 1 else header$fields[3]
  if (maximum < 1 || maximum > 65535) {
    stop("its maximum is not between 1 and 65535.")
  }
  rest <- bytes_at(bytes, nchar(header$text), length(bytes) - nchar(header$text))
  values <- if (kind <= 3) {
    text_samples(rest, prod(size), bitmap)
  } else if (bitmap) {
    # Each row fills whole bytes, highest bit first.
    raster <- pnm_raster(rest, size[1] * ceiling(size[2] / 8), header$text)
    matrix(matrix(as.integer(rawToBits(raster)), 8)[8:1, ], ncol = size[1])[seq_len(size[2]), ]
  } else {
    binary_samples(pnm_raster(rest, prod(size) * (1 + (maximum > 255)), header$text), maximum)
  }
  if (max(values) > maximum) {
    stop("it has values up to ", max(values), ", above its maximum of ", maximum, ".")
  }
  from_scanlines(if (bitmap) 1 - values else values / maximum, size)
}

# Text with one ASCII character for each byte, since comments come in any encoding.
byte_text <- function(bytes) rawToChar(replace(bytes, bytes == 0 | bytes > 127, charToRaw("?")))

without_comments <- function(text) gsub("#[^\r\n]*+", " ", text, perl = TRUE)

# The text up to the last digit of the header, and its numbers. Most headers are short.
pnm_header <- function(bytes, count) {
  pattern <- sprintf("^P.(?:(?:\\s++|#[^\r\n]*+)++[0-9]++){%d}(?=[\\s#])", count)
  for (limit in c(100, 1e6)) {
    start <- byte_text(utils::head(bytes, limit))
    text <- regmatches(start, regexpr(pattern, start, perl = TRUE))
    if (length(text) == 1) {
      fields <- strsplit(without_comments(text), "\\s+", perl = TRUE)[[1]][-1]
      return(list(text = text, fields = as.double(fields)))
    }
  }
  stop("its header is damaged, or longer than 1 MB.")
}

text_samples <- function(bytes, count, bitmap) {
  text <- without_comments(byte_text(bytes))
  # The digits of a bitmap need no space between them.
  text <- if (bitmap) gsub("(\\S)", "\\1 ", text, perl = TRUE) else text
  words <- scan(text = text, what = "", n = min(count, nchar(text)), quote = "", quiet = TRUE)
  if (length(words) < count) {
    stop("the file ends before its data does.")
  }
  if (!all(grepl("^[0-9]+$", words))) {
    stop("it has values that are not whole numbers from 0 to its maximum.")
  }
  as.double(words)
}

binary_samples <- function(bytes, maximum) {
  size <- 1 + (maximum > 255)
  readBin(bytes, "integer", length(bytes) / size, size, signed = FALSE, endian = "big")
}

from_scanlines <- function(values, size) {
  dim(values) <- rev(size)
  aperm(values)
}

# The format puts one white-space byte between header and pixels. Files also have CRLF or comments
# there, which pixels can look like, so the number of spare bytes decides.
pnm_raster <- function(rest, count, header) {
  spare <- length(rest) - count
  gap <- byte_text(bytes_at(rest, 0, spare))
  has <- function(pattern, text = gap) grepl(pattern, text, perl = TRUE)
  least <- attr(regexpr("^(#[^\r\n]*+)?(\r\n|\\s)", gap, perl = TRUE), "match.length")
  if (least < 0 || all(has("\n", header), gap == "\r", rest[2] == 0x0a)) {
    stop("the file ends before its data does.")
  }
  trailer <- byte_text(utils::tail(rest, spare - least))
  if (trailer == "" || all(has("^\r?\n\\z", trailer), has("^\r?\n"))) {
    return(bytes_at(rest, least, count))
  }
  if (has("^(\\s|#[^\r\n]*+)*+(?<=[\r\n])\\z")) {
    return(bytes_at(rest, spare, count))
  }
  # A transfer as text also turns each pixel of value 10 into two bytes.
  if (has("^(\r\n|\\s*+#[ -~]*+[\r\n])")) {
    stop("it has more bytes than pixels, so it is unclear where its pixels begin.")
  }
  bytes_at(rest, least, count)
}
