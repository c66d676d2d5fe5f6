# The frame that the pictures share: margins, titles, axes and keys.

# Sets graphical parameters until the caller returns. A picture of one panel sets no layout, so
# it can take a place in the user's own.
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
  local_layout(wanted, frame)
}

line_inches <- function() graphics::par("cin")[2] * graphics::par("cex") * graphics::par("mex")

# The lines of margin that the widest of the labels takes.
text_lines <- function(labels, cex = 1) {
  max(graphics::strwidth(labels, "inches", cex), 0) / line_inches()
}

# Starts a picture and writes its titles and `style$note`. `room` is the lines that its axes and
# keys need on each side. With `square` units, the margins grow so that the titles stay close.
open_picture <- function(style, room, xlim, ylim, square = FALSE) {
  has <- function(name) length(style[[name]]) > 0 && !identical(style[[name]], "")
  titles <- c(1.3 * (has("xlab") + has("sub")), 1.3 * has("ylab"), 1.6 * has("main"), 0)
  lines <- style[["mar"]] %||% (room + titles + c(0, 0, has("note"), 0) + 0.4)
  size <- graphics::par("fin")
  margins <- lines * line_inches()
  # A small figure keeps a part for the picture itself.
  margins <- margins * min(1, 0.8 * size / (margins[2:1] + margins[4:3]))
  inner <- size - margins[2:1] - margins[4:3]
  spans <- abs(c(diff(xlim), diff(ylim)))
  spare <- if (square) (inner - spans * min(inner / spans)) / 2 else c(0, 0)
  start <- (margins[2:1] + spare) / size
  end <- 1 - (margins[4:3] + spare) / size
  graphics::par(mar = rep(0, 4))
  graphics::par(plt = c(start[1], end[1], start[2], end[2]))
  graphics::plot.new()
  graphics::plot.window(xlim, ylim, xaxs = "i", yaxs = "i", asp = if (square) 1 else NA)
  if (graphics::par("ann")) {
    width <- min(start[1] + end[1], 2 - start[1] - end[1]) * size[1]
    write_titles(style, room + c(0, 0, has("note"), 0), 0.97 * width, 1.3 * has("xlab"))
  }
}

write_titles <- function(style, room, width, below) {
  fitting <- function(text, cex, font = 1) {
    min(cex, width / graphics::strwidth(text %||% "", "inches", font = font))
  }
  main <- fitting(style[["main"]], graphics::par("cex.main"), graphics::par("font.main"))
  graphics::title(main = style[["main"]], line = room[3] + 0.5, cex.main = main, xpd = NA)
  graphics::title(xlab = style[["xlab"]], line = room[1], xpd = NA)
  graphics::title(sub = style[["sub"]], line = room[1] + below, xpd = NA)
  graphics::title(ylab = style[["ylab"]], line = room[2] + 0.2, xpd = NA)
  if (length(style[["note"]]) > 0) {
    cex <- fitting(style[["note"]], 0.8) * graphics::par("cex")
    graphics::mtext(style[["note"]], line = room[3] - 0.8, cex = cex, col = "grey30", las = 0)
  }
}

# Rows and columns that hold `count` panels of this width-to-height ratio at their largest.
panel_grid <- function(count, aspect = 1) {
  figure <- graphics::par("fin")
  rows <- seq_len(count)
  columns <- ceiling(count / rows)
  best <- which.max(pmin(figure[1] / columns / aspect, figure[2] / rows))
  c(rows[best], columns[best])
}

# Lines of text in the units of the open picture, across and up.
line_units <- function() abs(graphics::xyinch(line_inches(), warn.log = FALSE))

# Names along a side. They shrink to their spacing, down to a size that can still be read.
draw_names <- function(side, at, labels, pos = NA, upright = side %% 2 == 0, cex = 0.85) {
  step <- min(abs(diff(sort(at))), Inf) / line_units()[2 - side %% 2]
  needed <- if (upright) c(1, 0.85)[2 - side %% 2] else text_lines(labels) + 0.5
  graphics::axis(
    side, at, labels,
    pos = pos, tick = FALSE, las = if (upright) 2 else 0, gap.axis = if (upright) 0.1 else 0.3,
    mgp = c(0, if (side == 1 && !upright) 0 else 0.3, 0),
    cex.axis = graphics::par("cex.axis") * max(0.5, min(cex, step / needed))
  )
}

# Names for this many rows of a figure are written at this size.
name_size <- function(rows) {
  max(0.5, min(0.85, (graphics::par("fin")[2] / line_inches() - 6) / rows / 0.85))
}

shorten <- function(labels, most = 24) {
  labels <- as_utf8(labels)
  ifelse(nchar(labels) > most, paste0(substr(labels, 1, most - 3), "..."), labels)
}

# `colours` is a matrix, with its first row at the top of the box.
draw_raster <- function(colours, left, bottom, right, top, missing = category_colours(2)[2]) {
  colours[is.na(colours)] <- missing
  raster <- grDevices::as.raster(colours)
  graphics::rasterImage(raster, left, bottom, right, top, interpolate = FALSE)
}

colour_bar_lines <- 4.5

# A key to a palette, to the right of the picture.
draw_colour_bar <- function(palette, limits, title) {
  box <- graphics::par("usr")
  line <- line_units()
  x <- box[2] + line[1] * c(1.5, 2.2)
  y <- mean(box[3:4]) + c(-0.5, 0.5) * min(0.8 * diff(box[3:4]), 10 * line[2])
  before <- graphics::par(xpd = NA)
  on.exit(graphics::par(before))
  draw_raster(matrix(rev(palette)), x[1], y[1], x[2], y[2])
  graphics::rect(x[1], y[1], x[2], y[2], border = "grey40")
  ticks <- ticks_within(limits, 4)
  at <- if (diff(limits) > 0) rescale(ticks, limits, y) else mean(y)
  graphics::text(x[2], at, format(ticks, trim = TRUE), pos = 4, offset = 0.3, cex = 0.75)
  graphics::text(x[1] - 0.6 * line[1], mean(y), title, srt = 90, cex = 0.8)
}

rescale <- function(values, from, to) to[1] + (values - from[1]) / diff(from) * diff(to)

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

# A small plot in a picture whose units are cells, with row 1 from 0 down to -1. `inset` is the
# share of the cell left free below, left, above and right. `x` and `y` place values in it.
new_panel <- function(row, column, xlim, ylim, inset) {
  across <- column - c(1 - inset[2], inset[4])
  up <- c(inset[1], 1 - inset[3]) - row
  graphics::rect(across[1], up[1], across[2], up[2], col = "grey96", border = NA)
  list(
    across = across, up = up, limits = list(xlim, ylim),
    x = function(values) rescale(values, xlim, across),
    y = function(values) rescale(values, ylim, up)
  )
}

draw_panel_axis <- function(panel, side, cex = 0.7) {
  length <- diff(list(panel$across, panel$up)[[side]]) / line_units()[side]
  ticks <- ticks_within(panel$limits[[side]], min(5, max(1, length %/% 3)))
  graphics::axis(
    side, list(panel$x, panel$y)[[side]](ticks), format(ticks, trim = TRUE),
    pos = c(panel$up[1], panel$across[1])[side], lwd = 0, lwd.ticks = 1, tcl = -0.2, las = 1,
    mgp = c(0, c(0.05, 0.35)[side], 0), cex.axis = cex * graphics::par("cex.axis")
  )
}
