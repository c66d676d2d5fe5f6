# Layers that end without complaint from the solver, and still say nothing.

# tr(Z) + tr(P): about the number of directions that a layer keeps.
layer_df <- function(layer) {
  if (!is.null(stored_coefficients(layer))) {
    return(NA_real_)
  }
  if (is.null(layer[["z"]] %||% layer[["core"]])) {
    return(as.double(length(layer$s)))
  }
  sum(core_diagonal(layer)) + if (is.null(layer[["p"]])) 0 else sum(layer$u * layer$p)
}

layer_rank <- function(layer) sum(layer$s > 1e-6 * layer$s[1])

# "trivial", "collapsed" or "".
layer_fault <- function(fit, number, k) {
  layer <- fit$stack[[number]]
  if (is.null(layer[["z"]] %||% layer[["core"]])) {
    return("")
  }
  df <- layer_df(layer)
  # A layer that keeps nothing has also dropped the directions that show the data's rank.
  rank <- if (df < 0.5) fit$data$directions else layer_rank(fit$stack[[1]])
  if (rank < 3) {
    return("")
  }
  if (df < max(1.5, min(k %||% 0, rank) / 2)) {
    return("collapsed")
  }
  if (is_compact_layer(layer)) {
    layer <- layer_at(fit, number, fit$data$solved)
  }
  diagonal_share <- sum(rowSums(layer$v * t(layer$z))^2) / sum(layer$z^2)
  if (diagonal_share > 0.95 || df > 0.99 * fit$data$directions) "trivial" else ""
}

warn_degenerate <- function(fit, k) {
  if (fit$preset == "auto" && is.null(fit$settings[["lambda"]]) && is.null(fit$settings[["rho"]])) {
    return(invisible())
  }
  faults <- vapply(seq_along(fit$stack), layer_fault, "", fit = fit, k = k)
  for (fault in setdiff(faults, "")) {
    number <- match(fault, faults)
    layer <- fit$stack[[number]]
    knobs <- if (number > 1 && !is.null(fit$settings[["rho"]])) "`lambda` or `rho`" else "`lambda`"
    cause <- if (fault == "trivial") {
      "Z is trivial: it keeps every direction, noise included. Lambda is too large; decrease"
    } else {
      paste(
        "the rank collapsed to", round(layer_df(layer), 1),
        "degrees of freedom. Lambda is too small; increase"
      )
    }
    lambda <- format(layer$lambda, digits = 3)
    warn(fault, "In layer ", number, ", with lambda = ", lambda, ", ", cause, " ", knobs, ".")
  }
}

warn_unconverged <- function(fit) {
  stopped <- which(!vapply(fit$stack, `[[`, logical(1), "converged"))
  if (length(stopped) > 0) {
    warn(
      "convergence", fit$method, "() did not converge in ", locate("layer", stopped),
      " within the limit of ", fit$settings$max_iter,
      " iterations. Raise `max_iter` or `tol`; layers() shows how far it got."
    )
  }
}
