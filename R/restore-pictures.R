# Images that are not arrays of numbers: magick's images and bitmaps, and native rasters.

is_picture <- function(x) inherits(x, c("magick-image", "bitmap", "nativeRaster"))

holds_pictures <- function(x) {
  is_picture(x) || (is_plain_list(x) && length(x) > 0 && all(vapply(x, is_picture, logical(1))))
}

# One picture, or a list of them, as a list of all their frames.
unwrap_pictures <- function(x) {
  pictures <- if (is_picture(x)) list(x) else x
  frames <- lapply(pictures, picture_frames)
  owner <- rep(seq_along(pictures), lengths(frames))
  each <- function(all, write) {
    pictures[] <- Map(write, pictures, frames, split(all, factor(owner, seq_along(pictures))))
    if (is_picture(x)) pictures[[1]] else pictures
  }
  close <- function(picture, old, new) {
    if (identical(old, new)) picture else as_picture(new, picture)
  }
  close_mask <- function(picture, old, new) if (length(new) == 1) new[[1]] else new
  wrapped(
    do.call(c, unname(frames)), function(all) each(all, close),
    function(all) each(all, close_mask), alpha = TRUE
  )
}

# Height x width x channels arrays in [0, 1]. A bitmap holds channel x width x height bytes, and so
# do the integers of a native raster.
picture_frames <- function(picture) {
  if (inherits(picture, "magick-image")) {
    return(magick_frames(picture))
  }
  if (inherits(picture, "nativeRaster")) {
    bytes <- writeBin(c(unclass(picture)), raw(), endian = "little")
    picture <- array(bytes, c(4, ncol(picture), nrow(picture)))
  }
  list(aperm(array(as.integer(unclass(picture)), dim(picture))) / 255)
}

as_picture <- function(frames, like) {
  if (inherits(like, "magick-image")) {
    return(magick::image_join(Map(as_magick_frame, frames, as.list(like))))
  }
  values <- as_bytes(255 * aperm(frames[[1]]))
  if (inherits(like, "nativeRaster")) {
    values <- readBin(values, "integer", length(like), endian = "little")
  }
  `attributes<-`(values, attributes(like))
}

# magick would take two planes for black ink and alpha.
as_magick_frame <- function(pixels, like) {
  about <- magick::image_info(like)
  planes <- if (dim(pixels)[3] == 2) c(1, 1, 1, 2) else TRUE
  frame <- magick::image_read(pixels[, , planes, drop = FALSE])
  magick::image_convert(frame, about$format, colorspace = if (dim(pixels)[3] <= 2) "gray")
}
