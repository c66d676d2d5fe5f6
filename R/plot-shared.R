# What the pictures share: graphical parameters, titles, names along an axis, panels and keys.

# Sets graphical parameters until the caller returns. A picture of one panel sets no layout, so
# it can be a panel of the user's own.
local_layout <- function(wanted, frame = parent.frame()) {
  if (prod(wanted[["mfrow"]]) == 1) {
    wanted$mfrow <- NULL
  }
  # A new layout resets cex and mex, and fg resets col, so they are restored after those.
  before <- graphics::par(unique(c(names(wanted), "cex", "mex", "col", "mar")))
  do.call(on.exit, list(bquote(graphics::par(.(before))), add = TRUE, after = FALSE), envir = frame)
  graphics::par(wanted)
}

# In a picture without symbols, `cex` sizes the text.
local_style <- function(style, symbols = FALSE, frame = parent.frame()) {
  wanted <- style[intersect(names(style), style_parameters)]
  if (isFALSE(style[["axes"]])) {
    wanted[c("xaxt", "yaxt", "bty")] <- "n"
  }
  if (!symbols && !is.null(style[["cex"]])) {
    wanted$cex <- graphics::par("cex") * style[["cex"]][1]
  }
  local_layout(with_defaults(wanted, mgp = c(2, 0.5, 0), tcl = -0.3), frame)
}

line_inches <- function() graphics::par("cin")[2] * graphics::par("cex") * graphics::par("mex")

# The width and height of the figure, in lines of margin.
figure_lines <- function() graphics::par("fin") / line_inches()

# The lines of margin that the widest of the labels takes.
text_lines <- function(labels, cex = 1) {
  max(graphics::strwidth(labels, "inches", cex), 0) / line_inches()
}

empty_plot <- function(xlim, ylim, asp = NA) {
  plot(NA, xlim = xlim, ylim = ylim, asp = asp, xaxs = "i", yaxs = "i", axes = FALSE, ann = FALSE)
}

# Starts a picture with its titles and `style$note`. `room` is the lines that its axes and keys need
# on each side.
open_picture <- function(style, room, xlim = 0:1, ylim = 0:1, asp = NA) {
  has <- function(name) length(style[[name]]) > 0
  room[3] <- room[3] + has("note")
  titles <- c(1.3 * (has("xlab") + has("sub")), 1.3 * has("ylab"), 1.6 * has("main"), 0)
  lines <- style[["mar"]] %||% (room + titles + 0.4)
  # In a small figure the margins shrink, so that a fifth is left for the picture.
  graphics::par(mar = lines * min(1, 0.8 * figure_lines() / (lines[2:1] + lines[4:3])))
  empty_plot(xlim, ylim, asp)
  if (graphics::par("ann")) {
    width <- figure_lines()[1] - abs(lines[2] - lines[4])
    fitting <- function(text, cex) min(cex, 0.85 * width / text_lines(text %||% ""))
    main <- fitting(style[["main"]], graphics::par("cex.main"))
    graphics::title(main = style[["main"]], line = room[3] + 0.5, cex.main = main)
    graphics::title(xlab = style[["xlab"]], line = room[1])
    graphics::title(sub = style[["sub"]], line = room[1] + 1.3 * has("xlab"))
    graphics::title(ylab = style[["ylab"]], line = room[2] + 0.2)
    small <- fitting(style[["note"]], 0.8) * graphics::par("cex")
    graphics::mtext(style[["note"]] %||% "", 3, room[3] - 0.8, cex = small, col = "grey30", las = 0)
  }
}

# Rows and columns that hold `count` panels of this width-to-height ratio at their largest.
panel_grid <- function(count, aspect = 1) {
  rows <- seq_len(count)
  columns <- ceiling(count / rows)
  best <- which.max(pmin(figure_lines()[1] / columns / aspect, figure_lines()[2] / rows))
  c(rows[best], columns[best])
}

# As par(mfrow = grid, mar = mar), but within the open picture, so that the user's own layout stays.
# `draw(i, row, column)` makes an ordinary plot.
in_panels <- function(grid, mar, draw, count = prod(grid)) {
  area <- graphics::par("plt")
  size <- c(area[2] - area[1], area[4] - area[3]) / rev(grid)
  inset <- pmin(mar / figure_lines()[2:1], 0.45 * size[2:1])
  local_layout(list(cex.axis = 0.75 * graphics::par("cex.axis")))
  for (i in seq_len(count)) {
    row <- (i - 1) %/% grid[2] + 1
    column <- (i - 1) %% grid[2] + 1
    across <- area[1] + (column - 1:0) * size[1] + c(inset[2], -inset[4])
    up <- area[4] - (row - 0:1) * size[2] + c(inset[1], -inset[3])
    graphics::par(plt = c(across, up), new = TRUE)
    draw(i, row, column)
  }
}

