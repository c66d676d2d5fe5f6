# The samples' coordinates, as the layers leave them.

# Lengths are kept relative to this one, since single precision has a small range.
typical_length <- function(data) max(stats::median(data$scales[data$scales > 0]), 1e-300)

# Every sample's coordinates, packed, and its relative length.
sample_pcs <- function(fit) {
  data <- fit$data
  if (is_reduced(data)) {
    return(list(pcs = data$pcs, lengths = data$scales / typical_length(data)))
  }
  basis <- method_of(fit)$basis(fit)
  as_pcs(t(basis$v) * basis$s, fit)
}

as_pcs <- function(columns, fit) {
  peak <- max(abs(columns), 1e-300)
  norms <- if (fit$preset == "paper") peak else pmax(sqrt(colSums(columns^2)), 1e-300)
  list(
    pcs = cpp_pack(columns / rep(norms, each = nrow(columns))),
    lengths = norms * fit$data$scales / typical_length(fit$data)
  )
}

# Only a fit that is not reduced has more directions than this, and they come strongest first.
leading_pcs <- function(pcs) {
  if (nrow(pcs$pcs) > most_directions(FALSE)) {
    pcs$pcs <- pcs$pcs[seq_len(most_directions(FALSE)), , drop = FALSE]
  }
  pcs
}
