#' Draw a fit
#'
#' A cluster has the same colour in every picture. There are 20 colours, and beyond that the numbers
#' on the picture tell clusters apart. The first seven are safe for colour-blind readers, and points
#' change their symbol after every seven.
#'
#' All pictures leave [graphics::par()] as it was. One that shows only some of the samples or
#' clusters says so under its title. For ggplot2, see [autoplot()][autoplot.deeplrr].
#'
#' @section Pictures of the clusters:
#' * `"clusters"`: what suits the data. Images get a sheet of samples from each cluster, from the
#'   highest `confidence` to the lowest. Spectra and series, whose neighbouring columns are alike,
#'   get `"curves"`. Tables, counts and text get `"markers"`.
#' * `"markers"`: a heat map of the scores of [cluster_markers()], with a row for each cluster's
#'   best features. Scores beyond the key get the colour of its end. A fit with one cluster shows
#'   its largest means.
#' * `"heatmap"`: the same features by samples, as prepared and then standardised, under a bar for
#'   the clusters and one for each `colour`. Within a cluster, samples go by the first `colour`, and
#'   then by falling `confidence`. Of over 600 samples, up to 600 evenly spaced ones are drawn.
#' * `"curves"`: a panel for each cluster, with some of its samples and their mean, in the unit of
#'   the data. Column names such as `"850"` or `"nm850"` give the horizontal axis.
#' * `"map"`: a UMAP of [features(fit, "scores")][features] by the uwot package. Without uwot, or
#'   below 10 samples, it shows their first two principal components. The map is the same each time
#'   and leaves the random number generator alone. Close points are alike, but the sizes of a
#'   UMAP's groups and the gaps between them mean little. Rows of zeros are left out.
#' * `"levels"`: a row for each of [cluster_levels()], with its clusters as bars and its score.
#'   Bands follow the samples from level to level, and the fit's own level has a frame. Bands that
#'   hold under a tenth of both their clusters are left out.
#' * `"batches"`: for a fit with `batch`, the share of each batch in each cluster, beside its share
#'   of all samples. With several variables, each combination of them is a batch.
#' * `"positions"`: for a fit with [`position`][deeplrr-position], a map of the clusters with a
#'   panel for each section, or a timeline with a row for each recording.
#'
#' @section Pictures of the method:
#' * `"coefficients"`: the absolute values of \eqn{Z} with the samples sorted by cluster, a panel
#'   per layer. Good clusters show as blocks on the diagonal. The darkest colour starts at each
#'   layer's 99th percentile. Of over 600 samples, 600 evenly spaced ones are drawn.
#' * `"images"`: a few samples' input, principal and salient features, error and reconstruction, by
#'   layer. All images share the input's grey scale, with the error about mid-grey. A layer shrinks
#'   its parts, so each is enlarged again by one factor for all samples, as in `fitted()`. If the
#'   principal and the salient features look the same, both are left out. Spectra and series are
#'   drawn as curves, and other data as bars for the largest features.
#' * `"convergence"`: each layer's residuals, rank and time.
#' * `"embedding"`: each cluster is a point on a circle, next to the clusters that it overlaps most,
#'   and uncertain samples are drawn towards the other clusters that they resemble. Coinciding
#'   points are spread a little.
#' * `"eigenvalues"`: the smallest eigenvalues of the graph's Laplacian. A step after the `k`-th
#'   means well separated clusters. If `preset = "paper"` estimated `k`, a second panel shows the
#'   score of each gap. The default preset estimates `k` from the `"levels"` instead, and computes
#'   no eigenvalues for very many clusters.
#'
#' @param x A fit from [deeplrr()] or another method of this package.
#' @param type The name of one of the pictures below. `NULL` means `"coefficients"`, or `"images"`
#'   for [robust_pca()].
#' @param layers The layers to draw for `"coefficients"` and `"images"`, whole numbers. `NULL` means
#'   all for `"coefficients"`, and the first three for `"images"`.
#' @param samples The rows to draw for `"images"` and `"map"`, whole numbers. For `"images"`, `NULL`
#'   means the most confident sample of each of the first three clusters, or of as many as fill the
#'   figure. For `"map"` it means up to 4,000 samples, taken from every cluster.
#' @param shape The images' `c(height, width)` or `c(height, width, 3)`, if the data came without
#'   one, or `NULL`.
#' @param ... Graphical arguments. A picture ignores those for which it has no use, and any other
#'   name is an error.
#'
#' * `main`, `sub`, `xlab`, `ylab`, `xlim`, `ylim`, `axes`, `lty` and `lwd`, as in [plot.default()].
#' * `col`: a colour for each cluster, category or layer, recycled. For heat maps, grey images and
#'   a numeric `colour`, the colours from low to high.
#' * `pch`, `bg` and `cex`: the symbols. In a picture without symbols, `cex` sizes the text. On the
#'   map and the embedding, these and `col` may also have a value for each sample.
#' * `adj`, `ann`, `bty`, `family`, `fg`, `font`, `las`, `mar`, `mgp`, `tck`, `tcl`, `xaxt`, `yaxt`,
#'   and `cex.*`, `col.*` and `font.*`, as in [graphics::par()].
#' @param colour What colours the `"map"`: a factor, text, logical values or numbers, one for each
#'   sample. If both it and the samples have names, it is matched by name. `NULL` means the
#'   clusters. For the `"heatmap"`, it may also be a data frame or named list of such vectors.
#' @param clusters The clusters to draw for `"clusters"`, `"markers"`, `"heatmap"`, `"curves"` and
#'   `"batches"`, by number or by name. `NULL` means all, or the largest 100 for images, 36 for
#'   curves and else 40.
#' @param n The number of markers, curves or images for each cluster, a whole number. `NULL` means
#'   up to 10 markers, 30 curves or 10 images, and fewer if there are many clusters. Of up to 40
#'   features, all are then shown.
#' @param groups Labels by which `"coefficients"` sorts the samples, such as their true classes: a
#'   vector or factor, matched as `colour` is. `NULL` means the clusters.
#' @return `x`, invisibly.
#' @examples
#' fit <- deeplrr(optdigits$x[1:300, ], k = 10)
#'
#' # What is in each cluster?
#' plot(fit, "clusters", shape = c(8, 8))
#'
#' # Which other numbers of clusters would do?
#' plot(fit, "levels")
#'
#' # Do the clusters match something that is known?
#' plot(deeplrr(iris[1:4], k = 3), "map", colour = iris$Species)
#' @export
plot.deeplrr <- function(x, type = NULL, layers = NULL, samples = NULL, shape = NULL, ...,
                         colour = NULL, clusters = NULL, n = NULL, groups = NULL) {
  style <- check_style(list(...), names(formals()))
  fit <- check_fit(x, "x")
  pictures <- c(
    "coefficients", "images", "convergence", "embedding", "eigenvalues", "clusters", "markers",
    "curves", "map", "levels", "batches", "heatmap", "positions"
  )
  default <- if (is.null(fit$cluster)) "images" else "coefficients"
  type <- check_choice(type %||% default, "type", pictures)
  clusters <- check_picture(fit, type, colour, clusters, n, groups)
  if (!is.null(layers)) {
    layers <- check_each(layers, "layers", function(layer, name) check_layer(fit, layer))
  }
  samples <- check_indices(samples, "samples", "rows", nrow(fit$data$x))
  shape <- check_shape(shape, ncol(fit$data$x)) %||% drawn_shape(fit)
  every_layer <- seq_along(fit$stack)
  key <- key_title(substitute(colour))
  local_style(style, symbols = type %in% c("embedding", "eigenvalues", "map", "positions"))
  switch(if (type == "clusters") clusters_picture(fit, shape) else type,
    coefficients = plot_coefficients(fit, layers %||% every_layer, style, groups),
    images = plot_parts(fit, layers %||% utils::head(every_layer, 3), samples, shape, style),
    convergence = plot_convergence(fit, style),
    embedding = plot_embedding(fit, style),
    eigenvalues = plot_eigenvalues(fit, style),
    sheets = plot_sheets(fit, shape, clusters, n, style),
    markers = plot_heat(marker_data(fit, clusters, n), style),
    heatmap = plot_heatmap(heatmap_data(fit, clusters, n, colour, key), style),
    curves = plot_curves(curve_data(fit, clusters, n), style),
    map = plot_map(map_data(fit, colour, samples), key, style),
    positions = plot_positions(layout_data(fit), style),
    levels = plot_levels(level_data(fit), style),
    batches = plot_batches(batch_data(fit, clusters), style)
  )
  invisible(x)
}

