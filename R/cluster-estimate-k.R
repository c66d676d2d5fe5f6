# The number of clusters, from the levels' support or, under preset = "paper", from the gaps in
# the graph's spectrum.

estimate_k <- function(spectra, nodes) {
  most <- min(50L, nodes %/% 2L)
  estimate <- best_gap(spectra(most + 1L))
  # The gap may lie further on. On large data only eigenvalues near zero are worth that search.
  in_pieces <- estimate$eigenvalues[most + 1L] < 1e-3
  if (!estimate$clear && most < nodes %/% 3L && (nodes <= 5000 || in_pieces)) {
    estimate <- best_gap(spectra(min(200L, nodes %/% 3L) + 1L))
  }
  estimate
}

# `values` are the Laplacian's smallest eigenvalues.
best_gap <- function(values) {
  # The offset keeps steps between tiny eigenvalues from counting as gaps.
  gaps <- diff(values) / (values[-length(values)] + 0.02)
  scores <- c(0, gaps[-1]) + 1e-12
  ranked <- order(-scores[-1]) + 1L
  k <- ranked[1]
  clarity <- if (length(ranked) > 1) scores[k] / scores[ranked[2]] else 1
  list(
    k = k, runner_up = ranked[2], clarity = clarity,
    clear = clarity >= if (scores[k] >= 0.75) 1.5 else 4,
    eigenvalues = values, scores = scores
  )
}

# How far eigenvalue k + 1 lies above the mean of the first k, relative to that mean plus `least`.
# NA without `values`.
eigengap <- function(values, k, least) {
  within <- mean(utils::head(values, k))
  gap <- max(0, values[min(k + 1, length(values))] - within)
  nan_as_na(gap / (within + least))
}

# A choice is clear if its level has this score.
clear_score <- 0.8

# From the levels, the best of which has the fit's k.
level_estimate <- function(fit) {
  k <- fit$k
  table <- with_levels(fit)$levels$table
  others <- table[table$k != k & table$k > 1, ]
  others <- others[order(-others$score), ]
  own <- table$score[table$k == k]
  clarity <- if (k > 1 && nrow(others) > 0) own / max(others$score[1], 1e-12) else 1
  list(
    k = k, runner_up = others$k[1], clarity = clarity,
    clear = k > 1 && !isFALSE(fit$structured) && own >= clear_score,
    runners_up = utils::head(others$k, 3)
  )
}

describe_estimate <- function(estimate) {
  rivals <- stats::na.omit(estimate[["runners_up"]] %||% estimate$runner_up)
  paste0(
    "Estimated k = ", estimate$k, ": ", if (estimate$clear) "a clear" else "an unclear", " choice.",
    if (length(rivals) > 0) {
      paste0(" Runner", if (length(rivals) > 1) "s", "-up: k = ", enumerate(rivals), ".")
    }
  )
}
