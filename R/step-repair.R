# The step that fills in missing values and replaces gross errors. A projection would spread each
# error over all coordinates, where no layer could find it. It is the first half of the reduction,
# which learns both from one set of directions, and runs alone before local patterns are taken.

step_repair <- function() new_step(learn_reduce, apply_repair, describe_reduce)

# Gaps are filled from the stronger directions, since the weaker ones would fit noise.
filling_dof <- function(basis) max(1, 0.3 * length(basis$s))

apply_repair <- function(step, chunk, engine) {
  block <- if (is.null(step[["columns"]])) chunk$x else chunk$x[, step$columns, drop = FALSE]
  if (anyNA(stored_values(block))) {
    block <- with_values(block, cpp_complete(block, step[c("u", "s")], step$dof, engine))
  }
  chunk$x <- clean_errors(block, step[["signal"]], engine)
  chunk
}

# The `signal` that clean_errors() needs, or NULL if the data shows no gross errors. `basis` holds
# the leading directions of the `training` samples.
learn_signal <- function(training, basis, engine) {
  signal <- signal_model(basis, dim(training))
  # With few features, a value that the others do not predict is often a real difference.
  if (ncol(training) < 30 || gross_share(training, signal, engine) < 0.02) {
    return(NULL)
  }
  # The errors hide the weaker directions, which come out as the errors go. The faintest ones are
  # only what is left of the errors, so the edge may fall only so far.
  least_edge <- signal$edge / 16 * min(1, 2500 / nrow(training))
  training <- rows_in_memory(training, evenly(seq_len(nrow(training)), 2500))
  for (round in 1:3) {
    basis <- cpp_directions(clean_errors(training, signal, engine), most_directions(FALSE), engine)
    signal <- signal_model(basis, dim(training), least_edge)
  }
  signal
}

# The directions `u` that stand above the noise, and the `gains` that shrink the weak ones. `size`
# is that of the samples, which have unit length. Noise alone would reach the Marchenko-Pastur
# `edge`.
signal_model <- function(basis, size, least_edge = 0) {
  power <- basis$s^2
  before <- seq_len(min(length(power), max(1, 0.6 * min(size)))) - 1
  rest <- pmax(size[1] - c(0, cumsum(power))[before + 1], 0)
  edges <- rest * (sqrt(size[1] - before) + sqrt(size[2] - before))^2 /
    ((size[1] - before) * (size[2] - before))
  edges <- pmax(edges, least_edge)
  kept <- seq_len(max(1, sum(cumprod(power[before + 1] > 1.1 * edges))))
  edge <- edges[min(length(kept) + 1, length(edges))]
  gains <- pmax(1 - edge / power[kept] / 2, 0.5)
  list(u = basis$u[, kept, drop = FALSE], gains = gains, edge = edge)
}

# The share of the variance that lies in the tails of the residuals, beyond what ordinary noise has
# there. Rows and columns are first brought to the same spread, so that only single entries count.
gross_share <- function(training, signal, engine) {
  block <- rows_in_memory(training, evenly(seq_len(nrow(training)), 200))
  found <- cpp_project(block, signal$u, engine)
  columns <- evenly(seq_len(ncol(block)), 500)
  lengths <- found$lengths / sqrt(pmax(1 - found$outside, 1e-12))
  values <- as_dense(take_columns(block, columns)) / pmax(lengths, 1e-300)
  model <- multiply(signal$u[columns, , drop = FALSE], cpp_unpack(found$pcs))
  residuals <- (values - t(model) * sqrt(1 - found$outside))[lengths > 0, , drop = FALSE]
  varies <- column_spreads(values)$sd
  share <- sum(residuals^2) / max(nrow(values) * sum(varies^2), 1e-300)
  residuals <- residuals[, varies > 0, drop = FALSE] / sqrt(rowMeans(residuals^2) + 1e-300)
  residuals <- scale_columns(residuals, 1 / sqrt(colMeans(residuals^2) + 1e-300))
  # Real noise is a little heavier in its tails than normal noise.
  ordinary <- 1.15 * stats::mad(residuals, 0)
  max(0, share * (1 - ordinary^2), na.rm = TRUE)
}

clean_errors <- function(block, signal, engine) {
  if (is.null(signal)) block else cpp_clean(as_dense(block), signal, engine)
}
