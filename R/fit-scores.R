# A few coordinates for each sample. With clusters, they are its place in the view that led the cut.

most_scores <- 50L

fitted_scores <- function(fit) predict.deeplrr(fit, type = "scores")

fitted_view_scores <- function(fit, engine) {
  if (!is_sketched(fit$data)) {
    return(restore_scores(fit$data, view_scores(fit, NULL, engine)))
  }
  name_scores(sketched_scores(fit, seq_len(nrow(fit$data$x)), engine), rownames(fit$data$x))
}

# Only these `rows` are read, and only if they are outside the sketch.
sketched_scores <- function(fit, rows, engine) {
  own <- view_scores(fit, NULL, engine)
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
    scores[waiting[done], ] <<- view_scores(fit, found, engine)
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
