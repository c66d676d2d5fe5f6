# The number of clusters, from the gaps in the graphs' spectra.

clear_estimate <- 1.5

estimate_k <- function(spectra, nodes) {
  if (nodes < 4) {
    abort("argument", "`x` has too few distinct samples to estimate `k`. Give `k`.")
  }
  for (most in unique(pmin(c(50L, 200L), nodes %/% 2L))) {
    values <- spectra(most + 1L)
    # Eigenvalues that are all near zero leave the gap further on.
    if (stats::median(values[most + 1L, ]) > 0.01) break
  }
  gaps <- apply(values, 2, gap_scores)
  scores <- c(0, rowMeans(gaps)[-1]) + 1e-12
  ranked <- order(-scores[-1]) + 1L
  estimate <- list(
    k = ranked[1], runner_up = ranked[2],
    clarity = if (most > 2) scores[ranked[1]] / scores[ranked[2]] else 1,
    eigenvalues = values[, which.max(gaps[ranked[1], ])], scores = scores
  )
  inform("k", describe_estimate(estimate))
  estimate
}

# The offset keeps steps between tiny eigenvalues from counting as gaps.
gap_scores <- function(values) diff(values) / (values[-length(values)] + 0.02)

describe_estimate <- function(estimate) {
  paste0(
    "Estimated k = ", estimate$k, ": ", if (estimate$clarity >= clear_estimate) "a clear" else "an unclear", " choice",
    if (!is.na(estimate$runner_up)) {
      paste0(", scoring ", format(signif(estimate$clarity, 2)), " times as high as k = ", estimate$runner_up)
    }, "."
  )
}
