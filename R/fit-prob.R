# Each sample's probability of each cluster. The rule is in src/core/cluster/predict.h.

new_probabilities <- function(fit, x, found, engine) {
  check_probability_memory(fit, nrow(x))
  voters <- voters_of(fit, engine)
  points <- all_points(voters$view, leading_pcs_of(fit, found), engine)
  predicted <- vote_clusters(fit, x, found, engine, voters)
  name_probabilities(fit, probabilities_at(fit, voters, points, predicted, engine), rownames(x))
}

fitted_probabilities <- function(fit, engine) {
  data <- fit$data
  check_probability_memory(fit, nrow(data$x))
  voters <- voters_of(fit, engine)
  shares <- matrix(NA_real_, nrow(data$x), fit$k)
  fill <- function(rows, points) {
    predicted <- list(labels = fit$cluster[rows], confidence = fit$confidence[rows])
    shares[rows, ] <<- probabilities_at(fit, voters, points, predicted, engine)
    NULL
  }
  fill(data$rows, voters$points)
  if (is_sketched(data)) {
    over_others(fit, function(found, engine) {
      fill(found$rows, all_points(voters$view, leading_pcs_of(fit, found), engine))
    }, engine)
  }
  # Rows of zeros are equally far from every cluster.
  zeros <- seq_len(nrow(data$x))[-embedded_rows(fit)]
  if (length(zeros) > 0) {
    fill(zeros, cpp_pack(matrix(0, nrow(voters$points), length(zeros))))
  }
  name_probabilities(fit, shares, rownames(data$x))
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

name_probabilities <- function(fit, shares, samples) {
  structure(shares, dimnames = list(samples, levels(class_factor(fit, integer()))))
}

check_probability_memory <- function(fit, samples) {
  check_memory(3 * samples * fit$k, "The probabilities", "Give the samples in parts, as `newdata`.")
}
