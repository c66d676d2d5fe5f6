# A heat map of markers by samples, under bars for the clusters and for the user's annotations.

# More columns than this would be narrower than a pixel.
most_heat_columns <- 600L

# Standard deviations from the mean at which the colours end.
heat_reach <- 2.5

# `values` has a row for each of the `features` and a column for each of the `rows` of the data.
# `owner` gives each column's place in `clusters`, and `bars` its annotations.
heatmap_data <- function(fit, clusters, n, colour, key) {
  annotations <- check_annotations(colour, fit$data$x, key)
  markers <- marker_data(fit, clusters, n)
  shown <- shown_clusters(fit, clusters, 40)
  members <- heat_members(fit, shown$numbers, annotations)
  rows <- unlist(members)
  block <- take_columns(prepared_rows(fit$data, rows, quiet_engine()), markers$columns)
  values <- unname(as_dense(block))
  # Over the peak first, so that no square overflows.
  values <- scale(scale_columns(values, 1 / apply(abs(values), 2, max, 1e-300, na.rm = TRUE)))
  values[is.nan(values) & !is.na(as_dense(block))] <- 0
  total <- sum(fit$cluster %in% shown$numbers)
  list(
    values = t(pmin(pmax(values, -heat_reach), heat_reach)), features = markers$features,
    rows = rows, owner = rep(seq_along(members), lengths(members)), numbers = shown$numbers,
    clusters = markers$clusters, bars = lapply(annotations, function(values) {
      if (is.factor(values)) droplevels(values[rows]) else values[rows]
    }),
    main = if (fit$k > 1) "Markers in each sample" else markers$main,
    key = "z-score",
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

# The rows to draw of each cluster: by the first annotation, and then from firm to doubtful.
heat_members <- function(fit, clusters, annotations) {
  rows <- do.call(order, c(unname(utils::head(annotations, 1)), list(-fit$confidence)))
  members <- unname(split(rows, factor(fit$cluster[rows], seq_len(fit$k)))[clusters])
  sizes <- lengths(members)
  if (sum(sizes) <= most_heat_columns) {
    return(members)
  }
  least <- pmin(sizes, max(1, min(15, most_heat_columns %/% (2 * length(sizes)))))
  spare <- max(0, most_heat_columns - sum(least))
  Map(evenly, members, least + floor((sizes - least) / max(1, sum(sizes - least)) * spare))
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

heat_edges <- function(data) c(0, cumsum(tabulate(data$owner)))

middles <- function(edges) (edges[-1] + edges[-length(edges)]) / 2

are_crowded <- function(names, edges) {
  max(nchar(names)) > max(1, 60 * min(diff(middles(edges)), max(edges)) / max(edges))
}

plot_heatmap <- function(data, style) {
  local_style(style)
  count <- dim(data$values)
  style <- with_defaults(style, main = data$main, xlab = "Samples, by cluster", note = data$note)
  bars <- heat_bars(data)
  titles <- c("Cluster", shorten(as.character(names(bars)), 16))
  palette <- ramp_colours("signed", style)
  limits <- c(-1, 1) * heat_reach
  keys <- c(list(scale_key(palette, limits)), unname(bars))
  labels <- unlist(lapply(keys, `[[`, "labels"))
  edges <- heat_edges(data)
  upright <- are_crowded(data$clusters, edges)
  names <- c(data$features, titles)
  # The bars lie above the values.
  step <- count[1] / 28
  tops <- count[1] + step * seq_along(titles)
  open_picture(
    style,
    c(name_lines(data$clusters, 1, upright), name_lines(names, 2), 0, key_lines(labels, titles)),
    c(0, count[2]), c(0, max(tops))
  )
  draw_heat(data$values, limits, palette)
  graphics::segments(edges, 0, y1 = count[1], col = "grey25", lwd = 0.6)
  strips <- matrix(heat_strips(data, bars), count[2])
  for (i in seq_along(tops)) {
    strip <- grDevices::as.raster(t(strips[, i]))
    graphics::rasterImage(strip, 0, tops[i] - 0.8 * step, count[2], tops[i], interpolate = FALSE)
  }
  draw_names(1, middles(edges), data$clusters, upright = upright)
  draw_names(2, c(count[1] + 0.5 - seq_len(count[1]), tops - 0.4 * step), names)
  top <- max(tops)
  cex <- min(0.8, (figure_lines()[2] - 5) / (length(labels) + 2 * length(keys)))
  for (i in which(lengths(lapply(keys, `[[`, "labels")) > 0)) {
    top <- draw_scale_key(keys[[i]], c(data$key, titles[-1])[i], top = top, cex = cex)
  }
}

# The colour of each sample in each bar, with the clusters first.
heat_strips <- function(data, bars) {
  own <- category_colours(max(data$numbers))[data$numbers[data$owner]]
  colours <- unlist(c(own, lapply(bars, `[[`, "colours")), use.names = FALSE)
  replace(colours, is.na(colours), "grey80")
}

# ggplot2 has one scale of fill, which the values take. The bars are drawn in fixed colours, and
# their key hangs on the scale of colour.
gg_heatmap <- function(data) {
  count <- dim(data$values)
  cells <- data.frame(
    x = c(col(data$values)) - 0.5, y = count[1] + 0.5 - c(row(data$values)), value = c(data$values),
    feature = data$features[row(data$values)], row = data$rows[col(data$values)],
    cluster = factor(data$clusters, data$clusters)[data$owner[col(data$values)]]
  )
  bars <- heat_bars(data)
  step <- count[1] / 28
  heights <- count[1] + step * (seq_len(length(bars) + 1) - 0.4)
  strips <- data.frame(x = seq_len(count[2]) - 0.5, y = rep(heights, each = count[2]))
  edges <- heat_edges(data)
  upright <- are_crowded(data$clusters, edges)
  ggplot2::ggplot(cells, ggplot2::aes(.data$x, .data$y)) +
    ggplot2::geom_raster(ggplot2::aes(fill = .data$value)) +
    ggplot2::geom_tile(
      data = strips, fill = heat_strips(data, bars), width = 1.2, height = 0.8 * step
    ) +
    ggplot2::annotate(
      "segment", x = edges, xend = edges, y = 0, yend = count[1], colour = "grey25", linewidth = 0.2
    ) +
    gg_heat_key(bars) +
    ggplot2::scale_fill_gradientn(
      name = data$key, colours = ramp_colours("signed"),
      limits = c(-1, 1) * heat_reach, na.value = "grey60"
    ) +
    ggplot2::scale_x_continuous(
      breaks = middles(edges), labels = data$clusters, expand = c(0, 0),
      guide = ggplot2::guide_axis(angle = if (upright) 90 else 0, check.overlap = TRUE)
    ) +
    ggplot2::scale_y_continuous(
      breaks = c(count[1] + 0.5 - seq_len(count[1]), heights), expand = c(0, 0),
      labels = c(data$features, "Cluster", shorten(as.character(names(bars)), 16))
    ) +
    gg_frame(data, "Samples, by cluster")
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
