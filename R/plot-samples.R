# A few samples and their parts: images if they have a shape, and curves or bars if not.

plot_parts <- function(fit, layers, samples, shape, style) {
  local_style(style)
  shape <- shape %||% unsought_shape(fit)
  spare <- is.null(samples) && !is.null(shape)
  samples <- samples %||% showcase(fit, if (spare) 12 else 3)
  fit <- with_rows(fit, samples)
  zero <- !samples %in% fit$data$rows
  if (any(zero)) {
    abort("argument", "`samples` names ", locate("row", samples[zero]), ", which is all zero.")
  }
  input <- as_dense(read_rows(fit$data$x, samples))
  parts <- shown_parts(fit, layers, samples, input)
  titles <- shorten(rownames(fit$data$x)[samples] %||% paste("Row", samples))
  if (!is.null(shape)) {
    parts <- without_twins(unshrunk_parts(parts, input))
    draw_part_images(parts, titles, layers, shape, grey_limits(input), style, spare)
  } else if (may_be_curves(fit$data) && is_filled(input) && follows_neighbours(input)) {
    draw_part_curves(parts, titles, layers, feature_positions(fit$data$x), style)
  } else {
    draw_part_bars(fit, samples, parts, input, titles, layers, style)
  }
}

# Whether these few samples look like lines: steps are small beside the spread along the sample.
follows_neighbours <- function(input) {
  steps <- mean(diff(t(input))^2, na.rm = TRUE)
  isTRUE(steps < 1.3 * mean((input - rowMeans(input, na.rm = TRUE))^2, na.rm = TRUE))
}

# An array of samples x features x layers x parts, as from sample_parts(). All are restored
# together, since restoring may read the data.
shown_parts <- function(fit, layers, samples, input) {
  types <- intersect(c("input", "principal", "salient", "error", "reconstruction"), drawable(fit))
  wanted <- expand.grid(layer = layers, type = types, stringsAsFactors = FALSE)
  at <- match(samples, fit$data$rows)
  model <- layer_part(fit, "model", 1, at)
  given <- wanted$layer == 1 & wanted$type %in% c("input", "error")
  columns <- lapply(seq_along(given), function(i) {
    if (given[i]) model else layer_part(fit, wanted$type[i], wanted$layer[i], at)
  })
  restored <- restore_part(
    fit$data, do.call(cbind, columns), model[, rep(seq_along(at), length(given)), drop = FALSE],
    rep(samples, length(given))
  )
  parts <- lapply(seq_along(given), function(i) {
    part <- restored[(i - 1) * length(at) + seq_along(at), , drop = FALSE]
    if (!given[i]) part else if (wanted$type[i] == "input") input else input - part
  })
  size <- c(dim(input), length(layers), length(types))
  array(unlist(parts, use.names = FALSE), size, list(NULL, NULL, NULL, types))
}

# The autoencoder's salient features are codes, not pictures.
drawable <- function(fit) {
  types <- c("input", available_features(fit))
  if (is.null(fit$stack[[1]][["p"]])) setdiff(types, c("salient", "principal")) else types
}

# A fit that takes the data as it is has not looked for images in a matrix.
unsought_shape <- function(fit) {
  if (isTRUE(fit$settings$paper)) {
    rows <- evenly(seq_len(nrow(fit$data$x)), 200)
    shape <- detect_shape(read_rows(fit$data$x, rows))
    if (is_image_shape(shape)) shape
  }
}

# The firmest sample of each cluster, or else samples from all over the data, in an order of which
# any start is spread out.
showcase <- function(fit, count = 3) {
  rows <- sort(fit$data$rows)
  if (!is.null(fit$cluster)) {
    rows <- rows[order(fit$cluster[rows], -fit$confidence[rows])]
    rows <- rows[!duplicated(fit$cluster[rows])]
  } else if (count > 3) {
    rows <- rows[spread_places(length(rows), count)]
  }
  utils::head(rows, count)
}

# The values of black and white. A few wild ones must not leave the rest grey.
grey_limits <- function(values) {
  known <- values[is.finite(values)]
  if (length(known) == 0) {
    return(c(0, 0))
  }
  bulk <- stats::quantile(known, c(0.005, 0.995), names = FALSE)
  if (diff(range(known)) > 3 * diff(bulk) && diff(bulk) > 0) bulk else range(known)
}

