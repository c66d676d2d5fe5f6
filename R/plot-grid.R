#' Draw a grid search
#'
#' A heat map of the score over two parameters. Each cell shows the best score over the other
#' parameters, and the best cell has a frame.
#'
#' @param x A grid from [tune_deeplrr()].
#' @param type The two parameters to draw, from `"lambda"`, `"alpha"`, `"rho"` and `"layers"`.
#'   `NULL` means the two with the most values.
#' @inheritParams deeplrr
#' @return `x`, invisibly.
#' @examples
#' data <- simulate_subspaces(k = 3, size = 20, dimension = 3, features = 40, noise = 0.2)
#' plot(tune_deeplrr(data$x, k = 3, lambda = c(0.01, 0.1, 1), truth = data$labels))
#' @export
plot.deeplrr_grid <- function(x, type = NULL, ...) {
  check_dots(...)
  parameters <- c("lambda", "alpha", "rho", "layers")
  counts <- lengths(lapply(x$results[parameters], unique))
  type <- type %||% parameters[sort(order(-counts)[1:2])]
  if (!is.character(type) || length(intersect(type, parameters)) != 2 || length(type) != 2) {
    refuse_argument(type, "type", paste("two of", enumerate(quoted(parameters))))
  }
  scores <- tapply(x$results$score, x$results[type], max)
  # Eigengaps span decades.
  shade <- if (x$criterion == "accuracy") scores else log1p(scores)
  shade <- (shade - min(shade)) / max(diff(range(shade)), 1e-12)
  local_layout(mar = c(4, 5, 2, 1))
  new_canvas(c(0.5, nrow(scores) + 0.5), c(0.5, ncol(scores) + 0.5))
  cell <- function(i, j, ...) graphics::rect(i - 0.5, j - 0.5, i + 0.5, j + 0.5, ...)
  cell(
    row(scores), col(scores), col = grDevices::hcl.colors(101)[1 + 100 * shade], border = "white"
  )
  best <- arrayInd(which.max(scores), dim(scores))
  cell(best[1], best[2], lwd = 3, xpd = NA)
  text <- formatC(scores, digits = 2, format = if (max(scores) < 100) "f" else "g")
  graphics::text(
    row(scores), col(scores), text,
    col = ifelse(shade > 0.5, "black", "white"), cex = min(1, 0.85 / graphics::strwidth(text))
  )
  for (side in 1:2) {
    values <- as.character(signif(as.double(dimnames(scores)[[side]]), 3))
    graphics::axis(
      side, seq_along(values), values, tick = FALSE, las = 1, cex.axis = 0.8, line = -0.6
    )
    graphics::mtext(type[side], side, line = 1 + 1.2 * side, cex = graphics::par("cex"))
  }
  title <- if (x$criterion == "accuracy") "Accuracy (tuned on labels)" else "Eigengap (no labels)"
  graphics::mtext(title, line = 0.5, cex = graphics::par("cex"))
  invisible(x)
}
