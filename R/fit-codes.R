# The samples' coordinates, as the layers leave them.

# Lengths are kept relative to this one, since single precision has a small range.
typical_length <- function(data) max(stats::median(data$scales[data$scales > 0]), 1e-300)

# Every sample's coordinates, packed, and its relative length.
sample_codes <- function(fit) {
  data <- fit$data
  if (is_reduced(data)) {
    return(list(codes = data$codes, lengths = data$scales / typical_length(data)))
  }
  basis <- method_of(fit)$basis(fit)
  as_codes(t(basis$v) * basis$s, fit)
}

as_codes <- function(columns, fit) {
  peak <- max(abs(columns), 1e-300)
  norms <- if (fit$preset == "paper") peak else pmax(sqrt(colSums(columns^2)), 1e-300)
  list(
    codes = cpp_pack(columns / rep(norms, each = nrow(columns))),
    lengths = norms * fit$data$scales / typical_length(fit$data)
  )
}

# Only a fit that is not reduced has more directions than this, and they come strongest first.
leading_codes <- function(codes) {
  if (nrow(codes$codes) > most_directions(FALSE)) {
    codes$codes <- codes$codes[seq_len(most_directions(FALSE)), , drop = FALSE]
  }
  codes
}