# Each layer shrinks what it hands on. This undoes that with one factor for all samples, so that all
# parts can share a grey scale. An error gets the factor of its layer's input.
unshrunk_parts <- function(parts, input) {
  for (layer in seq_len(dim(parts)[3])) {
    factors <- apply(parts[, , layer, , drop = FALSE], 4, function(part) {
      known <- !is.na(c(input) + c(part))
      sum(input[known] * part[known]) / sum(part[known]^2)
    })
    factors[names(factors) == "error"] <- factors[["input"]]
    factors[!is.finite(factors) | factors < 1.2] <- 1
    parts[, , layer, ] <- parts[, , layer, ] * rep(factors, each = length(input))
  }
  parts
}

# Parts that are the same picture say no more than the reconstruction.
without_twins <- function(parts) {
  types <- dimnames(parts)[[4]]
  if (!all(c("principal", "salient") %in% types)) {
    return(parts)
  }
  pair <- cbind(c(parts[, , , "principal"]), c(parts[, , , "salient"]))
  alike <- all(apply(pair, 2, stats::sd) > 0) && stats::cor(pair)[1, 2] > 0.95
  if (isTRUE(alike)) parts[, , , !types %in% c("principal", "salient"), drop = FALSE] else parts
}

# How many samples go side by side, so that the tiles are as large as the figure allows.
blocks_across <- function(count, block) {
  across <- seq_len(count)
  size <- graphics::par("fin")
  which.max(pmin(size[1] / (across * block[2]), size[2] / (ceiling(count / across) * block[1])))
}

# The fewest samples from three on that fill the figure with blocks of this height and width.
filling_count <- function(block) {
  size <- graphics::par("fin")
  filled <- vapply(3:12, function(count) {
    across <- blocks_across(count, block)
    scale <- min(size[1] / (across * block[2]), size[2] / (ceiling(count / across) * block[1]))
    (count %% across == 0) * count * prod(block) * scale^2 / prod(size)
  }, double(1))
  2 + which(filled >= 0.9 * max(filled))[1]
}

# A block of tiles for each sample, with a row for each part and a column for each layer. With
# `spare`, there are more samples than it needs.
draw_part_images <- function(parts, titles, layers, shape, greys, style, spare) {
  types <- dimnames(parts)[[4]]
  gap <- c(if (length(layers) > 1) 0.6 else 0.4, if (length(layers) > 1) 0.3 else 0)
  block <- c(length(types), length(layers)) + gap
  if (spare) {
    titles <- utils::head(titles, filling_count(block * shape[1:2]))
  }
  across <- blocks_across(length(titles), block * shape[1:2])
  tops <- (seq_along(titles) - 1) %/% across * block[1]
  lefts <- (seq_along(titles) - 1) %% across * block[2]
  open_picture(
    style, c(0, text_lines(types) + 0.6, 1.2 + (length(layers) > 1), 0),
    c(0, (max(lefts) + length(layers)) * shape[2]),
    c(-(max(tops) + length(types)) * shape[1], 0), TRUE
  )
  palette <- ramp_colours("grey", style)
  tiles <- expand.grid(sample = seq_along(titles), layer = seq_along(layers))
  for (row in seq_along(types)) {
    limits <- if (types[row] == "error") c(-1, 1) * diff(greys) / 2 else greys
    for (i in seq_len(nrow(tiles))) {
      colours <- tile_colours(parts[tiles$sample[i], , tiles$layer[i], row], shape, palette, limits)
      draw_tile(colours, lefts[tiles$sample[i]] + tiles$layer[i] - 1, tops[tiles$sample[i]] + row)
    }
  }
  label_part_images(titles, types, layers, tops * shape[1], lefts * shape[2], shape)
}

label_part_images <- function(titles, types, layers, tops, lefts, shape) {
  label <- function(x, y, text, ...) graphics::text(x, y, text, ..., xpd = NA)
  label(0, outer((0.5 - seq_along(types)) * shape[1], unique(tops), "-"), types, pos = 2)
  width <- length(layers) * shape[2]
  cex <- min(
    0.9, 0.95 * width / max(graphics::strwidth(titles)),
    if (max(tops) > 0) 0.17 * shape[1] / graphics::strheight("0")
  )
  if (length(layers) > 1) {
    columns <- outer(lefts, (seq_along(layers) - 0.5) * shape[2], "+")
    label(columns, -tops, rep(layers, each = length(tops)), adj = c(0.5, -0.3), cex = cex)
    label(0, -unique(tops), "layer  ", adj = c(1, -0.3), cex = cex)
  }
  rise <- if (length(layers) > 1) -1.8 else -0.4
  label(lefts + width / 2, -tops, titles, adj = c(0.5, rise), cex = cex)
}

