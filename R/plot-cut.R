# Pictures of the cut.

# Two coordinates for each row of the data. No plane through a k-dimensional embedding separates
# k clusters, so each sample is placed among the centres by how much it resembles each.
embedding_plane <- function(fit) {
  data <- fit$data
  unit <- function(rows) rows / pmax(sqrt(rowSums(rows^2)), 1e-300)
  points <- unit(fit$cut$embedding)[data$node, , drop = FALSE]
  centres <- unit(rowsum(points, fit$cluster[data$rows]))
  likeness <- multiply(points, centres, flip_right = TRUE)
  plane <- matrix(0, nrow(data$x), 2)
  if (nrow(centres) <= 2) {
    plane[data$rows, seq_len(nrow(centres))] <- likeness
    return(plane)
  }
  shares <- pmax(likeness, 0)^2
  shares <- shares / pmax(rowSums(shares), 1e-300)
  overlap <- crossprod(shares)
  ring <- stats::hclust(stats::as.dist(1 / (1 + overlap)), "average")$order
  angles <- 2 * pi * order(ring) / nrow(centres)
  plane[data$rows, ] <- shares %*% cbind(sin(angles), cos(angles))
  plane
}

plot_embedding <- function(fit) {
  plane <- embedding_plane(fit)
  cluster <- unname(fit$cluster)
  local_layout(mar = c(0.5, 0.5, 2, 0.5))
  plot(
    plane,
    xlim = 1.12 * range(plane[, 1]), ylim = 1.12 * range(plane[, 2]), asp = 1, axes = FALSE, ann = FALSE,
    col = grDevices::adjustcolor(category_colours(fit$k)[cluster], 0.7),
    pch = c(16, 17, 15, 3, 4)[(cluster - 1) %/% 7 %% 5 + 1], cex = if (nrow(plane) > 3000) 0.4 else 0.8
  )
  graphics::mtext("Spectral embedding, by cluster", line = 0.5, cex = graphics::par("cex"))
  centres <- rowsum(plane, cluster)
  centres <- 1.09 * centres / pmax(sqrt(rowSums(centres^2)), 1e-300)
  graphics::text(centres, labels = seq_len(fit$k), cex = min(1, 0.4 + 15 / fit$k), xpd = NA)
}

plot_eigenvalues <- function(fit) {
  check_graph(fit, "The plot \"eigenvalues\"")
  estimate <- fit$k_estimate
  values <- estimate$eigenvalues %||% fit$cut$eigenvalues
  local_layout(mfrow = c(1 + !is.null(estimate), 1), mar = c(4, 4.5, 1.5, 1), las = 1)
  panel <- function(heights, chosen, ...) {
    plot(heights, col = category_colours(2)[1 + chosen], xlim = c(1, length(values)), ...)
    graphics::mtext(paste("k =", fit$k), at = fit$k, line = 0.2, cex = graphics::par("cex"))
  }
  first <- seq_along(values) <= fit$k
  panel(values, first, pch = ifelse(first, 16, 1), xlab = "Position", ylab = "Laplacian eigenvalue")
  graphics::abline(v = fit$k + 0.5, lty = 3)
  if (!is.null(estimate)) {
    chosen <- seq_along(estimate$scores) == fit$k
    panel(estimate$scores, chosen, type = "h", lwd = 3, xlab = "k", ylab = "Score of the gap")
  }
}
