# Pictures of the spectral cut: its embedding and its eigenvalues.

# Two coordinates for each row of the data. No plane through a k-dimensional embedding separates
# k clusters. So each cluster gets a point on a circle, its anchor, and a sample is drawn at the
# mean of the anchors, weighted by how much it resembles each cluster.
embedding_plane <- function(fit) {
  data <- fit$data
  shares <- cluster_shares(fit)
  ring <- seq_len(ncol(shares))
  if (length(ring) > 3) {
    overlaps <- Matrix::as.matrix(Matrix::crossprod(shares))
    ring <- stats::hclust(stats::as.dist(1 / (1 + overlaps)), "average")$order
  }
  anchors <- on_circle(2 * pi * order(ring) / length(ring) + (length(ring) == 2) * pi / 2)
  rownames(anchors) <- colnames(shares)
  plane <- matrix(0, nrow(data$x), 2)
  plane[c(data$rows, data[["others"]]), ] <- Matrix::as.matrix(shares %*% anchors)
  structure(plane, anchors = anchors)
}

# A row for each of the data's `rows` and `others`, which sums to 1 over the clusters.
cluster_shares <- function(fit) {
  rows <- c(fit$data$rows, fit$data[["others"]])
  nodes <- fit$data$node[c(seq_along(fit$data$rows), fit$data[["nearest"]])]
  if (is.null(fit$cut[["embedding"]])) {
    rival <- (1 - fit$confidence[rows]) / 2
    return(Matrix::sparseMatrix(
      rep(seq_along(rows), 2), c(fit$cluster[rows], fit$cut$rival[nodes]),
      x = c(1 - rival, rival), dims = c(length(rows), fit$k), dimnames = list(NULL, seq_len(fit$k))
    ))
  }
  unit <- function(rows) rows / pmax(sqrt(rowSums(rows^2)), 1e-300)
  points <- unit(fit$cut$embedding)[nodes, , drop = FALSE]
  centres <- unit(rowsum(points, fit$cluster[rows]))
  shares <- pmax(multiply(points, centres, flip_right = TRUE), 0)^2
  structure(shares / pmax(rowSums(shares), 1e-300), dimnames = list(NULL, rownames(centres)))
}

on_circle <- function(angles) cbind(sin(angles), cos(angles))

plot_embedding <- function(fit, style) {
  plane <- embedding_plane(fit)
  anchors <- attr(plane, "anchors")
  total <- nrow(plane)
  rows <- if (total > most_mapped) sort(mapped_rows(fit, NULL)) else seq_len(total)
  cluster <- unname(fit$cluster[rows])
  # Confident samples coincide. A sunflower spiral spreads them without random numbers.
  index <- stats::ave(cluster, cluster, FUN = seq_along)
  spread <- min(0.12, 1 / fit$k)
  plane <- plane[rows, , drop = FALSE] +
    spread * sqrt(index / max(index)) * on_circle(pi * (3 - sqrt(5)) * index)
  reach <- 1.06 + spread
  style <- with_defaults(
    style,
    main = "Embedding, by cluster", xlim = c(-1.05, 1.05) * reach, ylim = c(-1.05, 1.05) * reach,
    note = subsample_note(length(rows), total)
  )
  open_picture(style, rep(0, 4), style$xlim, style$ylim, asp = 1)
  marks <- point_marks(factor(cluster, seq_len(fit$k)), rows, total, style)
  do.call(graphics::points, c(list(plane), marks))
  graphics::text(
    reach * anchors,
    labels = cluster_names(fit)[as.integer(rownames(anchors))], cex = min(1, 0.45 + 15 / fit$k),
    xpd = NA
  )
}

plot_eigenvalues <- function(fit, style) {
  check_graph(fit, "The plot \"eigenvalues\"")
  # Only an estimate from the eigengap has these two.
  scores <- fit$k_estimate[["scores"]]
  values <- fit$k_estimate[["eigenvalues"]] %||% fit$cut$eigenvalues
  if (length(values) == 0) {
    refuse_generic(
      fit, "The plot \"eigenvalues\"", "none were computed for so many clusters. Try \"levels\""
    )
  }
  local_layout(list(mfrow = c(1 + !is.null(scores), 1)))
  colours <- category_colours(2, style)
  panel <- function(heights, chosen, style, ...) {
    xlim <- style[["xlim"]] %||% padded_range(seq_along(values))
    open_picture(style, c(2, 3, 1, 0.5), xlim, style[["ylim"]] %||% padded_range(c(0, heights)))
    graphics::points(heights, col = colours[1 + chosen], cex = style[["cex"]], ...)
    graphics::axis(1, unique(round(pretty(seq_along(values)))))
    graphics::axis(2, las = style[["las"]] %||% 1)
    graphics::box()
    top <- graphics::par("usr")[4]
    graphics::text(fit$k, top, paste("k =", fit$k), pos = 3, offset = 0.3, xpd = NA)
  }
  first <- seq_along(values) <= fit$k
  panel(
    values, first, with_defaults(style, xlab = "Position", ylab = "Laplacian eigenvalue"),
    pch = style[["pch"]] %||% ifelse(first, 16, 1), bg = style[["bg"]]
  )
  graphics::abline(v = fit$k + 0.5, lty = style[["lty"]] %||% 3)
  if (!is.null(scores)) {
    below <- list(xlab = "k", ylab = "Score of the gap", xlim = style[["xlim"]])
    panel(scores, seq_along(scores) == fit$k, below, type = "h", lwd = style[["lwd"]] %||% 3)
  }
}
