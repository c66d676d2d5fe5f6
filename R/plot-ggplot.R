# The main pictures as ggplot objects.

# ggplot2 provides this pronoun when it evaluates a mapping.
utils::globalVariables(".data")

#' Draw a fit with ggplot2
#'
#' `ggplot2::autoplot(fit)` gives the pictures of the clusters from [plot()][plot.deeplrr] as ggplot
#' objects. Change titles, scales and themes by adding to the result.
#'
#' @param object A fit from [deeplrr()] or another method of this package.
#' @param type `"map"`, `"markers"`, `"curves"`, `"levels"`, `"batches"`, `"heatmap"` or
#'   `"positions"`.
#' @param samples The rows to draw for `"map"`, whole numbers. `NULL` means up to 4,000 samples,
#'   taken from every cluster.
#' @param clusters The clusters to draw for `"markers"`, `"heatmap"`, `"curves"` and `"batches"`,
#'   by number or by name. `NULL` means all, or the largest 36 for curves and else 40.
#' @param n The number of markers or curves for each cluster, a whole number. `NULL` means up to 10
#'   markers or 30 curves, as in [plot()][plot.deeplrr].
#' @param ... Must be empty.
#' @inheritParams plot.deeplrr
#' @return A ggplot object. The `data` of a map has each sample's `row`, `x`, `y`, `cluster` and
#'   `colour`. That of a heat map has each cell's `feature`, `row`, `cluster` and `value`.
#' @examplesIf requireNamespace("ggplot2", quietly = TRUE)
#' fit <- deeplrr(iris[1:4], k = 3)
#' ggplot2::autoplot(fit, "markers") + ggplot2::labs(title = "Iris")
#' @exportS3Method ggplot2::autoplot
autoplot.deeplrr <- function(object, # nolint
                             type = c(
                               "map", "markers", "curves", "levels", "batches", "heatmap",
                               "positions"
                             ),
                             ..., colour = NULL, samples = NULL, clusters = NULL, n = NULL) {
  check_dots(...)
  fit <- check_fit(object, "object")
  type <- check_choice(type, "type", eval(formals()$type))
  clusters <- check_picture(fit, type, colour, clusters, n)
  samples <- check_indices(samples, "samples", "rows", nrow(fit$data$x))
  switch(type,
    map = gg_map(map_data(fit, colour, samples), key_title(substitute(colour))),
    markers = gg_markers(marker_data(fit, clusters, n)),
    heatmap = gg_heatmap(heatmap_data(fit, clusters, n, colour, key_title(substitute(colour)))),
    curves = gg_curves(curve_data(fit, clusters, n)),
    positions = gg_positions(layout_data(fit)),
    levels = gg_levels(level_data(fit)),
    batches = gg_batches(batch_data(fit, clusters))
  )
}

gg_frame <- function(data, xlab = data$xlab) {
  note <- if (!is.null(data$note)) paste(strwrap(data$note, 80), collapse = "\n")
  list(
    ggplot2::labs(title = data$main, subtitle = note, x = xlab, y = data$ylab),
    ggplot2::theme_minimal(),
    ggplot2::theme(
      panel.grid = ggplot2::element_blank(), plot.title.position = "plot",
      plot.subtitle = ggplot2::element_text(size = ggplot2::rel(0.8), colour = "grey30")
    )
  )
}

gg_map <- function(data, key) {
  points <- data$points
  size <- if (nrow(points) > 1000) 0.8 else 1.6
  if (is.numeric(points$colour)) {
    points <- points[order(points$colour, na.last = FALSE), ]
    marks <- list(
      ggplot2::geom_point(ggplot2::aes(colour = .data$colour), size = size),
      ggplot2::scale_colour_gradientn(
        name = key, colours = ramp_colours("value"), na.value = "grey80"
      )
    )
  } else {
    count <- nlevels(points$colour)
    guide <- if (has_legend(data)) ggplot2::guide_legend(override.aes = list(size = 2)) else "none"
    named <- function(values) stats::setNames(values, levels(points$colour))
    marks <- list(
      ggplot2::geom_point(ggplot2::aes(colour = .data$colour, shape = .data$colour), size = size),
      ggplot2::scale_colour_manual(
        name = key, values = named(category_colours(count)),
        na.value = "grey80", guide = guide
      ),
      ggplot2::scale_shape_manual(
        name = key, values = named(category_symbols(count)), na.value = 16,
        guide = if (has_legend(data)) "legend" else "none"
      )
    )
  }
  labels <- map_labels(data)
  label <- ggplot2::aes(label = .data$label)
  crowded <- nrow(labels) > 20
  names <- ggplot2::geom_label(
    label, labels, fontface = "bold", size = if (crowded) 2.4 else 3.2, alpha = 0.75, vjust = -0.1,
    label.padding = ggplot2::unit(if (crowded) 0.1 else 0.25, "lines")
  )
  ggplot2::ggplot(points, ggplot2::aes(.data$x, .data$y)) + marks + names + gg_frame(data)
}

