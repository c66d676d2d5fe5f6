# The paper's own cut: one normalised cut of one layer's coefficients.

paper_cut <- function(fit, k, layer, engine) {
  source <- method_of(fit)$paper_cut(fit, layer %||% length(fit$stack), engine)
  nodes <- max(fit$data$node)
  fit["k_estimate"] <- list(if (is.null(k)) estimate_k(source$spectra, nodes))
  fit$k <- k %||% fit$k_estimate$k
  cut <- source$cut(min(fit$k, nodes))
  numbered <- label_rows(fit$data, cut, fit$k)
  fit[c("cluster", "confidence", "classes")] <- numbered[c("cluster", "confidence", "classes")]
  fit$layer <- as.integer(cut$layer)
  fit$cut <- cut[setdiff(names(cut), c("cluster", "confidence", "layer"))]
  fit$cut$view <- list(kind = "coding", layer = fit$layer, space = "data")
  fit
}

# A source offers `spectra(count)`, a column of eigenvalues per graph, and `cut(k)`.
paper_source <- function(fit, layer, engine) {
  list(
    spectra = function(count) cbind(cpp_paper_spectrum(fit$stack[[layer]], count, engine)),
    cut = function(k) c(cpp_paper_cut(fit$stack[[layer]], k, engine), layer = layer)
  )
}

# The paper has no use for known classes, so they spread from its clusters as under "auto".
known_paper_cut <- function(fit, k, known, engine) {
  blind <- fit
  fit <- neighbour_cut(fit, k, fit$layer, known, engine, given = node_clusters(fit))
  own <- c("eigenvalues", "eigengap")
  fit$cut[own] <- lapply(own, function(name) blind$cut[[name]])
  fit
}
