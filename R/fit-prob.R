# Each sample's probability of each cluster. The rule is in src/core/cluster/predict.h.

new_probabilities <- function(fit, x, found, engine) {
  check_probability_memory(fit, nrow(x))
  voters <- voters_of(fit, engine)
  predicted <- vote_clusters(fit, x, found, engine, voters)
  points <- new_points(fit, voters$view, found, engine)
  shares <- probabilities_at(fit, voters, points, predicted, engine)
  structure(shares, dimnames = list(rownames(x), cluster_titles(fit)))
}

fitted_probabilities <- function(fit, engine) {
  check_probability_memory(fit, nrow(fit$data$x))
  voters <- voters_of(fit, engine)
  of_rows <- function(rows, points) {
    predicted <- list(labels = fit$cluster[rows], confidence = fit$confidence[rows])
    probabilities_at(fit, voters, points, predicted, engine)
  }
  shares <- by_fitted_row(fit, of_rows(fit$data$rows, voters$points), function(found, engine) {
    of_rows(found$rows, new_points(fit, voters$view, found, engine))
  }, engine)
  # Rows of zeros are equally far from every cluster.
  zeros <- seq_along(fit$cluster)[-embedded_rows(fit)]
  if (length(zeros) > 0) {
    shares[zeros, ] <- of_rows(zeros, cpp_pack(matrix(0, nrow(voters$points), length(zeros))))
  }
  structure(shares, dimnames = list(rownames(fit$data$x), cluster_titles(fit)))
}

# `predicted` has the `labels` and the `confidence` of the `points`.
probabilities_at <- function(fit, voters, points, predicted, engine) {
  fitted <- c(voters[c("points", "signed")], list(labels = voters$now, count = voters$count %/% 2L))
  unlabelled <- is.na(predicted$labels)
  predicted$labels[unlabelled] <- 1L
  shares <- cpp_probabilities(fitted, points, predicted, fit$k, engine)
  shares[unlabelled, ] <- NA
  shares
}

check_probability_memory <- function(fit, samples) {
  check_memory(3 * samples * fit$k, "The probabilities", "Give the samples in parts, as `newdata`.")
}
