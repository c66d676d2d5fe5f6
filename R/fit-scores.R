# A few coordinates for each sample. With clusters, they are its place in the view that led the cut.

most_scores <- 50L

fitted_scores <- function(fit) predict.deeplrr(fit, type = "scores")

fitted_view_scores <- function(fit, engine) {
  restore_scores(fit$data, view_scores(fit, NULL, engine))
}

# Of the new samples `found`, or of the fitted ones if that is NULL.
view_scores <- function(fit, found, engine) {
  lead <- leading_view(fit, engine)
  view <- lead$view
  codes <- if (is.null(found)) lead$codes else leading_codes_of(fit, found)
  kept <- seq_len(min(ncol(view$map), most_scores - (view$lift > 0)))
  view$map <- view$map[, kept, drop = FALSE]
  t(cpp_unpack(cpp_view_points(view, codes, seq_len(ncol(codes$codes)), engine)))
}

# From the solvers' order to the rows of the data.
restore_scores <- function(data, scores) {
  rows <- seq_len(nrow(data$x))
  placed <- place_rows(data, scores[order(data$rows), , drop = FALSE], rows, NULL)
  name_scores(placed, rownames(data$x))
}

name_scores <- function(scores, samples) {
  structure(scores, dimnames = list(samples, sprintf("score%d", seq_len(ncol(scores)))))
}
