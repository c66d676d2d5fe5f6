# How the clusters split from level to level.

# Level i lies at height -i, and its clusters share the width from 0 to 1. `nodes` has a bar for
# each cluster, and `bands` the four corners of each set of samples that two clusters of adjacent
# levels share.
level_data <- function(fit) {
  found <- with_levels(fit)$levels
  labels <- ordered_levels(found$labels)
  own <- unname(fit$cluster[found$rows])
  nodes <- lapply(seq_along(labels), function(level) level_nodes(labels[[level]], own, level))
  bands <- lapply(seq_along(labels)[-1], function(level) {
    level_bands(labels[[level - 1]], labels[[level]], nodes[[level - 1]], nodes[[level]])
  })
  bands <- do.call(rbind, bands) %||% data.frame(x = double(), y = double(), cluster = integer())
  bands$band <- (seq_len(nrow(bands)) - 1) %/% 4
  list(
    table = found$table, nodes = do.call(rbind, nodes), bands = bands, k = fit$k,
    main = "How the clusters split", xlab = "Share of the samples", ylab = "Number of clusters",
    note = as_note(
      if (length(own) < max(fit$data$node)) subsample_note(length(own), nrow(fit$data$x)),
      "Colours are the clusters of the chosen level, and dark grey is a mix."
    )
  )
}

# Renumbers each level's clusters from left to right. Levels are not strictly nested, so each
# cluster goes to the mean position of its samples in the adjacent level, in sweeps down and up.
ordered_levels <- function(labels) {
  labels <- lapply(seq_len(ncol(labels)), function(level) as.integer(factor(labels[, level])))
  down <- seq_along(labels)[-1]
  for (step in c(1, -1, 1)) {
    for (level in if (step > 0) down else rev(down) - 1) {
      beside <- rank(labels[[level - step]])
      indices <- rank(tapply(beside, labels[[level]], mean), ties.method = "first")
      labels[[level]] <- unname(indices)[labels[[level]]]
    }
  }
  labels
}

level_gaps <- function(count) min(0.15, 0.01 * (count - 1))

# `cluster` is the fit's cluster that holds most of the bar, or NA for a mix.
level_nodes <- function(labels, own, level) {
  sizes <- tabulate(labels)
  gaps <- level_gaps(length(sizes))
  widths <- (1 - gaps) * sizes / sum(sizes)
  right <- cumsum(widths) + (seq_along(sizes) - 1) * gaps / max(length(sizes) - 1, 1)
  cluster <- vapply(split(own, labels), function(members) {
    counts <- tabulate(members)
    if (max(counts) >= 0.75 * length(members)) which.max(counts) else NA_integer_
  }, 1L)
  data.frame(level = level, left = right - widths, right = right, cluster = unname(cluster))
}

bar_half <- 0.2

level_bands <- function(above, below, upper, lower) {
  pairs <- rle(sort((above - 1) * nrow(lower) + below - 1))
  from <- pairs$values %/% nrow(lower) + 1
  to <- pairs$values %% nrow(lower) + 1
  ends <- function(nodes, node) {
    widths <- (1 - level_gaps(nrow(nodes))) * pairs$lengths / length(above)
    right <- nodes$left[node] + stats::ave(widths, node, FUN = cumsum)
    rbind(right - widths, right)
  }
  corners <- rbind(ends(upper, from), ends(lower, to)[2:1, , drop = FALSE])
  # A few stray samples would only add threads.
  kept <- pairs$lengths >= 0.1 * pmin(tabulate(above)[from], tabulate(below)[to])
  heights <- rep(c(-upper$level[1] - bar_half, -lower$level[1] + bar_half), each = 2)
  data.frame(
    x = c(corners[, kept]), y = rep(heights, sum(kept)),
    cluster = rep(lower$cluster[to[kept]], each = 4)
  )
}

# The scores' bars start here, to the right of the clusters, and a score of 1 has this length.
score_start <- 1.04
score_length <- 0.16

plot_levels <- function(data, style) {
  table <- data$table
  count <- nrow(table)
  style <- with_titles(style, data)
  open_picture(style, c(0.2, 1.8, 0.8, 0), c(-0.01, 1.3), c(-count - 0.5, -0.5))
  colours <- c(category_colours(data$k, style), "grey35")
  fill <- function(cluster) colours[replace(cluster, is.na(cluster), data$k + 1)]
  # Polygons are separated by NA.
  apart <- function(values) c(rbind(matrix(values, 4), NA))
  if (count > 1) {
    faint <- grDevices::adjustcolor(fill(data$bands$cluster[c(TRUE, FALSE, FALSE, FALSE)]), 0.3)
    graphics::polygon(apart(data$bands$x), apart(data$bands$y), col = faint, border = NA)
  }
  bars <- function(left, right, level, half = bar_half, border = NA, ...) {
    graphics::rect(left, -level - half, right, -level + half, border = border, ...)
  }
  nodes <- data$nodes
  bars(nodes$left, nodes$right, nodes$level, col = fill(nodes$cluster))
  ends <- score_start + score_length * pmax(table$score, 0)
  bars(score_start, ends, seq_len(count), col = ifelse(table$chosen, "black", "grey65"))
  cex <- min(0.8, name_size(count))
  graphics::text(
    ends, -seq_len(count), sprintf("%.2f", table$score),
    pos = 4, offset = 0.2, cex = cex, font = 1 + table$chosen, xpd = NA
  )
  graphics::text(score_start, -0.5, "Score", adj = c(0, -0.2), cex = 0.85, xpd = NA)
  chosen <- which(table$chosen)
  bars(-0.008, 1.298, chosen, 0.42, "black", lwd = style[["lwd"]] %||% 1.5)
  own <- nodes[nodes$level %in% chosen, ]
  fits <- graphics::strwidth(own$cluster, cex = cex) < own$right - own$left
  graphics::text(
    (own$left + own$right) / 2, -own$level, ifelse(fits, own$cluster, ""),
    cex = cex, col = ink_on(fill(own$cluster))
  )
  draw_names(2, -seq_len(count), table$k)
}
