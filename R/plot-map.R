# A map of the samples in two dimensions.

# UMAP takes a few seconds on this many, and more points would only cover one another.
most_mapped <- 4000L

# `points` has the `row`, `x`, `y`, `cluster` and `colour` of each sample that is drawn.
map_data <- function(fit, colour, samples, umap = requireNamespace("uwot", quietly = TRUE)) {
  colour <- check_colour(colour, fit$data$x)
  rows <- mapped_rows(fit, samples)
  if (!is.null(colour) && all(is.na(colour[rows]))) {
    abort("argument", "`colour` is missing for all of the samples on the map.")
  }
  cluster <- if (is.null(fit$cluster)) {
    factor(rep("all", length(rows)))
  } else {
    factor(fit$cluster[rows], seq_len(fit$k), cluster_names(fit))
  }
  labelled <- !is.null(colour) && nlevels(colour) <= most_in_legend && nlevels(cluster) > 1
  # More neighbours than a cluster has samples would pull the clusters together.
  neighbours <- min(15, max(5, length(rows) %/% (2 * nlevels(cluster))))
  plane <- with_own_seed(map_plane(scores_of_rows(fit, rows), neighbours, umap))
  total <- nrow(fit$data$x)
  list(
    points = data.frame(
      row = rows, x = plane$at[, 1], y = plane$at[, 2], cluster = cluster,
      colour = if (is.null(colour)) cluster else colour[rows], row.names = NULL
    ),
    by_cluster = is.null(colour), total = total,
    main = "Map of the samples", xlab = paste(plane$name, 1), ylab = paste(plane$name, 2),
    note = as_note(
      subsample_note(length(rows), total), plane$note, if (labelled) "Labels are clusters."
    )
  )
}

# Returns numbers or a factor, with an element for each row of `x`.
check_colour <- function(colour, x) {
  if (is.null(colour)) {
    return(NULL)
  }
  if (!is.factor(colour) && !is.character(colour) && !is.numeric(colour) && !is.logical(colour)) {
    refuse_argument(colour, "colour", paste("a factor, text or numbers for", nrow(x), "samples"))
  }
  colour <- for_each_row(colour, x, "colour", "values")
  if (!is.numeric(colour)) {
    return(utf8_factor(colour))
  }
  replace(as_doubles(colour), !is.finite(colour), NA)
}

# The rows to draw. They come in the solvers' order, so that the map is the same for any order of
# the data. Rows of zeros have no scores, and are left out.
mapped_rows <- function(fit, samples) {
  rows <- fit$data$rows
  if (!is.null(samples)) {
    rows <- c(rows, fit$data[["others"]])
    if (!any(samples %in% rows)) {
      abort("argument", "`samples` names only rows that are all zero.")
    }
    return(rows[rows %in% samples])
  }
  groups <- split(rows, fit$cluster[rows] %||% 1L)
  rows[rows %in% unlist(thin_groups(groups, most_mapped, min(20, most_mapped %/% length(groups))))]
}

map_plane <- function(scores, neighbours, umap) {
  centred <- unname(scale(scores, scale = FALSE))
  axes <- svd(centred, nu = 0, nv = min(2, dim(centred)))$v
  flat <- cbind(centred %*% axes, 0)[, 1:2, drop = FALSE]
  if (!umap || nrow(scores) < 10 || all(flat == 0)) {
    note <- as_note("Principal components of the scores.", if (!umap) "Install uwot for a UMAP.")
    return(list(at = flat, name = "PC", note = note))
  }
  start <- flat * 10 / max(abs(flat)) + stats::rnorm(length(flat), sd = 1e-3)
  at <- uwot::umap(
    centred, n_neighbors = neighbours, min_dist = 0.3, n_epochs = 200, init = start,
    n_threads = 1, n_sgd_threads = 0, verbose = FALSE
  )
  list(at = at, name = "UMAP")
}

# Runs `code` from a fixed seed, and leaves the user's generator as it was, even if it had no seed.
with_own_seed <- function(code) {
  home <- globalenv()
  seed <- home[[".Random.seed"]]
  kinds <- RNGkind()
  on.exit({
    suppressWarnings(RNGkind(kinds[1], kinds[2], kinds[3]))
    if (is.null(seed)) rm(".Random.seed", envir = home) else home[[".Random.seed"]] <- seed
  })
  set.seed(1, "Mersenne-Twister", "Inversion", "Rejection")
  code
}

