#' Draw a grid search
#'
#' A heat map of the score over two parameters. Each cell shows the best score over the other
#' parameters, and the best cell has a frame.
#'
#' @param x A grid from [tune_deeplrr()].
#' @param type The names of the two parameters to draw, such as `c("lambda", "layers")`. `NULL`
#'   means the two with the most values, or the only one.
#' @param ... Graphical arguments, as in [plot.deeplrr()]. `col` gives the colours from the lowest
#'   score to the highest.
#' @return `x`, invisibly.
#' @examples
#' data <- simulate_subspaces(k = 3, size = 20, dimension = 3, features = 40, noise = 0.2)
#' plot(tune_deeplrr(data$x, k = 3, lambda = c(0.01, 0.1, 1), truth = data$labels))
#' @export
plot.deeplrr_grid <- function(x, type = NULL, ...) {
  style <- check_style(list(...), names(formals()))
  parameters <- grid_parameters(x)
  counts <- lengths(lapply(x$results[parameters], unique))
  type <- type %||% parameters[sort(utils::head(order(-counts), 2))]
  count <- min(2, length(parameters))
  if (length(type) != count || !identical(intersect(type, parameters), unname(type))) {
    wanted <- paste(c("one", "two")[count], "of", enumerate(quoted(parameters)))
    refuse_argument(type, "type", wanted)
  }
  # One parameter gives a single row, without a name.
  axes <- c(x$results[type], list(character(nrow(x$results))))[1:2]
  scores <- tapply(x$results$score, axes, max)
  # Eigengaps span decades.
  heat <- if (x$criterion == "accuracy") scores else log1p(scores)
  palette <- ramp_colours("value", style)
  title <- if (x$criterion == "accuracy") "Accuracy (tuned on labels)" else "Eigengap (no labels)"
  values <- lapply(axes, function(axis) {
    as.character(if (is.numeric(axis)) signif(sort(unique(axis)), 3) else levels(factor(axis)))
  })
  local_style(style)
  open_picture(
    with_defaults(style, main = title, xlab = type[1], ylab = c(type, "")[2]),
    c(name_lines(values[[1]], 1), name_lines(values[[2]], 2), 0, 0),
    c(0, nrow(scores)), c(0, ncol(scores))
  )
  draw_heat(t(heat)[rev(seq_len(ncol(heat))), , drop = FALSE], range(heat), palette)
  best <- arrayInd(which.max(scores), dim(scores))
  graphics::rect(best[1] - 1, best[2] - 1, best[1], best[2], lwd = style[["lwd"]] %||% 3, xpd = NA)
  text <- formatC(scores, digits = 2, format = if (max(scores) < 100) "f" else "g")
  graphics::text(
    row(scores) - 0.5, col(scores) - 0.5, text, col = ink_on(shade(heat, range(heat), palette)),
    cex = min(1, 0.85 / graphics::strwidth(text))
  )
  for (side in 1:2) {
    draw_names(side, seq_along(values[[side]]) - 0.5, values[[side]])
  }
  invisible(x)
}
