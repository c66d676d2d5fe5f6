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

# The same without the first layer's error. With under 30 features the error is kept, since it then
# holds real differences between the samples.
clean_codes <- function(fit, plain) {
  if (is_reduced(fit$data) || fit$data$directions < 30) {
    return(plain)
  }
  layer <- fit$stack[[1]]
  salient <- multiply(multiply(layer$u, layer$p, flip_left = TRUE), t(layer$v) * layer$s)
  as_codes(layer$s * layer$z + salient, fit)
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