# The title of a panel, above it or to its right, no longer than the panel.
panel_title <- function(text, side = 3) {
  length <- graphics::par("pin")[if (side == 3) 1 else 2] / line_inches()
  cex <- min(0.85, length / text_lines(text)) * graphics::par("cex")
  graphics::mtext(text, side, 0.15, cex = cex, las = 0)
}

# The size at which this many names fit along a side, down to one that can still be read.
name_size <- function(count, side = 2) {
  max(0.5, min(0.85, (figure_lines()[side] - c(12, 6)[side]) / count / 0.85))
}

# Whether names below a picture are too wide to lie side by side.
are_upright <- function(labels) {
  length(labels) * (text_lines(labels, 0.85) + 0.3) > figure_lines()[1] - 12
}

# The lines of margin that draw_names() takes.
name_lines <- function(labels, side, upright = side == 2 || are_upright(labels)) {
  cex <- name_size(length(labels), side) * graphics::par("cex.axis")
  if (upright) text_lines(labels, cex) + 0.6 else 1.2
}

draw_names <- function(side, at, labels, pos = NA, upright = side == 2 || are_upright(labels)) {
  graphics::axis(
    side, at, labels, pos = pos, tick = FALSE, las = if (upright) 2 else 0, gap.axis = 0.1,
    mgp = c(0, if (upright) 0.3 else 0.1, 0),
    cex.axis = graphics::par("cex.axis") * name_size(length(labels), side)
  )
}

# Long labels lose their middle, but only so much that they can still be told apart.
shorten <- function(labels, most = 24) {
  labels <- as_utf8(labels)
  count <- nchar(labels)
  cut <- paste0(substr(labels, 1, most %/% 2), "...", substring(labels, count - most %/% 2 + 4))
  short <- ifelse(count > most, cut, labels)
  if (length(unique(short)) < length(unique(labels))) shorten(labels, most + 4) else short
}

# A heat map of unit cells from the origin, with the first row at the top.
draw_heat <- function(values, limits, palette) {
  graphics::rect(0, 0, ncol(values), nrow(values), col = "grey60", border = NA)
  levels <- shade(values, limits, seq_along(palette))
  graphics::image(
    0:ncol(values), 0:nrow(values), t(levels[rev(seq_len(nrow(values))), , drop = FALSE]),
    zlim = c(1, length(palette)), col = palette, add = TRUE, useRaster = TRUE
  )
  graphics::rect(0, 0, ncol(values), nrow(values), border = "grey40", xpd = NA)
}

# A legend to the right of the picture. Returns where the next may start.
draw_key <- function(labels, ..., top = graphics::par("usr")[4], cex = 0.8) {
  left <- graphics::par("usr")[2] + graphics::xinch(0.4 * line_inches())
  key <- graphics::legend(left, top, labels, ..., cex = cex, bty = "n", title.adj = 0.15, xpd = NA)
  invisible(top - key$rect$h)
}

# The lines of margin that draw_key() takes.
key_lines <- function(labels, title = NULL) {
  max(text_lines(labels, 0.8) + 2.2, text_lines(title, 0.8) + 0.8)
}

# A key to a palette, as the `labels` of some round values from high to low, and their `swatches`.
scale_key <- function(palette, limits, count = 6) {
  ticks <- rev(ticks_within(limits, count))
  list(labels = format(ticks, trim = TRUE), swatches = shade(ticks, limits, palette))
}

draw_scale_key <- function(key, title, ...) {
  draw_key(key$labels, fill = key$swatches, border = "grey60", title = title, ...)
}

ticks_within <- function(limits, count) {
  if (limits[1] == limits[2]) {
    return(limits[1])
  }
  ticks <- pretty(limits, count)
  ticks <- ticks[ticks >= min(limits) & ticks <= max(limits)]
  if (length(ticks) > 1) ticks else if (count > 8) limits else ticks_within(limits, count + 1)
}

# The range of the values with a little space about it, and never empty.
padded_range <- function(values, share = 0.04) {
  ends <- if (any(is.finite(values))) range(values, finite = TRUE) else c(0, 0)
  ends + c(-1, 1) * if (diff(ends) > 0) share * diff(ends) else max(abs(ends[1]) / 10, 1e-3)
}
