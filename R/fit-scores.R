# A few coordinates for each sample. With clusters, they are those of the view that led the cut.

most_scores <- 50L

# `n` of them, or as many as the fit has directions.
counted_scores <- function(fit, n) {
  scores <- with_engine(new_engine(), function(engine) fitted_scores(fit, engine, n))
  if (ncol(scores) < n) {
    inform("scores", "`n` is ", n, ", but the fit gives only ", ncol(scores), " scores.")
  }
  scores
}

fitted_scores <- function(fit, engine, n = NULL, rows = seq_len(nrow(fit$data$x))) {
  if (!method_of(fit)$clusters) {
    return(low_rank_scores(fit, n %||% most_scores)[rows, , drop = FALSE])
  }
  own <- view_scores(fit, NULL, engine, n)
  check_memory(
    1.2 * length(rows) * ncol(own), "The scores of all samples",
    "predict(fit, x[rows, ], type = \"scores\") gives those of some."
  )
  score <- function(found, engine) view_scores(fit, found, engine, n)
  name_scores(by_fitted_row(fit, own, score, engine, rows), rownames(fit$data$x)[rows])
}

scores_of_rows <- function(fit, rows) {
  with_engine(new_engine(), function(engine) fitted_scores(fit, engine, rows = rows))
}

new_scores <- function(fit, x, found, engine) {
  name_scores(view_scores(fit, found, engine) * (found$peak > 0), rownames(x))
}

# Of the new samples `found`, or of those in the graph if that is NULL.
view_scores <- function(fit, found, engine, n = NULL) {
  lead <- leading_view(fit, engine, n %||% 0L)
  view <- lead$view
  kept <- seq_len(min(ncol(view$map), max(n, most_scores) - (view$intercept > 0)))
  view$map <- view$map[, kept, drop = FALSE]
  points <- if (is.null(found)) {
    all_points(view, lead$pcs, engine)
  } else {
    new_points(fit, view, found, engine)
  }
  t(cpp_unpack(points[seq_len(min(n, nrow(points))), , drop = FALSE]))
}

name_scores <- function(scores, samples) {
  structure(scores, dimnames = list(samples, sprintf("score%d", seq_len(ncol(scores)))))
}

# Of a fit from robust_pca(), which is never sketched.
low_rank_scores <- function(fit, n) {
  low <- fit$stack[[1]]
  scores <- scale_columns(low$v, low$s)[, seq_len(min(length(low$s), n)), drop = FALSE]
  name_scores(by_fitted_row(fit, fit$data$scales[1] * scores), rownames(fit$data$x))
}
