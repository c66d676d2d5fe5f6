# A heat map of markers by samples, under bars for the clusters and for the user's annotations.

# More columns than this would be narrower than a pixel.
most_heat_columns <- 600L

# Standard deviations from the mean at which the colours end.
heat_limits <- c(-2.5, 2.5)

# `values` has a row for each of the `features` and a column for each of the `rows` of the data.
# `owner` gives each column's index in `clusters`, and `bars` its annotations.
heatmap_data <- function(fit, clusters, n, colour, key) {
  annotations <- check_annotations(colour, fit$data$x, key)
  markers <- marker_data(fit, clusters, n)
  shown <- shown_clusters(fit, clusters, 40)
  members <- heat_members(fit, shown$numbers, annotations)
  rows <- unlist(members)
  block <- take_columns(prepared_rows(fit$data, rows, quiet_engine()), markers$columns)
  values <- unname(as_dense(block))
  # Each feature is first divided by its largest value, so that no square overflows.
  values <- scale(scale_columns(values, 1 / apply(abs(values), 2, max, 1e-300, na.rm = TRUE)))
  values[is.nan(values) & !is.na(as_dense(block))] <- 0
  total <- sum(fit$cluster %in% shown$numbers)
  list(
    values = t(pmin(pmax(values, heat_limits[1]), heat_limits[2])), features = markers$features,
    rows = rows, owner = rep(seq_along(members), lengths(members)), numbers = shown$numbers,
    clusters = markers$clusters, bars = lapply(annotations, function(values) {
      if (is.factor(values)) droplevels(values[rows]) else values[rows]
    }),
    main = if (fit$k > 1) "Markers in each sample" else markers$main,
    xlab = "Samples, by cluster", key = "z-score",
    note = as_note(
      markers$note, subsample_note(length(rows), total),
      if (length(rows) < total && fit$k > 1) "Small clusters are drawn wider."
    )
  )
}

# A named list of factors and numbers, each with an element for each row of `x`.
check_annotations <- function(colour, x, key) {
  if (!is.list(colour)) {
    return(if (!is.null(colour)) stats::setNames(list(check_colour(colour, x)), key))
  }
  if (length(colour) == 0 || is.null(names(colour)) || !all(nzchar(names(colour)))) {
    refuse_argument(colour, "colour", "a vector, a data frame or a named list of vectors")
  }
  samples <- if (is.data.frame(colour) && .row_names_info(colour) > 0) rownames(colour)
  lapply(colour, function(values) {
    check_colour(if (is.null(samples)) values else stats::setNames(values, samples), x)
  })
}

# The rows to draw of each cluster, sorted by the first annotation and then by confidence.
heat_members <- function(fit, clusters, annotations) {
  members <- sorted_members(fit, clusters, annotations[[1]])
  thin_groups(members, most_heat_columns, min(15, most_heat_columns %/% (2 * length(members))))
}

# Each bar's `colours`, and its key: the `labels` and their `swatches`. Annotations take their
# colours from the end of the palette, so that they are not mistaken for clusters.
heat_bars <- function(data) {
  used <- 0
  lapply(data$bars, function(values) {
    if (is.factor(values)) {
      swatches <- rev(distinct_colours)[(used + seq_len(nlevels(values)) - 1) %% 20 + 1]
      used <<- used + nlevels(values)
      keyed <- nlevels(values) <= most_batch_keys
      list(
        colours = swatches[as.integer(values)], swatches = if (keyed) swatches else NA,
        labels = if (keyed) shorten(levels(values), 16) else paste(nlevels(values), "values")
      )
    } else {
      ends <- if (all(is.na(values))) c(0, 0) else range(values, na.rm = TRUE)
      palette <- ramp_colours("value")
      c(list(colours = shade(values, ends, palette)), scale_key(palette, ends, 3))
    }
  })
}

middles <- function(edges) (edges[-1] + edges[-length(edges)]) / 2

# Where both kinds of picture put things, in units of a cell. The clusters lie between the `edges`.
# The bars lie above the values, with that of the clusters first: `strips` has a column of colours
# for each, and `heights` their middles. `names` label the rows and the bars, `at` these heights.
heat_layout <- function(data) {
  count <- dim(data$values)
  bars <- heat_bars(data)
  own <- category_colours(max(data$numbers))[data$numbers[data$owner]]
  strips <- matrix(unlist(c(own, lapply(bars, `[[`, "colours")), use.names = FALSE), count[2])
  titles <- c("Cluster", shorten(as.character(names(bars)), 16))
  step <- count[1] / 28
  heights <- count[1] + step * (seq_along(titles) - 0.4)
  edges <- c(0, cumsum(tabulate(data$owner)))
  letters_between <- 60 * min(diff(middles(edges)), count[2]) / count[2]
  list(
    bars = bars, strips = replace(strips, is.na(strips), "grey80"), titles = titles,
    heights = heights, thickness = 0.8 * step, edges = edges, names = c(data$features, titles),
    at = c(count[1] + 0.5 - seq_len(count[1]), heights),
    upright = max(nchar(data$clusters)) > max(1, letters_between)
  )
}

