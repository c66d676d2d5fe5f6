# Heat maps, panels of curves and sheets of images, which show what clusters or subspaces hold.

# `data` is as from marker_data(). Each cluster has one column of `values`, or those between two
# `edges`.
plot_heat <- function(data, style, edges = 0:ncol(data$values)) {
  count <- dim(data$values)
  palette <- ramp_colours(data$ramp, style)
  key <- scale_key(palette, data$limits)
  right <- key_lines(key$labels, data$key)
  open_picture(
    with_defaults(style, main = data$main, xlab = "Cluster", note = data$note),
    c(name_lines(data$clusters, 1), name_lines(data$features, 2), 0, right),
    c(0, count[2]), c(0, count[1])
  )
  draw_heat(data$values, data$limits, palette)
  draw_names(1, middles(edges), data$clusters)
  draw_names(2, count[1] + 0.5 - seq_len(count[1]), data$features)
  draw_scale_key(key, data$key)
}

plot_curves <- function(data, style) {
  style <- with_defaults(
    with_titles(style, data),
    lwd = 2, lty = 1, xlim = range(data$position), ylim = padded_range(unlist(data$curves), 0)
  )
  colours <- category_colours(max(data$numbers), style)[data$numbers]
  open_curves(style)
  curve_panels(data$clusters, function(i, axes) {
    plot_lines(
      data$position, t(data$curves[[i]]), axes, style,
      col = grDevices::adjustcolor(colours[i], 0.25), lwd = style$lwd[1] / 3
    )
    line <- function(values, ...) graphics::lines(data$position, values, ...)
    line(data$means[[i]], col = colours[i], lty = style$lty[1], lwd = style$lwd[1])
    line(data$overall, col = "grey15", lty = 2, lwd = style$lwd[1] / 2)
  })
}

open_curves <- function(style, right = 0) {
  open_picture(style, c(1.4, text_lines(format(pretty(style$ylim)), 0.75) + 0.5, 0, right))
}

# `draw(i, axes)` draws the panel with title i. Only the outer panels have axes.
curve_panels <- function(titles, draw) {
  count <- length(titles)
  grid <- panel_grid(count, 1.4)
  in_panels(grid, c(0.2, 0.2, 1.1, 0.5), count = count, function(i, row, column) {
    draw(i, c(i + grid[2] > count, column == 1))
    panel_title(titles[i])
  })
}

# A panel of curves. `axes` says whether to draw the axis below it and that on its left.
plot_lines <- function(x, y, axes, style, ...) {
  plot(NA, xlim = style$xlim, ylim = style$ylim, axes = FALSE, ann = FALSE)
  graphics::matlines(x, y, lty = style[["lty"]] %||% 1, ...)
  graphics::box(col = "grey70")
  for (side in which(axes)) {
    graphics::axis(side, las = style[["las"]] %||% 1, lwd = 0, lwd.ticks = 1)
  }
}

plot_sheets <- function(fit, shape, clusters, n, style) {
  shown <- shown_clusters(fit, clusters, 100)
  members <- cluster_members(fit, shown$numbers, n %||% if (length(shown$numbers) > 30) 4 else 10)
  images <- as_dense(read_rows(fit$data$x, unlist(members)))
  palette <- ramp_colours("grey", style)
  tiles <- lapply(asplit(images, 1), tile_colours, shape, palette, grey_limits(images))
  style <- with_defaults(
    style, main = "Each cluster, from its most confident sample to its least", note = shown$note
  )
  rows <- split(tiles, rep(seq_along(members), lengths(members)))
  draw_sheet(rows, cluster_names(fit)[shown$numbers], style)
}

# Each of the `rows` is a list of images. Many rows are set in several blocks, side by side.
# `below` names the columns.
draw_sheet <- function(rows, names, style, below = NULL) {
  width <- max(lengths(rows))
  tile <- dim(rows[[1]][[1]])
  grid <- panel_grid(length(rows), (width + 1) * tile[2] / tile[1])
  blocks <- split(seq_along(rows), (seq_along(rows) - 1) %/% grid[1])
  open_picture(style, c(length(below) > 0, 0, 0, 0))
  in_panels(c(1, grid[2]), c(0, text_lines(names, 0.85) + 0.6, 0, 0), function(i, row, column) {
    counts <- lengths(rows[blocks[[i]]])
    tiles <- do.call(c, rows[blocks[[i]]])
    plot_tiles(tiles, rep(seq_along(counts), counts), sequence(counts), c(grid[1], width))
    label_tile_rows(names[blocks[[i]]])
    if (!is.null(below)) {
      at <- seq_len(width) - 0.5
      graphics::text(at, -length(counts), below, pos = 1, offset = 0.3, cex = 0.75, xpd = NA)
    }
  })
}

# The colours of an image's pixels. The `limits` are the values that are drawn black and white.
tile_colours <- function(values, shape, palette, limits = grey_limits(values)) {
  if (length(shape) == 2) {
    return(shade(matrix(values, shape[1]), limits, palette))
  }
  channels <- shade(matrix(values, ncol = 3), limits, 0:255)
  whole <- stats::complete.cases(channels)
  colours <- matrix(NA_character_, shape[1], shape[2])
  replace(colours, whole, grDevices::rgb(channels[whole, , drop = FALSE], maxColorValue = 255))
}

# Images in these `rows` and `columns` of a grid of this `size`, whose cells are the plot's units.
plot_tiles <- function(tiles, rows, columns, size) {
  empty_plot(c(0, size[2]), c(-size[1], 0), nrow(tiles[[1]]) / ncol(tiles[[1]]))
  for (i in seq_along(tiles)) {
    colours <- replace(tiles[[i]], is.na(tiles[[i]]), category_colours(2)[2])
    graphics::rasterImage(
      grDevices::as.raster(colours), columns[i] - 0.97, 0.03 - rows[i], columns[i] - 0.03,
      0.97 - rows[i], interpolate = FALSE
    )
  }
}

label_tile_rows <- function(labels) {
  cex <- min(0.85, 0.7 / graphics::strheight("0"))
  graphics::text(0, 0.5 - seq_along(labels), labels, pos = 2, offset = 0.3, cex = cex, xpd = NA)
}
