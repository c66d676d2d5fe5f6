#' Draw the clusters' subspaces
#'
#' Draws the basis of each cluster's subspace, or the angles between the subspaces:
#'
#' * `"images"`: a row for each cluster, with its centre and its first directions. A direction is
#'   mid-grey where it is zero, and has its own scale. Its sign means nothing.
#' * `"curves"`: a panel for each cluster, with a curve for each of its first directions.
#' * `"loadings"`: a heat map of the first directions, on the 40 features that weigh most in them.
#' * `"angles"`: a heat map of the smallest angle between each two subspaces.
#'
#' @param x The result of [subspaces()].
#' @param type The name of one of the pictures above. `NULL` means `"images"` for images,
#'   `"curves"` for spectra and series, and else `"loadings"`.
#' @param ... Graphical arguments, as in [plot.deeplrr()].
#' @param shape The images' `c(height, width)` or `c(height, width, 3)`, if the data came without
#'   one, or `NULL`.
#' @param clusters The clusters to draw, by number or by name. `NULL` means the first 12, or all for
#'   `"angles"`.
#' @param n The most directions to draw of each cluster, a whole number. `NULL` means 8 for images,
#'   and else 3.
#' @return `x`, invisibly.
#' @examples
#' found <- subspaces(deeplrr(optdigits$x[1:500, ], k = 10))
#' plot(found, shape = c(8, 8))
#' plot(found, "angles")
#' @export
plot.deeplrr_subspaces <- function(x, type = NULL, ..., shape = NULL, clusters = NULL, n = NULL) {
  style <- check_style(list(...), names(formals()))
  shape <- check_shape(shape, ncol(x$centres)) %||% x$drawing$shape
  usual <- if (!is.null(shape)) "images" else if (x$drawing$curves) "curves" else "loadings"
  type <- check_choice(type %||% usual, "type", c("images", "curves", "loadings", "angles"))
  if (type == "images" && is.null(shape)) {
    abort("argument", "The plot \"images\" needs the images' `shape`.")
  }
  n <- check_count(n, "n", optional = TRUE) %||% if (type == "images") 8 else 3
  shown <- shown_subspaces(x, clusters, if (type == "angles") Inf else 12)
  bases <- lapply(x$bases[shown], function(own) own[, seq_len(min(n, ncol(own))), drop = FALSE])
  names(bases) <- shorten(names(bases), 16)
  if (type %in% c("curves", "loadings") && sum(x$dimension[shown]) == 0) {
    abort("argument", "These clusters have no directions to draw: each is a single point.")
  }
  style$note <- as_note(
    if (length(shown) < length(x$bases)) paste(length(shown), "of", length(x$bases), "clusters."),
    if (type != "angles" && any(x$dimension[shown] > n)) paste("The first", n, "directions.")
  )
  local_style(style)
  switch(type,
    images = draw_basis_images(bases, x$centres[shown, , drop = FALSE], shape, style),
    curves = draw_basis_curves(bases, feature_positions(x$centres), style),
    loadings = draw_loadings(bases, style),
    angles = plot_heat(angle_data(x$angles[shown, shown, drop = FALSE], names(bases)), style)
  )
  invisible(x)
}

# What the pictures need to know of the fit.
subspace_drawing <- function(fit) {
  shape <- drawn_shape(fit) %||% unsought_shape(fit)
  list(shape = shape, curves = is.null(shape) && holds_curves(fit))
}

shown_subspaces <- function(x, clusters, most) {
  if (is.character(clusters) && all(clusters %in% names(x$bases))) {
    clusters <- match(clusters, names(x$bases))
  } else if (is.character(clusters)) {
    refuse_argument(setdiff(clusters, names(x$bases))[1], "clusters", "names of clusters")
  }
  count <- length(x$bases)
  unique(check_indices(clusters, "clusters", "clusters", count)) %||% seq_len(min(count, most))
}

draw_basis_images <- function(bases, centres, shape, style) {
  palette <- ramp_colours("grey", style)
  greys <- grey_limits(centres)
  tiles <- Map(function(basis, cluster) {
    directions <- lapply(seq_len(ncol(basis)), function(j) {
      tile_colours(basis[, j], shape, palette, c(-1, 1) * max(abs(basis[, j])))
    })
    c(list(tile_colours(centres[cluster, ], shape, palette, greys)), directions)
  }, bases, seq_along(bases))
  style <- with_defaults(style, main = "Centre and directions of each cluster")
  draw_sheet(tiles, names(bases), style, c("centre", seq_len(max(lengths(tiles)) - 1)))
}

draw_basis_curves <- function(bases, axis, style) {
  style <- with_defaults(
    style,
    main = "Directions of each cluster", xlab = axis$title, ylab = "Loading", lwd = 1.5,
    xlim = range(axis$at), ylim = padded_range(unlist(bases, use.names = FALSE), 0)
  )
  numbers <- seq_len(max(vapply(bases, ncol, integer(1))))
  colours <- category_colours(length(numbers), style)
  open_curves(style, key_lines(numbers, "Direction"))
  draw_key(numbers, fill = colours, border = NA, title = "Direction")
  curve_panels(names(bases), function(i, axes) {
    # The column of NA gives a cluster without directions an empty panel.
    plot_lines(axis$at, cbind(bases[[i]], NA), axes, style, col = colours, lwd = style$lwd)
  })
}

draw_loadings <- function(bases, style) {
  loadings <- do.call(cbind, unname(bases))
  rows <- sort(utils::head(order(-apply(abs(loadings), 1, max)), 40))
  if (length(rows) < nrow(loadings)) {
    style$note <- as_note(style[["note"]], "The 40 features with the largest loadings.")
  }
  data <- list(
    values = loadings[rows, , drop = FALSE], clusters = names(bases),
    features = shorten(rownames(loadings)[rows] %||% paste("Column", rows)),
    limits = c(-1, 1) * max(abs(loadings)), ramp = "signed", key = "Loading",
    main = "Directions of each cluster"
  )
  edges <- c(0, cumsum(vapply(bases, ncol, integer(1))))
  plot_heat(data, style, edges)
  graphics::segments(edges, 0, y1 = length(rows), col = "grey25")
}

angle_data <- function(angles, names) {
  list(
    values = angles, clusters = names, features = names, limits = c(0, 90), ramp = "value",
    key = "Degrees", main = "Smallest angle between subspaces"
  )
}
