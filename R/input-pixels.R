# Scenes: cubes and rasters, with a sample for each pixel.

#' Cluster the pixels of a scene
#'
#' An array is taken as a stack of images. `as_pixels()` says that it is one scene, such as a
#' hyperspectral cube, whose pixels are the samples and bring their [positions][deeplrr-position].
#' A terra `SpatRaster` needs no wrapper.
#'
#' A cube's pixels are numbered down its columns, and `reach` is in pixels. A raster's are numbered
#' as its cells, and `reach` is in the unit of its map. A pixel that is `NA` in all bands gets the
#' label `NA`. [augment()][tidy.deeplrr] gives the labels in the form of the scene.
#'
#' @param x A numeric array of height x width x bands, a matrix for one band, or a `SpatRaster`.
#' @return An object of class `deeplrr_pixels`, for `x` or `newdata`.
#' @examples
#' set.seed(1)
#' cube <- array(rnorm(30 * 40 * 8), c(30, 40, 8))
#' cube[10:20, 10:30, 1:4] <- cube[10:20, 10:30, 1:4] + 1.5
#' fit <- deeplrr(as_pixels(cube), 2)
#' plot(fit, "positions")
#' dim(augment(fit, cube))
#' @export
as_pixels <- function(x) {
  load_class(x, "x")
  if (is_pixels(x)) {
    return(x)
  }
  if (is_raster(x)) {
    return(raster_pixels(x))
  }
  if (!all(is.array(x), is_numbers(x), length(dim(x)) %in% 2:3, length(x) > 0)) {
    refuse_argument(x, "x", "a numeric array of height x width x bands, or a SpatRaster")
  }
  size <- dim(x)[1:2]
  bands <- if (length(dim(x)) == 3) dimnames(x)[[3]]
  # This shares the values with the cube. matrix() would copy them, and so would an assignment to
  # attributes() in byte code.
  values <- `attributes<-`(without_integer64(x), list(
    dim = c(prod(size), length(x) / prod(size)), dimnames = list(NULL, bands)
  ))
  position <- list(column = c(.col(size)), row = c(.row(size)))
  new_pixels(values, position, list(size = size, by_row = FALSE))
}

raster_pixels <- function(raster) {
  if (!terra::hasValues(raster)) {
    abort("input", "The raster has no values.")
  }
  centres <- terra::xyFromCell(raster, seq_len(terra::ncell(raster)))
  values <- terra::values(raster, dataframe = any(terra::is.factor(raster)))
  colnames(values) <- make.unique(names(raster))
  grid <- list(size = as.integer(dim(raster)[1:2]), by_row = TRUE)
  new_pixels(values, list(x = centres[, 1], y = centres[, 2]), grid)
}

new_pixels <- function(values, position, grid) {
  structure(list(x = values, position = list2DF(position), grid = grid), class = "deeplrr_pixels")
}

#' @export
print.deeplrr_pixels <- function(x, ...) {
  writeLines(paste(show_shape(x$grid$size), "pixels in", counted(ncol(x$x), "band")))
  invisible(x)
}

is_pixels <- function(x) inherits(x, "deeplrr_pixels")

is_raster <- function(x) inherits(x, "SpatRaster")

# Beside a `fit` of pixels, an array is a scene too.
is_scene <- function(x, fit = NULL) {
  is_pixels(x) || is_raster(x) || (length(dim(x)) == 3 && !is.null(fit$data[["grid"]]))
}

without_scene <- function(x, fit = NULL) if (is_scene(x, fit)) as_pixels(x)$x else x

# A scene has more pixels than bands.
note_images <- function(x, shape) {
  if (is.array(x) && length(dim(x)) == 3 && is.null(shape) && prod(dim(x)[1:2]) > dim(x)[3]) {
    inform(
      "images", "Took `x` as ", counted(dim(x)[3], "image"), " of ", show_shape(dim(x)[1:2]),
      " pixels. To cluster the pixels of one scene, give as_pixels(x)."
    )
  }
}

# The `labels` of a scene's pixels, as a layer of categories for a raster, and else as a matrix.
scene_labels <- function(fit, scene, labels) {
  if (!is_raster(scene)) {
    grid <- if (is_pixels(scene)) scene$grid else list(size = dim(scene), by_row = FALSE)
    return(matrix(labels, grid$size[1], grid$size[2], byrow = grid$by_row))
  }
  layer <- terra::rast(scene, nlyrs = 1, names = "cluster", vals = unname(labels))
  if (!all(is.na(given_names(fit)))) {
    levels(layer) <- data.frame(value = seq_len(fit$k), cluster = cluster_titles(fit))
  }
  layer
}

# The fitted labels, for a scene of the fitted size.
augment_scene <- function(fit, scene) {
  grid <- fit$data[["grid"]]
  size <- if (is_pixels(scene)) scene$grid$size else dim(scene)[1:2]
  if (is.null(grid) || any(size != grid$size)) {
    abort(
      "input", "`data` has ", show_shape(size), " pixels, and the fit has ",
      if (is.null(grid)) "none" else show_shape(grid$size), ". Give another scene as `newdata`."
    )
  }
  labels <- matrix(fit$cluster, size[1], size[2], byrow = grid$by_row)
  if (is_raster(scene)) scene_labels(fit, scene, c(t(labels))) else labels
}
