# What the methods share that code each sample by a few others.

# Up to this many samples, their Gram matrix (134 MB) replaces most products with the data.
gram_limit <- 4096

# Each sample is compared with all others, so the time grows with their square.
most_sparse <- 20000L

sparse_method <- function(title) {
  new_method(
    title, solve_sparse,
    takes_missing = FALSE, memory = sparse_doubles, auto_layers = root_layers,
    most_samples = most_sparse
  )
}

# The graphs raise each similarity to a power of 2 or more. Sparse coefficients differ widely as
# they are, so their roots are used.
root_layers <- function(fit, layers, engine) list(list(sparse = sqrt(abs(fit$stack[[1]]$sparse))))

sparse_settings <- function(lambda, gamma, preset, tol, max_iter) {
  c(solver_settings(preset, tol, max_iter, c(auto = 1e-6, paper = 1e-6)), list(
    l1_share = check_number(lambda, "lambda", max = 1, open = TRUE),
    gamma = check_number(gamma, "gamma", min = 1, open = TRUE)
  ))
}

# The data, its basis, the Gram matrix and the codes, which seldom exceed the rank.
sparse_doubles <- function(samples, features, settings) {
  3 * samples * features + factor_doubles(samples, features) + min(samples, gram_limit)^2 +
    4 * samples * min(samples, features)
}

solve_sparse <- function(data, k, settings, engine) {
  first <- node_samples(data)
  distinct <- list(x = data$x, rows = data$rows[first], scales = data$scales[first])
  settings$keep_gram <- length(first) <= gram_limit
  layer <- cpp_method("ensc", distinct, settings, engine)
  codes <- layer$sparse
  layer$sparse <- Matrix::sparseMatrix(
    codes$i, p = codes$p, x = codes$x, dims = rep(length(first), 2), index1 = FALSE
  )
  if (length(codes$x) == 0 && length(first) > 1) {
    warn("collapsed", "The samples are orthogonal, so none codes another.")
  }
  list(if (length(first) < length(data$rows)) code_copies(layer, data, first) else layer)
}

# A parallel row takes the code of the first of its kind, with the sign of its direction.
code_copies <- function(layer, data, first) {
  direction <- function(i) data$x[data$rows[i], ] / data$scales[i]
  samples <- seq_along(data$rows)
  signs <- vapply(samples, function(i) sign(sum(direction(i) * direction(first[data$node[i]]))), 1)
  size <- c(length(samples), length(first))
  place <- Matrix::sparseMatrix(first, seq_along(first), x = 1, dims = size)
  layer$sparse <- place %*% layer$sparse %*% Matrix::sparseMatrix(data$node, samples, x = signs)
  layer$v <- signs * layer$v[data$node, , drop = FALSE]
  layer
}
