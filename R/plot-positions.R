# The clusters where or when their samples were taken: a map for each section, or a timeline.

# More points or pixels than this would be smaller than a dot on the page.
most_drawn <- 250000

# A map has `points`, and a timeline has `runs`. Both have a `cluster` and a `section` for each.
layout_data <- function(fit) {
  table <- fit$data[["position"]]$table
  if (is.null(table)) {
    refuse_generic(fit, "The plot \"positions\"", "it was given no `position`")
  }
  clusters <- function(labels) factor(as.integer(labels), seq_len(fit$k), cluster_names(fit))
  titles <- sub("^V([1-3])$", "Coordinate \\1", sub("^position$", "Time", names(table)))
  if (position_axes(table) == 1) {
    runs <- cluster_segments(fit)
    section <- runs[["batch"]] %||% table$.section[1]
    # A run is drawn for one step beyond its last sample, so that a single one shows.
    step <- stats::median(diff(sort(unique(as.double(table[[1]])))))
    times <- function(at) if (inherits(at, c("Date", "POSIXt"))) at else as.double(at)
    runs <- data.frame(
      start = times(runs$start), end = times(runs$end) + max(step, 0, na.rm = TRUE),
      cluster = clusters(runs$cluster), section = section
    )
    return(list(runs = runs, main = "Clusters in time", xlab = titles[1]))
  }
  grid <- if (nlevels(table$.section) == 1) fit$data$position[["grid"]]
  rows <- if (is.null(grid)) evenly(seq_len(nrow(table)), most_drawn) else pixel_rows(grid)
  list(
    points = data.frame(
      row = c(rows), x = as.double(table[[1]][rows]), y = as.double(table[[2]][rows]),
      cluster = clusters(fit$cluster[rows]), section = table$.section[rows]
    ),
    size = dim(rows), downwards = isFALSE(grid$by_row),
    main = "Clusters in space", xlab = titles[1], ylab = titles[2],
    note = as_note(
      subsample_note(length(rows), nrow(table)),
      if (position_axes(table) == 3) "Seen along the third coordinate."
    )
  )
}

# The samples of evenly spaced pixels, as they lie in the scene.
pixel_rows <- function(grid) {
  rows <- matrix(seq_len(prod(grid$size)), grid$size[1], byrow = grid$by_row)
  stride <- ceiling(sqrt(length(rows) / most_drawn))
  rows[seq(1, nrow(rows), stride), seq(1, ncol(rows), stride), drop = FALSE]
}

plot_positions <- function(data, style) {
  style <- with_titles(style, data)
  names <- levels((data[["runs"]] %||% data$points)$cluster)
  colours <- category_colours(length(names), style)
  keyed <- length(names) <= most_in_legend
  draw <- if (is.null(data[["runs"]])) draw_sections else draw_timeline
  draw(data, colours, keyed * key_lines(names), style, function() {
    if (keyed) draw_key(names, fill = colours, cex = min(0.8, name_size(length(names) * 1.25)))
  })
}

# `right` is the lines of margin that `key()` takes.
draw_timeline <- function(data, colours, right, style, key) {
  runs <- data$runs
  sections <- shorten(levels(runs$section))
  limits <- style[["xlim"]] %||% range(as.double(c(runs$start, runs$end)))
  room <- c(1.8, text_lines(sections) + 0.5, 0, right)
  open_picture(style, room, limits, c(-length(sections) - 0.5, -0.5))
  at <- -as.integer(runs$section)
  graphics::rect(runs$start, at - 0.4, runs$end, at + 0.4, col = colours[runs$cluster], border = NA)
  graphics::Axis(c(runs$start, runs$end), side = 1, cex.axis = 0.8 * graphics::par("cex.axis"))
  draw_names(2, -seq_along(sections), sections)
  key()
}

draw_sections <- function(data, colours, right, style, key) {
  sections <- split(data$points, data$points$section, drop = TRUE)
  open_picture(style, c(1.6, 1.8, 0, right))
  key()
  several <- length(sections) > 1
  draw <- function(i, ...) {
    points <- sections[[i]]
    # Pixels reach half a step beyond their centres.
    steps <- if (is.null(data$size)) c(12, 12) else pmax(rev(data$size) - 1, 1)
    across <- padded_range(points$x, 0.5 / steps[1])
    up <- padded_range(points$y, 0.5 / steps[2])[if (data$downwards) 2:1 else 1:2]
    empty_plot(style[["xlim"]] %||% across, style[["ylim"]] %||% up, asp = 1)
    if (is.null(data$size)) {
      size <- style[["cex"]] %||% min(2, 11 * min(graphics::par("pin")) / sqrt(nrow(points)))
      graphics::points(
        points$x, points$y, col = colours[points$cluster], pch = style[["pch"]] %||% 16, cex = size
      )
    } else {
      image <- matrix(colours[points$cluster], data$size[1])
      graphics::rasterImage(image, across[1], up[1], across[2], up[2], interpolate = FALSE)
    }
    graphics::axis(1)
    graphics::axis(2)
    panel_title(shorten(names(sections)[i]))
  }
  in_panels(panel_grid(length(sections)), several * c(1.5, 1.5, 1, 0.3), draw, length(sections))
}

gg_positions <- function(data) {
  shown <- data[["runs"]] %||% data$points
  colours <- stats::setNames(category_colours(nlevels(shown$cluster)), levels(shown$cluster))
  marks <- if (is.null(data[["runs"]])) gg_sections(data) else gg_timeline(data$runs)
  ggplot2::ggplot(shown[!is.na(shown$cluster), ]) + marks + gg_frame(data) +
    ggplot2::scale_discrete_manual(c("colour", "fill"), name = "Cluster", values = colours)
}

gg_timeline <- function(runs) {
  sections <- levels(runs$section)
  list(
    ggplot2::geom_rect(ggplot2::aes(
      xmin = .data$start, xmax = .data$end, ymin = as.integer(.data$section) - 0.4,
      ymax = as.integer(.data$section) + 0.4, fill = .data$cluster
    )),
    ggplot2::scale_y_reverse(breaks = seq_along(sections), labels = sections)
  )
}

gg_sections <- function(data) {
  several <- nlevels(data$points$section) > 1
  list(
    if (is.null(data$size)) {
      size <- min(3, 100 / sqrt(nrow(data$points)))
      ggplot2::geom_point(ggplot2::aes(.data$x, .data$y, colour = .data$cluster), size = size)
    } else {
      ggplot2::geom_raster(ggplot2::aes(.data$x, .data$y, fill = .data$cluster))
    },
    if (data$downwards) ggplot2::scale_y_reverse(),
    if (several) ggplot2::facet_wrap("section", scales = "free") else ggplot2::coord_equal()
  )
}
