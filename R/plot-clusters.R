# What the clusters hold: their markers, their curves or their images.

plot_markers <- function(data, style) {
  local_style(style)
  count <- dim(data$values)
  style <- with_defaults(style, main = data$main, xlab = "Cluster", note = data$note)
  left <- text_lines(data$features, name_size(count[1]) * graphics::par("cex.axis")) + 0.5
  across <- graphics::par("fin")[1] / line_inches() - left - colour_bar_lines - 1
  upright <- 0.7 * (text_lines(data$clusters) + 0.5) * count[2] > across
  below <- if (upright) text_lines(data$clusters, 0.85) + 0.6 else 1.2
  open_picture(style, c(below, left, 0, colour_bar_lines), c(0, count[2]), c(0, count[1]))
  palette <- ramp_colours(data$ramp, style)
  draw_raster(shade(data$values, data$limits, palette), 0, 0, count[2], count[1], "grey60")
  graphics::box(col = "grey40")
  draw_names(1, seq_len(count[2]) - 0.5, data$clusters, upright = upright)
  draw_names(2, count[1] + 0.5 - seq_len(count[1]), data$features)
  draw_colour_bar(palette, data$limits, data$key)
}

plot_curves <- function(data, style) {
  local_style(style)
  style <- with_defaults(
    with_titles(style, data),
    lwd = 2, lty = 1,
    xlim = padded_range(data$position, 0.01), ylim = padded_range(unlist(data$curves))
  )
  count <- length(data$curves)
  grid <- panel_grid(count, 1.4)
  left <- text_lines(format(ticks_within(style$ylim, 5), trim = TRUE), 0.7) + 0.5
  open_picture(style, c(1.2, left, 0, 0), c(0, grid[2]), c(-grid[1], 0))
  line <- line_units()
  cex <- min(0.85, 0.9 / line[1] / text_lines(data$clusters), 0.25 / line[2])
  inset <- c(0.02, 0.04, 1.3 * cex * line[2], 0.04)
  colours <- category_colours(max(data$numbers), style)[data$numbers]
  for (i in seq_len(count)) {
    column <- (i - 1) %% grid[2] + 1
    panel <- new_panel((i - 1) %/% grid[2] + 1, column, style$xlim, style$ylim, inset)
    graphics::text(panel$across[1], panel$up[2], data$clusters[i], adj = c(0, -0.4), cex = cex)
    if (column == 1) draw_panel_axis(panel, 2)
    if (i + grid[2] > count) draw_panel_axis(panel, 1)
    graphics::clip(panel$across[1], panel$across[2], panel$up[1], panel$up[2])
    curve <- function(values, ...) graphics::matlines(panel$x(data$position), panel$y(values), ...)
    faint <- grDevices::adjustcolor(colours[i], 0.25)
    curve(t(data$curves[[i]]), col = faint, lty = style$lty[1], lwd = style$lwd[1] / 3)
    curve(data$means[[i]], col = colours[i], lty = style$lty[1], lwd = style$lwd[1])
    curve(data$overall, col = "grey15", lty = 2, lwd = style$lwd[1] / 2)
    graphics::clip(0, grid[2], -grid[1], 0)
  }
}

plot_sheets <- function(fit, shape, clusters, n, style) {
  local_style(style)
  shown <- shown_clusters(fit, clusters, 100)
  count <- length(shown$numbers)
  members <- cluster_members(fit, shown$numbers, n %||% if (count > 30) 4 else 10)
  images <- as_dense(read_rows(fit$data$x, unlist(members)))
  names <- cluster_names(fit)[shown$numbers]
  gutter <- max(1.3, 0.3 * max(nchar(names)) * min(1, shape[1] / shape[2]))
  width <- max(lengths(members)) + gutter
  blocks <- panel_grid(count, width * shape[2] / shape[1])
  style <- with_defaults(
    style, main = "Each cluster, from its firmest sample to its most doubtful", note = shown$note
  )
  size <- blocks * c(1, width) * shape[1:2]
  open_picture(style, rep(0, 4), c(0, size[2]), c(-size[1], 0), square = TRUE)
  cex <- min(
    1, 0.7 * shape[1] / graphics::strheight("0"),
    (gutter - 0.3) * shape[2] / max(graphics::strwidth(names))
  )
  row <- (seq_len(count) - 1) %% blocks[1] + 1
  left <- (seq_len(count) - 1) %/% blocks[1] * width + gutter
  graphics::text((left - 0.1) * shape[2], (0.5 - row) * shape[1], names, adj = 1, cex = cex)
  owner <- rep(seq_len(count), lengths(members))
  limits <- grey_limits(images)
  place <- left[owner] + sequence(lengths(members)) - 1
  palette <- ramp_colours("grey", style)
  for (i in seq_along(owner)) {
    draw_tile(tile_colours(images[i, ], shape, palette, limits), place[i], row[owner[i]])
  }
}

# An image stretched to the full range. `centred` puts zero in the middle of that.
tile_colours <- function(values, shape, palette, limits = grey_limits(values)) {
  if (length(shape) == 2) {
    return(shade(matrix(values, shape[1]), limits, palette))
  }
  channels <- shade(matrix(values, ncol = 3), limits, 0:255)
  whole <- stats::complete.cases(channels)
  colours <- matrix(NA_character_, shape[1], shape[2])
  replace(colours, whole, grDevices::rgb(channels[whole, , drop = FALSE], maxColorValue = 255))
}

# `left` and `row` count tiles, and the picture's units are pixels.
draw_tile <- function(colours, left, row) {
  x <- (left + c(0.03, 0.97)) * ncol(colours)
  y <- (c(0.03, 0.97) - row) * nrow(colours)
  draw_raster(colours, x[1], y[1], x[2], y[2])
}
