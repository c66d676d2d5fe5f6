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
  if (isTRUE(type[["bits"]] > 16)) {
    stop("its integers have over 16 bits. Save it with 16 bits, or with floating-point values.")
  }
  # magick shifts signed values of 16 bits, and takes those of 8 bits as unsigned.
  if (type[["format"]] %in% 2 && type[["bits"]] %in% 8) {
    return(lapply(read(), function(page) (round(255 * page) + 128) %% 256 / 255))
  }
  read()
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
