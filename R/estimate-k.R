# The number of clusters, from the gaps in the graphs' spectra.

clear_estimate <- 1.5

estimate_k <- function(spectra, nodes) {
  most <- min(50L, nodes %/% 2L)
  if (most < 2) {
    abort("argument", "`x` has too few distinct samples to estimate `k`. Give `k`.")
  }
  values <- spectra(most + 1L)
  candidates <- 2:most
  scores <- apply(values, 2, gap_scores)[candidates, , drop = FALSE]
  best <- apply(scores, 1, max)
  ranked <- order(-best)
  estimate <- list(
    k = candidates[ranked[1]],
    runner_up = candidates[ranked[2]],
    clarity = if (most > 2) (best[ranked[1]] + 1e-12) / (best[ranked[2]] + 1e-12) else 1,
    eigenvalues = values[, which.max(scores[ranked[1], ])]
  )
  inform("k", describe_estimate(estimate))
  estimate
}

gap_scores <- function(values) {
  diff(values) / (values[-length(values)] + 0.02)
}

describe_estimate <- function(estimate) {
  paste0(
    "Estimated k = ", estimate$k, ": ", if (estimate$clarity >= clear_estimate) "a clear" else "an unclear", " choice",
    if (!is.na(estimate$runner_up)) {
      paste0(", scoring ", format(signif(estimate$clarity, 2)), " times as high as k = ", estimate$runner_up)
    }, "."
  )
}
