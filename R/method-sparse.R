# What the methods share that write each sample as a combination of a few others, its sparse code.

# Up to this many samples, their Gram matrix (134 MB) replaces most products with the data.
gram_limit <- 4096

# Each sample is compared with all others, so the time grows with their square.
most_sparse <- 20000L

sparse_grid <- list(gamma = c(5, 20, 50, 200, 800))

sparse_method <- function(title) {
  new_method(
    title, solve_sparse,
    takes_missing = FALSE, memory = sparse_doubles, auto_layers = root_layers,
    most_samples = most_sparse, grid = sparse_grid
  )
}

# The graphs raise each similarity to a power of 2 or more. Sparse coefficients differ widely as
# they are, so their roots are used.
root_layers <- function(fit, layers, engine) list(list(sparse = sqrt(abs(fit$stack[[1]]$sparse))))

sparse_settings <- function(lambda, gamma, preset, tol, max_iter, affine = FALSE) {
  c(solver_settings(preset, tol, max_iter, c(auto = 1e-6, paper = 1e-6)), list(
    l1_share = check_number(lambda, "lambda", max = 1, open = TRUE),
    gamma = check_number(gamma, "gamma", min = 1, open = TRUE),
    affine = check_flag(affine, "affine")
  ))
}

# The data, its basis, the Gram matrix and the codes, which seldom exceed the rank.
sparse_doubles <- function(samples, features, settings) {
  3 * samples * features + factor_doubles(samples, features) + min(samples, gram_limit)^2 +
    4 * samples * min(samples, features)
}

solve_sparse <- function(data, k, settings, engine) {
  settings$affine <- isTRUE(settings[["affine"]])
  kinds <- sample_kinds(data, settings$affine)
  first <- which(!duplicated(kinds))
  distinct <- list(x = data$x, rows = data$rows[first], scales = data$scales[first])
  settings$keep_gram <- length(first) <= gram_limit
  layer <- if (settings$affine) {
    solve_affine(distinct, (data[["lengths"]] %||% data$scales)[first], settings, engine)
  } else {
    cpp_method("ensc", distinct, settings, engine)
  }
  codes <- layer$sparse
  layer$sparse <- Matrix::sparseMatrix(
    codes$i, p = codes$p, x = codes$x, dims = rep(length(first), 2), index1 = FALSE
  )
  if (length(codes$x) == 0 && length(first) > 1) {
    warn("collapsed", "The samples are orthogonal, so none codes another.")
  }
  list(if (length(first) < length(data$rows)) code_copies(layer, data, kinds, first) else layer)
}

# Numbers the rows, so that those with one number are solved once. These are the parallel rows of a
# node, or in an affine subspace only the equal ones among them.
sample_kinds <- function(data, affine) {
  if (!affine) {
    return(data$node)
  }
  along <- signif((data[["lengths"]] %||% data$scales) * copy_signs(data, data$node), 12)
  keys <- paste(data$node, along)
  match(keys, unique(keys))
}

# Scaling each sample would bend an affine subspace, so the samples get their `lengths` back. The
# basis stays that of the scaled ones, as in every layer; see layer_at().
solve_affine <- function(data, lengths, settings, engine) {
  lengths <- pmax(lengths / max(lengths), 1e-150)
  unscaled <- replace(data, "scales", list(data$scales / lengths))
  layer <- cpp_method("ensc", unscaled, settings, engine)
  basis <- cpp_svd(t(data$x[data$rows, , drop = FALSE] / data$scales), engine)
  c(replace(layer, names(basis), basis), affine = TRUE)
}

# Whether each row points as the first of its kind does.
copy_signs <- function(data, kinds) {
  direction <- function(i) data$x[data$rows[i], ] / data$scales[i]
  first <- match(kinds, kinds)
  vapply(seq_along(kinds), function(i) sign(sum(direction(i) * direction(first[i]))), 1)
}

# A further row takes the code of the first of its kind, with the sign of its direction.
code_copies <- function(layer, data, kinds, first) {
  samples <- seq_along(kinds)
  signs <- copy_signs(data, kinds)
  size <- c(length(samples), length(first))
  to_all <- Matrix::sparseMatrix(first, seq_along(first), x = 1, dims = size)
  layer$sparse <- to_all %*% layer$sparse %*% Matrix::sparseMatrix(kinds, samples, x = signs)
  layer$v <- signs * layer$v[kinds, , drop = FALSE]
  layer
}