plot_heatmap <- function(data, style) {
  count <- dim(data$values)
  layout <- heat_layout(data)
  palette <- ramp_colours("signed", style)
  keys <- c(list(scale_key(palette, heat_limits)), unname(layout$bars))
  labels <- unlist(lapply(keys, `[[`, "labels"))
  tops <- layout$heights + layout$thickness / 2
  below <- name_lines(data$clusters, 1, layout$upright)
  room <- c(below, name_lines(layout$names, 2), 0, key_lines(labels, layout$titles))
  open_picture(with_titles(style, data), room, c(0, count[2]), c(0, max(tops)))
  draw_heat(data$values, heat_limits, palette)
  graphics::segments(layout$edges, 0, y1 = count[1], col = "grey25", lwd = 0.6)
  for (i in seq_along(tops)) {
    strip <- t(layout$strips[, i])
    bottom <- tops[i] - layout$thickness
    graphics::rasterImage(strip, 0, bottom, count[2], tops[i], interpolate = FALSE)
  }
  draw_names(1, middles(layout$edges), data$clusters, upright = layout$upright)
  draw_names(2, layout$at, layout$names)
  top <- max(tops)
  cex <- min(0.8, (figure_lines()[2] - 5) / (length(labels) + 2 * length(keys)))
  for (i in which(lengths(lapply(keys, `[[`, "labels")) > 0)) {
    top <- draw_scale_key(keys[[i]], c(data$key, layout$titles[-1])[i], top = top, cex = cex)
  }
}

# ggplot2 has one scale of fill, which the values take. The bars are drawn in fixed colours, and
# their key uses the scale of colour.
gg_heatmap <- function(data) {
  count <- dim(data$values)
  cells <- data.frame(
    x = c(col(data$values)) - 0.5, y = count[1] + 0.5 - c(row(data$values)), value = c(data$values),
    feature = data$features[row(data$values)], row = data$rows[col(data$values)],
    cluster = factor(data$clusters, data$clusters)[data$owner[col(data$values)]]
  )
  layout <- heat_layout(data)
  strips <- data.frame(x = seq_len(count[2]) - 0.5, y = rep(layout$heights, each = count[2]))
  edges <- layout$edges
  ggplot2::ggplot(cells, ggplot2::aes(.data$x, .data$y)) +
    ggplot2::geom_raster(ggplot2::aes(fill = .data$value)) +
    ggplot2::geom_tile(
      data = strips, fill = c(layout$strips), width = 1.2, height = layout$thickness
    ) +
    ggplot2::annotate(
      "segment", x = edges, xend = edges, y = 0, yend = count[1], colour = "grey25", linewidth = 0.2
    ) +
    gg_heat_key(layout$bars) +
    ggplot2::scale_fill_gradientn(
      name = data$key, colours = ramp_colours("signed"), limits = heat_limits, na.value = "grey60"
    ) +
    ggplot2::scale_x_continuous(
      breaks = middles(edges), labels = data$clusters, expand = c(0, 0),
      guide = ggplot2::guide_axis(angle = if (layout$upright) 90 else 0, check.overlap = TRUE)
    ) +
    ggplot2::scale_y_continuous(breaks = layout$at, labels = layout$names, expand = c(0, 0)) +
    gg_frame(data)
}

gg_heat_key <- function(bars) {
  labels <- Map(function(bar, name) sprintf("%s: %s", name, bar$labels), bars, shorten(names(bars)))
  labels <- make.unique(as.character(unlist(labels)), " ")
  if (length(labels) == 0) {
    return(NULL)
  }
  swatches <- stats::setNames(unlist(lapply(bars, `[[`, "swatches")), labels)
  list(
    ggplot2::geom_point(
      ggplot2::aes(colour = .data$label), data.frame(x = 0, y = 0, label = factor(labels, labels)),
      alpha = 0, na.rm = TRUE
    ),
    ggplot2::scale_colour_manual(
      name = NULL, values = swatches,
      guide = ggplot2::guide_legend(
        override.aes = list(alpha = 1, shape = 15, size = 3), keyheight = 0.7
      )
    )
  )
}