# Checks that the fit has this picture, and that the picture takes these arguments. Returns the
# `clusters`.
check_picture <- function(fit, type, colour, clusters, n, groups = NULL) {
  if (!type %in% c("images", "convergence", "map")) {
    check_clusters(fit, paste0("The plot ", quoted(type)))
  }
  given <- names(Filter(Negate(is.null), mget(c("colour", "clusters", "n", "groups"))))
  taken <- switch(type,
    map = "colour", batches = "clusters", heatmap = c("colour", "clusters", "n"),
    clusters = , markers = , curves = c("clusters", "n"), coefficients = "groups"
  )
  if (!all(given %in% taken)) {
    abort("argument", "The plot ", quoted(type), " takes no `", setdiff(given, taken)[1], "`.")
  }
  check_count(n, "n", optional = TRUE)
  unique(find_clusters(fit, clusters, "clusters", optional = TRUE))
}

check_indices <- function(values, name, noun, last) {
  if (is.null(values)) {
    return(NULL)
  }
  values <- check_each(values, name, check_count)
  if (max(values) > last) {
    refuse_argument(max(values), name, paste(noun, "from 1 to", last))
  }
  values
}

# `values` in the order of the rows of `x`, by name if both have names.
for_each_row <- function(values, x, name, noun) {
  if (!is.atomic(values) || length(dim(values)) > 1) {
    refuse_argument(values, name, paste("a vector or factor of", noun))
  }
  values <- values[order_by_name(names(values), rownames(x), name) %||% seq_along(values)]
  if (length(values) != nrow(x)) {
    abort(
      "argument", ticked(name), " has ", length(values), " ", noun, " for ", nrow(x), " samples."
    )
  }
  unname(values)
}

# The user's expression for `colour`. do.call() passes the values instead.
key_title <- function(code) if (is.language(code)) shorten(deparse1(code), 32) else "colour"
