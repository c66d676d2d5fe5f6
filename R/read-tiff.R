# TIFF, through magick, which holds every value as 16 unsigned bits.

tiff_tags <- c(kind = 254, width = 256, height = 257, bits = 258, format = 339)

decode_tiff <- function(bytes) {
  tags <- tiff_pages(bytes)
  check_memory(3 * sum(tags[, "height"] * tags[, "width"]), "Reading a TIFF", "Split the file.")
  # The lowest bit marks a thumbnail.
  full <- !tags[, "kind"] %% 2 %in% 1 | seq_len(nrow(tags)) == 1
  read <- function(defines = NULL) decode_with_magick(bytes, defines)[full]
  type <- tags[1, ]
  if (type[["format"]] %in% 3) {
    return(read_floating(read))
  }
  signed <- type[["format"]] %in% 2
  # Of 32 bits only the top 16 are left, which serve if the picture fills 8 of them.
  filled <- type[["bits"]] %in% 32 && !signed && diff(range(unlist(read()))) >= 2^-8
  if (isTRUE(type[["bits"]] > 16) && !filled) {
    stop("its integers have over 16 bits. Save it with 16 bits, or with floating-point values.")
  }
  if (signed) from_signed(read(), type[["bits"]]) else read()
}

# Some versions of ImageMagick move signed values up by half their range, and others wrap the
# negative ones round. A TIFF of one zero shows which.
from_signed <- function(pages, bits) {
  tags <- c(`256` = 1, `257` = 1, `258` = bits, `262` = 1, `273` = 98, `279` = 2, `339` = 2)
  entries <- rbind(as.integer(names(tags)), 3, 1, 0, tags, 0)
  words <- as.integer(c(0x4949, 42, 8, 0, length(tags), entries, 0, 0, 0))
  zero <- c(decode_with_magick(writeBin(words, raw(), size = 2, endian = "little"))[[1]])
  top <- 2^bits - 1
  lapply(pages, function(page) (round(top * (page - zero)) + 2^(bits - 1)) %% 2^bits / top)
}

# A row of tags for each page.
tiff_pages <- function(bytes) {
  pages <- list()
  starts <- NULL
  repeat {
    directory <- tiff_directory(bytes, starts[length(starts)])
    tags <- vapply(tiff_tags, directory$tag, double(1))
    check_image_size(tags[["height"]], tags[["width"]])
    pages[[length(pages) + 1]] <- tags
    if (directory$following == 0) {
      return(do.call(rbind, pages))
    }
    if (directory$following %in% starts) {
      stop("its pages form a loop.")
    }
    starts <- c(starts, directory$following)
  }
}

# magick maps a window of floating-point values to its 16 bits, and clips the rest. So the window
# starts wide, and each reading shows how far it can be narrowed.
read_floating <- function(read) {
  window <- c(-1e12, 1e12)
  values <- NULL
  for (pass in 1:8) {
    limits <- sprintf("%.17g", window)
    pages <- read(c("quantum:minimum" = limits[1], "quantum:maximum" = limits[2]))
    shares <- unlist(pages)
    inside <- shares > 0 & shares < 1
    values <- ifelse(inside, window[1] + shares * diff(window), values %||% NA_real_)
    narrower <- if (any(inside)) main_range(values[inside]) + c(-2, 2) * diff(window) / 65535
    if (is.null(narrower) || diff(narrower) > diff(window) / 2) {
      break
    }
    window <- narrower
  }
  unname(Map(array, split(values, rep(seq_along(pages), lengths(pages))), lapply(pages, dim)))
}

# The range without a lone value far from the rest, such as a code for no data.
main_range <- function(values) {
  levels <- sort(unique(values))
  far <- diff(levels) > diff(range(levels)) / 2
  if (length(levels) > 2 && (far[1] || far[length(far)])) {
    levels <- levels[if (far[1]) -1 else -length(levels)]
  }
  range(levels)
}
