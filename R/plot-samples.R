# A few samples and their parts: images if they have a shape, and curves or bars if not.

plot_parts <- function(fit, layers, samples, shape, style) {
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
  } else if (holds_curves(fit)) {
    draw_part_curves(parts, titles, layers, feature_positions(fit$data$x), style)
  } else {
    draw_part_bars(fit, samples, parts, input, titles, layers, style)
  }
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

# The autoencoder's salient features are its hidden units, which cannot be drawn like the data.
drawable <- function(fit) {
  types <- c("input", available_features(fit))
  if (is.null(fit$stack[[1]][["p"]])) setdiff(types, c("salient", "principal")) else types
}

# Under `preset = "paper"` a fit has not checked whether the rows of a matrix are images.
unsought_shape <- function(fit) {
  if (isTRUE(fit$settings$paper)) {
    rows <- evenly(seq_len(nrow(fit$data$x)), 200)
    shape <- detect_shape(read_rows(fit$data$x, rows))
    if (is_image_shape(shape)) shape
  }
}

# The most confident sample of each cluster. Without clusters, samples from all over the data, in
# such an order that the first few are spread out too.
showcase <- function(fit, count = 3) {
  rows <- sort(fit$data$rows)
  if (!is.null(fit$cluster)) {
    rows <- rows[order(fit$cluster[rows], -fit$confidence[rows])]
    rows <- rows[!duplicated(fit$cluster[rows])]
  } else if (count > 3) {
    rows <- rows[spread_indices(length(rows), count)]
  }
  utils::head(rows, count)
}

# The values of black and white. A few outliers must not leave the rest grey.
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

# The fewest samples from three on that fill the figure with panels of this width-to-height ratio.
filling_count <- function(aspect) {
  filled <- vapply(3:12, function(count) {
    grid <- panel_grid(count, aspect)
    (prod(grid) == count) * count * min(figure_lines() / rev(grid) / c(aspect, 1))^2
  }, double(1))
  2 + which(filled >= 0.9 * max(filled))[1]
}

# A panel for each sample, with a row for each part and a column for each layer. With `spare`, only
# as many of the samples are drawn as fill the figure.
draw_part_images <- function(parts, titles, layers, shape, greys, style, spare) {
  types <- dimnames(parts)[[4]]
  size <- c(length(types), length(layers))
  aspect <- size[2] * shape[2] / ((size[1] + 0.5) * shape[1])
  count <- if (spare) min(length(titles), filling_count(aspect)) else length(titles)
  open_picture(style, c(0, text_lines(types, 0.85) + 0.3, 0, 0))
  palette <- ramp_colours("grey", style)
  cells <- expand.grid(row = seq_along(types), layer = seq_along(layers))
  limits <- lapply(types, function(type) if (type == "error") c(-1, 1) * diff(greys) / 2 else greys)
  above <- 1.1 + (length(layers) > 1)
  grid <- panel_grid(count, aspect)
  in_panels(grid, c(0, 0, above, 0.3), count = count, function(i, row, column) {
    tiles <- Map(function(part, layer) {
      tile_colours(parts[i, , layer, part], shape, palette, limits[[part]])
    }, cells$row, cells$layer)
    plot_tiles(tiles, cells$row, cells$layer, size)
    if (column == 1) label_tile_rows(types)
    label <- function(x, text, room, offset) {
      cex <- min(0.85, 0.95 * room / graphics::strwidth(text))
      graphics::text(x, 0, text, pos = 3, offset = offset, cex = cex, xpd = NA)
    }
    if (length(layers) > 1) label(seq_along(layers) - 0.5, paste("layer", layers), 1, 0.2)
    label(size[2] / 2, titles[i], size[2], above - 0.9)
  })
}

# A row of panels per part, and a column per sample.
draw_part_curves <- function(parts, titles, layers, axis, style) {
  types <- dimnames(parts)[[4]]
  style <- with_defaults(style, xlab = axis$title, lwd = 1.2, xlim = range(axis$at))
  open_picture(style, c(1.4, 2.5, 2.2, 1))
  colours <- draw_layer_key(layers, style)
  in_panels(c(length(types), length(titles)), c(0.3, 0.6, 0.3, 0.6), function(i, row, column) {
    style$ylim <- padded_range(parts[, , , row], 0)
    axes <- c(row == length(types), column == 1)
    plot_lines(axis$at, parts[column, , , row], axes, style, col = colours, lwd = style$lwd)
    if (row == 1) panel_title(titles[column])
    if (column == length(titles)) panel_title(types[row], 4)
  })
}

# A row of panels per sample, with its largest features, and a column per part.
draw_part_bars <- function(fit, samples, parts, input, titles, layers, style) {
  types <- dimnames(parts)[[4]]
  recipe <- fit$data$recipe
  standardised <- recipe$name == "standardise"
  if (standardised) {
    parts <- parts * rep(recipe$weights, each = nrow(input))
  }
  # As many as have room for their names.
  most <- max(4, floor(((figure_lines()[2] - 6) / length(titles) - 1.6) / 0.7))
  sizes <- abs(apply_recipe(input, recipe, fit$data$totals[samples], quiet_engine()))
  columns <- lapply(seq_along(titles), function(i) {
    if (ncol(input) > most) order(-sizes[i, ])[seq_len(most)] else seq_len(ncol(input))
  })
  names <- lapply(columns, feature_names, fit = fit)
  style <- with_defaults(
    style, xlab = if (standardised) "Value, in standard deviations" else "Value",
    note = if (ncol(input) > most) paste("The", most, "largest features of each sample.")
  )
  open_picture(style, c(0.2, text_lines(unlist(names), 0.75) + 0.5, 2.2, 1))
  colours <- draw_layer_key(layers, style)
  in_panels(c(length(titles), length(types)), c(1.6, 0.3, 0, 0.3), function(i, row, column) {
    # The first bar is drawn lowest.
    shown <- rev(columns[[row]])
    values <- matrix(parts[row, shown, rev(seq_along(layers)), column], length(shown))
    graphics::barplot(
      t(values), names.arg = if (column == 1) rev(names[[row]]), beside = TRUE, horiz = TRUE,
      xlim = style[["xlim"]] %||% padded_range(c(0, parts[row, shown, , ])), xpd = FALSE,
      col = rev(colours), border = NA, las = 1, yaxs = "i"
    )
    if (row == 1) panel_title(types[column])
    if (column == length(types)) panel_title(titles[row], 4)
  })
}

# Above the panels and their titles. Returns the colours.
draw_layer_key <- function(layers, style) {
  colours <- category_colours(length(layers), style)
  graphics::legend(
    0.5, 1 + graphics::yinch(0.6 * line_inches()), paste("Layer", layers), fill = colours,
    border = NA, horiz = TRUE, bty = "n", xjust = 0.5, yjust = 0, cex = 0.8, xpd = NA
  )
  colours
}
