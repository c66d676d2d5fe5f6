# A few coordinates for each sample. With clusters, they are its place in the view that led the cut.

most_scores <- 50L

fitted_scores <- function(fit) predict.deeplrr(fit, type = "scores")

# `n` of them, or as many as the fit has directions.
counted_scores <- function(fit, n) {
  scores <- if (identical(method_of(fit)$predict, predict_low_rank)) {
    low_rank_scores(fit, n)
  } else {
    check_prediction(fit, "scores")
    with_engine(new_engine(), function(engine) fitted_view_scores(fit, engine, n))
  }
  if (ncol(scores) < n) {
    inform("scores", "`n` is ", n, ", but the fit gives only ", ncol(scores), " scores.")
  }
  scores
}

fitted_view_scores <- function(fit, engine, n = NULL) {
  if (!is_sketched(fit$data)) {
    return(restore_scores(fit$data, view_scores(fit, NULL, engine, n)))
  }
  name_scores(sketched_scores(fit, seq_len(nrow(fit$data$x)), engine, n), rownames(fit$data$x))
}

# Only these `rows` are read, and only if they are outside the sketch.
sketched_scores <- function(fit, rows, engine, n = NULL) {
  own <- view_scores(fit, NULL, engine, n)
  check_memory(
    1.2 * length(rows) * ncol(own), "The scores of all samples",
    "predict(fit, x[rows, ], type = \"scores\") gives those of some."
  )
  scores <- matrix(0, length(rows), ncol(own))
  at <- match(rows, fit$data$rows)
  scores[!is.na(at), ] <- own[at[!is.na(at)], ]
  others <- fit$data$others[fit$data$others %in% rows]
  waiting <- match(others, rows)
  over_others(fit, function(found, engine) {
    done <- seq_along(found$lengths)
    scores[waiting[done], ] <<- view_scores(fit, found, engine, n)
    waiting <<- waiting[-done]
    NULL
  }, engine, others)
  scores
}

scores_of_rows <- function(fit, rows) {
  if (!is_sketched(fit$data)) {
    return(fitted_scores(fit)[rows, , drop = FALSE])
  }
  with_engine(new_engine(), function(engine) sketched_scores(fit, rows, engine))
}

# Of the new samples `found`, or of the fitted ones if that is NULL.
view_scores <- function(fit, found, engine, n = NULL) {
  lead <- leading_view(fit, engine, n %||% 0L)
  view <- lead$view
  pcs <- if (is.null(found)) lead$pcs else leading_pcs_of(fit, found)
  kept <- seq_len(min(ncol(view$map), max(n, most_scores) - (view$intercept > 0)))
  view$map <- view$map[, kept, drop = FALSE]
  points <- all_points(view, pcs, engine)
  t(cpp_unpack(points[seq_len(min(n, nrow(points))), , drop = FALSE]))
}

# From the solvers' order to the rows of the data.
restore_scores <- function(data, scores) {
  rows <- seq_len(nrow(data$x))
  in_rows <- with_zero_rows(data, scores[order(data$rows), , drop = FALSE], rows, NULL)
  name_scores(in_rows, rownames(data$x))
}

name_scores <- function(scores, samples) {
  structure(scores, dimnames = list(samples, sprintf("score%d", seq_len(ncol(scores)))))
}

low_rank_scores <- function(fit, n) {
  low <- fit$stack[[1]]
  scores <- t(t(low$v) * low$s)[, seq_len(min(length(low$s), n)), drop = FALSE]
  restore_scores(fit$data, fit$data$scales[1] * scores)
}