# A row of panels per part, and a column per sample.
draw_part_curves <- function(parts, titles, layers, axis, style) {
  types <- dimnames(parts)[[4]]
  style <- with_defaults(style, xlab = axis$title, lwd = 1.2, xlim = padded_range(axis$at, 0.01))
  open_picture(style, c(1.2, 2.5, 2.4, 1), c(0, length(titles)), c(-length(types), 0))
  colours <- category_colours(length(layers), style)
  for (row in seq_along(types)) {
    ylim <- padded_range(parts[, , , row])
    for (i in seq_along(titles)) {
      panel <- new_panel(row, i, style$xlim, ylim, c(0.06, 0.05, 0.06, 0.05))
      if (i == 1) draw_panel_axis(panel, 2)
      if (row == length(types)) draw_panel_axis(panel, 1)
      graphics::clip(panel$across[1], panel$across[2], panel$up[1], panel$up[2])
      graphics::matlines(
        panel$x(axis$at), panel$y(parts[i, , , row]),
        col = colours, lty = style[["lty"]] %||% 1, lwd = style$lwd
      )
      graphics::clip(0, length(titles), -length(types), 0)
    }
  }
  draw_part_keys(titles, types, layers, colours)
}

# A row of panels per sample, with its largest features, and a column per part.
draw_part_bars <- function(fit, samples, parts, input, titles, layers, style) {
  types <- dimnames(parts)[[4]]
  recipe <- fit$data$recipe
  standardised <- recipe$name == "standardise"
  if (standardised) {
    parts <- parts * rep(recipe$weights, each = nrow(input))
  }
  most <- max(5, 42 %/% length(titles))
  sizes <- abs(apply_recipe(input, recipe, fit$data$totals[samples], quiet_engine()))
  columns <- lapply(seq_along(titles), function(i) {
    if (ncol(input) > most) order(-sizes[i, ])[seq_len(most)] else seq_len(ncol(input))
  })
  names <- lapply(columns, feature_names, fit = fit)
  style <- with_defaults(
    style, xlab = if (standardised) "Value, in standard deviations" else "Value",
    note = if (ncol(input) > most) paste("The", most, "largest features of each sample.")
  )
  left <- text_lines(unlist(names), 0.75) + 0.5
  open_picture(style, c(0.2, left, 2.4, 1), c(0, length(types)), c(-length(titles), 0))
  colours <- category_colours(length(layers), style)
  count <- length(columns[[1]])
  # Each feature has a bar per layer.
  thickness <- 0.8 / length(layers)
  tops <- outer(seq_len(count) - 0.9, (seq_along(layers) - 1) * thickness, "+")
  inset <- c(min(0.3, 1.3 * line_units()[2]), 0.05, 0, 0.05)
  for (i in seq_along(titles)) {
    xlim <- style[["xlim"]] %||% padded_range(c(0, parts[i, columns[[i]], , ]))
    for (j in seq_along(types)) {
      panel <- new_panel(i, j, xlim, c(count, 0), inset)
      end <- function(values) panel$x(pmin(pmax(values, min(xlim)), max(xlim)))
      graphics::rect(
        end(0), panel$y(tops), end(parts[i, columns[[i]], , j]), panel$y(tops + thickness),
        col = colours[col(tops)], border = NA
      )
      draw_panel_axis(panel, 1)
    }
    draw_names(2, panel$y(seq_len(count) - 0.5), names[[i]], cex = 0.75)
  }
  draw_part_keys(types, titles, layers, colours)
}

draw_part_keys <- function(columns, rows, layers, colours) {
  line <- line_units()
  label <- function(x, y, text, room, ...) {
    cex <- min(0.85, 0.95 / room / text_lines(text))
    graphics::text(x, y, text, adj = c(0.5, 0), cex = cex, xpd = NA, ...)
  }
  label(seq_along(columns) - 0.5, 0.3 * line[2], columns, line[1])
  label(length(columns) + 0.2 * line[1], 0.5 - seq_along(rows), rows, line[2], srt = -90)
  graphics::legend(
    length(columns) / 2, 1.7 * line[2], paste("Layer", layers),
    fill = colours, border = NA, horiz = TRUE, bty = "n", xjust = 0.5, yjust = 0.5, cex = 0.8,
    xpd = NA
  )
}
