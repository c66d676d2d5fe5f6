# Summaries of the scores on the labelled fields, for inst/benchmarks/fields.R and the vignettes.

peers_with_k <- c(
  "kmeans", "ward", "mclust", "leiden", "umap_kmeans", "spectral", "genie", "gower_pam"
)

# The kinds that are one numeric matrix with no order among its columns, or spectra.
plain_kinds <- function(sets) setdiff(sets$kind, c("image", "signal", "batch", "blocks", "mixed"))

join_fields <- function(index, default, peers) {
  sets <- merge(index[c("name", "part", "kind", "n", "k")], default, by.x = "name", by.y = "case")
  sets <- merge(sets, peers, by.x = "name", by.y = "case")
  sets$best_peer <- apply(sets[peers_with_k], 1, max, na.rm = TRUE)
  sets$far_behind <- sets$best_peer - sets$with_k >= 0.2
  sets$close_k <- abs(log(sets$estimate / sets$k)) <= log(1.5) + 1e-9
  sets
}

# Means for each kind, for the plain kinds together and for all sets.
by_kind <- function(sets) {
  columns <- c(
    "with_k", "kmeans", "leiden", "best_peer", "far_behind", "without_k", "leiden_no_k", "close_k"
  )
  together <- list(plain = sets[sets$kind %in% plain_kinds(sets), ], all = sets)
  t(sapply(c(split(sets, sets$kind), together), function(rows) {
    c(sets = nrow(rows), colMeans(rows[columns], na.rm = TRUE))
  }))
}

# One set's score can swing by 0.3, so a variant counts only if it gains two standard errors.
paired_differences <- function(new, old) {
  columns <- c("with_k", "without_k", "auc")
  sapply(new[columns] - old[match(new$case, old$case), columns], function(gains) {
    gains <- stats::na.omit(gains)
    c(gain = mean(gains), standard_error = stats::sd(gains) / sqrt(length(gains)))
  })
}