gg_markers <- function(data) {
  # Features may share a name.
  features <- make.unique(data$features, sep = " ")
  cells <- data.frame(
    feature = factor(features[row(data$values)], rev(features)),
    cluster = factor(data$clusters[col(data$values)], data$clusters), value = c(data$values)
  )
  upright <- sum(nchar(data$clusters) + 1) > 60
  ggplot2::ggplot(cells, ggplot2::aes(.data$cluster, .data$feature, fill = .data$value)) +
    ggplot2::geom_tile() +
    ggplot2::scale_fill_gradientn(
      name = data$key, colours = ramp_colours(data$ramp), limits = data$limits, na.value = "grey60",
      oob = function(values, range) pmin(pmax(values, range[1]), range[2])
    ) +
    ggplot2::scale_x_discrete(guide = ggplot2::guide_axis(angle = if (upright) 90 else 0)) +
    gg_frame(data, "Cluster")
}

gg_curves <- function(data) {
  clusters <- factor(data$clusters, data$clusters)
  long <- function(values, cluster, ...) {
    owners <- lapply(list(cluster = cluster, ...), rep, each = length(data$position))
    data.frame(owners, position = data$position, value = values)
  }
  curves <- long(
    unlist(lapply(data$curves, t)), rep(clusters, lengths(data$rows)), row = unlist(data$rows)
  )
  means <- long(unlist(data$means), clusters)
  overall <- data.frame(position = data$position, value = data$overall)
  colours <- category_colours(max(data$numbers))[data$numbers]
  line <- function(...) ggplot2::geom_line(..., na.rm = TRUE)
  ggplot2::ggplot(curves, ggplot2::aes(.data$position, .data$value, colour = .data$cluster)) +
    line(ggplot2::aes(group = .data$row), alpha = 0.25, linewidth = 0.25) +
    line(data = means, linewidth = 0.8) +
    line(data = overall, colour = "grey15", linetype = 2, linewidth = 0.35) +
    ggplot2::scale_colour_manual(values = colours, guide = "none") +
    ggplot2::scale_x_continuous(guide = ggplot2::guide_axis(check.overlap = TRUE)) +
    ggplot2::facet_wrap("cluster") +
    gg_frame(data) +
    ggplot2::theme(panel.background = ggplot2::element_rect(fill = "grey96", colour = NA))
}

gg_levels <- function(data) {
  table <- data$table
  table$level <- seq_len(nrow(table))
  table$left <- score_start
  table$right <- score_start + score_length * pmax(table$score, 0)
  bar <- ggplot2::aes(
    xmin = .data$left, xmax = .data$right,
    ymin = -.data$level - bar_half, ymax = bar_half - .data$level
  )
  band <- ggplot2::aes(.data$x, .data$y, group = .data$band)
  number <- ggplot2::aes((.data$left + .data$right) / 2, -.data$level, label = .data$cluster)
  chosen <- which(table$chosen)
  colours <- category_colours(data$k)
  own <- data$nodes[data$nodes$level %in% chosen & data$nodes$right - data$nodes$left > 0.03, ]
  ggplot2::ggplot(data$nodes, ggplot2::aes(fill = factor(.data$cluster))) +
    ggplot2::geom_polygon(band, data$bands, alpha = 0.3) +
    ggplot2::geom_rect(bar) +
    ggplot2::geom_rect(bar, table, fill = ifelse(table$chosen, "black", "grey65")) +
    ggplot2::annotate(
      "text", table$right + 0.01, -table$level,
      label = sprintf("%.2f", table$score), hjust = 0, size = 3
    ) +
    ggplot2::geom_text(number, own, size = 3, colour = ink_on(colours[own$cluster])) +
    ggplot2::annotate(
      "rect", xmin = -0.008, xmax = 1.3, ymin = -chosen - 0.42, ymax = 0.42 - chosen, fill = NA,
      colour = "black"
    ) +
    ggplot2::scale_fill_manual(
      values = stats::setNames(colours, seq_len(data$k)), na.value = "grey35",
      guide = "none"
    ) +
    ggplot2::scale_x_continuous(breaks = score_start + score_length / 2, labels = "Score") +
    ggplot2::scale_y_continuous(breaks = -table$level, labels = table$k) +
    gg_frame(data)
}
