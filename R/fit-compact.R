# Layers that extend to samples they were not solved on.
#
# Within the row space a layer's Z is V K V'. A compact layer keeps that `core` K in place of `v`
# and `z`, which are linear in the samples' PCA scores. Its size does not grow with the samples.

compact_layer <- function(layer, engine) {
  layer$core <- cpp_product(layer$z, FALSE, layer$v, FALSE, engine)
  layer[setdiff(names(layer), c("v", "z"))]
}

is_compact_layer <- function(layer) !is.null(layer[["core"]])

layer_core <- function(layer) layer[["core"]] %||% multiply(layer$z, layer$v)

core_diagonal <- function(layer) {
  if (is_compact_layer(layer)) diag(layer$core) else rowSums(layer$z * t(layer$v))
}

# Z itself, from a method whose coefficients have no factors.
stored_coefficients <- function(layer) layer[["dense"]] %||% layer[["sparse"]]

# The matrix that takes a sample's PCA scores to its row of V in layer `number`.
coordinate_map <- function(stack, number) {
  map <- t(stack[[1]]$u) / stack[[1]]$s
  for (i in seq_len(number - 1)) {
    input <- multiply(stack[[i]]$p, stack[[i]]$s * multiply(stack[[i]]$core, map))
    map <- multiply(stack[[i + 1]]$u, input, flip_left = TRUE) / stack[[i + 1]]$s
  }
  map
}

# Layer `number` with `v` and `z` for the samples `at` alone.
layer_at <- function(fit, number, at) {
  layer <- fit$stack[[number]]
  if (!is_compact_layer(layer)) {
    stored <- stored_coefficients(layer)
    layer$z <- if (is.null(stored)) {
      layer[["z"]][, at, drop = FALSE]
    } else if (isTRUE(layer[["affine"]])) {
      # These coefficients combine the samples at their own lengths.
      lengths <- pmax(fit$data$scales / max(fit$data$scales), 1e-150)
      scale_columns(cross_product(layer$v * lengths, stored[, at, drop = FALSE]), 1 / lengths[at])
    } else {
      cross_product(layer$v, stored[, at, drop = FALSE])
    }
    layer$v <- layer$v[at, , drop = FALSE]
    return(layer)
  }
  pcs <- cpp_unpack(fit$data$pcs[, at, drop = FALSE])
  rows <- multiply(coordinate_map(fit$stack, number), pcs)
  c(layer, list(v = t(rows), z = multiply(layer$core, rows)))
}

# The solver's E is zero wherever the error is within its residual, so `error`, from sample_parts(),
# gets those zeros.
with_exact_zeros <- function(error, fit, number) {
  layer <- fit$stack[[number]]
  if (!shows_zeros(fit, layer)) {
    return(error)
  }
  rounding <- 1e-13 * max(layer$s, 0)
  slack <- utils::tail(c(0, layer$residuals), 1) * (layer[["residual_unit"]] %||% 1) + rounding
  zero <- array(FALSE, dim(error))
  zero[fit$data$rows, ] <- t(abs(layer_part(fit, "error", number)) <= slack)
  replace(error, which(zero), 0)
}

# A loose solve does not show them, nor a step that takes more from the data, nor a model without E.
shows_zeros <- function(fit, layer) {
  all(
    fit$settings$paper || fit$settings$tol < 1e-3, layer$converged,
    !is_reduced(fit$data), names(fit$data$steps) %in% c("transform", "centre"),
    is.null(stored_coefficients(layer)), is.null(layer[["weights"]])
  )
}

# left' right, where `right` may be sparse.
cross_product <- function(left, right) {
  if (!is_sparse(right)) {
    return(multiply(left, right, flip_left = TRUE))
  }
  unname(Matrix::as.matrix(Matrix::crossprod(left, right)))
}

# A single layer that is not compact, with further samples. These have `pcs`, and take stored
# coefficients from the solved sample `nearest` to each, times their cosine, which may be negative.
extend_layer <- function(layer, pcs, nearest) {
  rows <- multiply(layer$u, pcs, flip_left = TRUE) / layer$s
  kind <- intersect(c("dense", "sparse"), names(Filter(Negate(is.null), layer)))
  if (length(kind) == 0) {
    layer$z <- cbind(layer$z, multiply(layer_core(layer), rows))
  } else {
    cosines <- colSums(layer$s^2 * rows * t(layer$v[nearest, , drop = FALSE]))
    stored <- as_sparse(layer[[kind]])
    columns <- cbind(stored, stored[, nearest, drop = FALSE] %*% Matrix::Diagonal(x = cosines))
    unused <- Matrix::Matrix(0, length(nearest), ncol(columns), sparse = TRUE)
    layer[[kind]] <- rbind(columns, unused)
  }
  layer$v <- rbind(layer$v, t(rows))
  layer
}
