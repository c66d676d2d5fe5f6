# Pictures of what each layer did.

plot_coefficients <- function(fit, layers, style, groups = NULL) {
  groups <- if (!is.null(groups)) utf8_factor(for_each_row(groups, fit$data$x, "groups", "labels"))
  owner <- groups %||% fit$cluster
  rows <- evenly(order(owner, fit$cluster, -fit$confidence), 600)
  runs <- rle(as.integer(if (is.null(groups)) owner else addNA(owner))[rows])
  names <- if (is.null(groups)) runs$values else shorten(c(levels(owner), "NA")[runs$values], 16)
  count <- length(rows)
  ends <- cumsum(runs$lengths)
  starts <- ends - runs$lengths
  palette <- ramp_colours("size", style)
  sizes <- lapply(layers, function(layer) abs(coefficients_among(fit, layer, rows)))
  darkest <- vapply(sizes, function(z) max(stats::quantile(z, 0.99), 1e-3 * max(z), 1e-300), 1)
  # Each layer has its own scale.
  key <- scale_key(palette, c(0, if (length(layers) > 1) 1 else darkest))
  title <- if (length(layers) > 1) "Relative |Z|" else "|Z|"
  style <- with_defaults(
    style, xlab = paste("Samples, by", if (is.null(groups)) "cluster" else "group"),
    note = subsample_note(count, length(fit$cluster))
  )
  open_picture(style, c(0, 0, 0, key_lines(key$labels, title)))
  draw_scale_key(key, title)
  grid <- panel_grid(length(layers))
  margins <- c(1.3, max(1.3, name_lines(names, 2)), 1.3, 0.3)
  in_panels(grid, margins, count = length(layers), function(i, row, column) {
    empty_plot(c(0, count), c(0, count), asp = 1)
    draw_heat(sizes[[i]], c(0, darkest[i]), palette)
    if (length(ends) <= 20) {
      graphics::rect(starts, count - ends, ends, count - starts, border = category_colours(2)[2])
    }
    draw_names(1, (starts + ends) / 2, names, pos = 0, upright = FALSE)
    draw_names(2, count - (starts + ends) / 2, names, pos = 0)
    name <- if (length(fit$stack) > 1) paste("Layer", layers[i]) else method_of(fit)$title
    graphics::text(count / 2, count, name, pos = 3, offset = 0.35, xpd = NA)
  })
}

plot_convergence <- function(fit, style) {
  table <- summary.deeplrr(fit)$layers
  colours <- category_colours(nrow(table), style)
  residuals <- lapply(fit$stack, function(layer) pmax(layer$residuals, 1e-20))
  top <- if (is.null(style[["main"]])) 1.5 else 3.5
  local_layout(list(mfrow = c(2, 1), mar = c(4, 4.5, top, 1), las = 1))
  graphics::layout(rbind(c(1, 1), 2:3), heights = c(3, 2))
  graphics::par(cex = 0.85)
  # A new layout has reset the size of the text.
  local_style(style)
  style <- with_defaults(
    style,
    xlim = c(1, 1.15 * max(2, table$iterations)), ylim = range(unlist(residuals), na.rm = TRUE),
    xlab = "Iteration", ylab = "", lty = table$layer, lwd = 2
  )
  frame <- style[intersect(names(style), c("main", "sub", "xlab", "ylab", "xlim", "ylim"))]
  do.call(plot, c(list(NA, log = "y"), frame), quote = TRUE)
  graphics::mtext("Residual", adj = 0, cex = graphics::par("cex"))
  types <- rep_len(style$lty, nrow(table))
  for (layer in table$layer) {
    graphics::lines(residuals[[layer]], col = colours[layer], lty = types[layer], lwd = style$lwd)
  }
  graphics::legend(
    "topright", paste("Layer", table$layer),
    col = colours, lty = types, lwd = style$lwd[1], bty = "n"
  )
  graphics::par(mar = c(4, 4.5, 1.5, 1))
  bars <- function(heights, title) {
    graphics::barplot(heights, names.arg = table$layer, col = colours, border = NA, xlab = "Layer")
    graphics::mtext(title, adj = 0, line = 0.3, cex = graphics::par("cex"))
  }
  bars(table$rank, if (is.null(fit$cluster)) "Rank" else "Rank of the input")
  bars(table$seconds, "Seconds")
}