# More categories than this are named on the map, and not in a legend.
most_in_legend <- 28L

has_legend <- function(data) {
  !data$by_cluster && nlevels(data$points$colour) %in% seq_len(most_in_legend)
}

# Each group's label goes to its sample nearest the median, which is inside even a curved group.
map_labels <- function(data) {
  points <- data$points
  groups <- if (is.factor(points$colour) && !has_legend(data)) points$colour else points$cluster
  members <- split(seq_along(groups), groups, drop = TRUE)
  members <- if (nlevels(groups) > 1) members[utils::head(order(-lengths(members)), 150)]
  at <- vapply(members, function(rows) {
    away <- function(values) abs(values[rows] - stats::median(values[rows]))
    rows[which.min(away(points$x) + away(points$y))]
  }, 1L)
  data.frame(x = points$x[at], y = points$y[at], label = shorten(as.character(groups[at])))
}

plot_map <- function(data, key, style) {
  points <- data$points
  numeric <- is.numeric(points$colour)
  entries <- c(shorten(levels(points$colour)), if (anyNA(points$colour)) "NA")
  scale <- if (numeric) scale_key(ramp_colours("value", style), range(points$colour, na.rm = TRUE))
  right <- if (numeric) key_lines(scale$labels, key) else has_legend(data) * key_lines(entries)
  style <- with_defaults(
    with_titles(style, data),
    xlim = padded_range(points$x, 0.06), ylim = padded_range(points$y, 0.06)
  )
  open_picture(style, c(1.6, 1.8, 0, right), style$xlim, style$ylim)
  marks <- point_marks(points$colour, points$row, data$total, style)
  # Large values are drawn last, and missing ones first.
  turn <- order(if (numeric) points$colour else !is.na(points$colour), na.last = FALSE)
  do.call(graphics::points, lapply(c(points[c("x", "y")], marks), `[`, turn))
  for (side in 1:2) {
    graphics::axis(side, cex.axis = 0.8 * graphics::par("cex.axis"))
  }
  graphics::box(col = "grey40")
  draw_map_labels(map_labels(data))
  if (is_per_sample(style[["col"]], data$total, nlevels(points$colour))) {
    return(invisible())
  }
  if (numeric) {
    draw_scale_key(scale, key)
  } else if (has_legend(data)) {
    count <- nlevels(points$colour)
    draw_key(
      entries, col = c(category_colours(count, style), "grey80"), pt.bg = style[["bg"]] %||% NA,
      pch = category_symbols(count, style)[c(seq_len(count), 1)],
      cex = min(0.8, name_size(length(entries) * 1.25))
    )
  }
}

is_per_sample <- function(values, total, groups) length(values) == total && total > groups

# The arguments of points(). The user's may have a value for each category or for each sample.
point_marks <- function(colour, rows, total, style) {
  count <- max(nlevels(colour), 1)
  group <- if (is.factor(colour)) as.integer(colour) else rep(1L, length(rows))
  marks <- list(
    col = category_colours(count, style), pch = category_symbols(count, style),
    cex = style[["cex"]] %||% if (length(rows) > 1000) 0.5 else 0.8,
    lwd = style[["lwd"]] %||% 1, bg = style[["bg"]] %||% NA
  )
  marks <- lapply(marks, function(values) rep_len(values, count)[replace(group, is.na(group), 1L)])
  if (is.numeric(colour)) {
    marks$col <- shade(colour, range(colour, na.rm = TRUE), ramp_colours("value", style))
  }
  marks$col[is.na(colour)] <- "grey80"
  own <- Filter(function(values) is_per_sample(values, total, count), style[names(marks)])
  replace(marks, names(own), lapply(own, `[`, rows))
}

draw_map_labels <- function(labels) {
  if (nrow(labels) == 0) {
    return(invisible())
  }
  cex <- if (nrow(labels) > 20) 0.65 else 0.9
  height <- graphics::strheight("0", cex = cex)
  # On the centre, a label would hide a small cluster.
  y <- labels$y + 1.2 * height
  half <- graphics::strwidth(paste0(labels$label, " "), cex = cex, font = 2) / 2
  graphics::rect(
    labels$x - half, y - 0.8 * height, labels$x + half, y + 0.8 * height,
    col = grDevices::adjustcolor("white", 0.75), border = NA, xpd = NA
  )
  graphics::text(labels$x, y, labels$label, cex = cex, font = 2, xpd = NA)
}
