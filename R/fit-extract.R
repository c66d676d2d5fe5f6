# A fit's labels, layers and matrices.

#' Cluster labels
#'
#' @param object A fit from [deeplrr()] or another clustering method.
#' @param named `TRUE` for a factor of the clusters' names, from [name_clusters()] or `known`. A
#'   cluster without a name goes by its number.
#' @inheritParams deeplrr
#' @return Integers from 1 to `k`, or a factor, named as the rows of the data.
#' @examples
#' labels(deeplrr(simulate_subspaces(k = 2, size = 10, dimension = 2, features = 20), k = 2))
#' @export
labels.deeplrr <- function(object, ..., named = FALSE) {
  check_dots(...)
  object <- check_clusters(object, "labels()", "object")
  if (check_flag(named, "named")) class_factor(object, object$cluster) else object$cluster
}

#' What each layer did
#'
#' @param fit A fit from [deeplrr()] or another method of this package.
#' @return A data frame with a row per layer:
#'
#' * `layer`, `lambda`, `alpha`: its number and weights. `alpha` is `NA` for a method without one.
#' * `rank`: the rank of its input, not counting singular values below 1e-6 of the largest or, under
#'   `preset = "auto"`, too small to get any weight. For [robust_pca()], the rank of the result.
#' * `df`: the degrees of freedom, tr(Z) + tr(P), about the number of directions that it keeps.
#' * `iterations`, `converged`: `converged` is `FALSE` if it stopped at `max_iter`.
#' * `residual`: the solver's last residual, on the data as the preset scales it.
#' * `objective`: the objective, with the error set so that the constraint holds exactly.
#' * `gap`: the most by which `objective` can exceed the optimum, as a share of itself. Only
#'   [deeplrr()] and [fllrr()] under `"auto"` with `alpha = 0` have this duality gap.
#' * `weight`: the layer's share of the votes for the clusters; see [summary()][summary.deeplrr].
#'   For images and series, that includes the same layer of their local patterns.
#' @examples
#' layers(deeplrr(optdigits$x[1:300, ], k = 10))
#' @export
layers <- function(fit) {
  fit <- check_fit(fit)
  each <- function(get, type = double(1)) vapply(fit$stack, get, type)
  numbers <- seq_along(fit$stack)
  graphs <- fit$cut[["graphs"]] %||% data.frame(layer = fit$layer, weight = 1)
  # Local patterns can have more layers than the data.
  depth <- pmin(graphs$layer, length(fit$stack))
  data.frame(
    layer = numbers,
    lambda = each(function(layer) layer$lambda),
    alpha = fit$stack[[1]][["alpha"]] %||% fit$settings[["alpha"]] %||% NA_real_,
    rank = each(layer_rank, integer(1)),
    df = each(layer_df),
    iterations = each(function(layer) length(layer$residuals), integer(1)),
    converged = each(function(layer) layer$converged, logical(1)),
    residual = each(function(layer) utils::tail(c(0, layer$residuals), 1)),
    objective = each(function(layer) layer$objective),
    gap = each(function(layer) layer$gap),
    weight = vapply(numbers, function(number) sum(graphs$weight[depth == number]), double(1))
  )
}

#' A fit's matrices
#'
#' A fit keeps low-rank factors. These functions multiply them out, and first check the result
#' against the memory limit in [deeplrr-package]. Under `preset = "auto"` the matrices belong to
#' the prepared samples at unit length. In a reduced fit (see [deeplrr-prepare]) they are those of
#' the reduced problem, extended to all samples and features.
#'
#' The raster package also exports `projection()`. If it masks this one, call
#' `deeplrr::projection()`.
#'
#' @param object,fit A fit from [deeplrr()] or another method of this package.
#' @param layer The layer, a whole number. `NULL` means the one whose graph was cut.
#' @inheritParams deeplrr
#' @return
#' * `coef()`: \eqn{Z}, N x N. Column `j` represents sample `j` by the others. It is a sparse
#'   `Matrix` for [ssc()], [ensc()] and [party_ae()], and so is their graph under either preset.
#' * `projection()`: \eqn{P}, n x n. It maps a column of the layer's input to its salient features.
#' * `affinity()`: the symmetric N x N graph that was cut. Under `"paper"` it is a matrix. Under
#'   `"auto"` it is a sparse `Matrix`: the neighbour graph of the one view that fits the
#'   clusters best. [summary()][summary.deeplrr] lists all views.
#' @examples
#' fit <- deeplrr(optdigits$x[1:200, ], k = 10)
#' dim(coef(fit))
#' dim(projection(fit, layer = 1))
#' Matrix::nnzero(affinity(fit))
#' @export
coef.deeplrr <- function(object, layer = NULL, ...) {
  check_dots(...)
  fit <- check_fit(object, "object")
  layer <- check_layer(fit, layer)
  if (!method_of(fit)$clusters) {
    refuse_generic(fit, "coef()", "it does not represent samples by one another")
  }
  if (!is.null(fit$stack[[layer]][["sparse"]])) {
    fit <- with_rows(fit)
    return(sparse_coefficients(fit$data, fit$stack[[layer]]$sparse))
  }
  samples <- nrow(fit$data$x)
  check_memory(
    2 * samples^2, sprintf("The %d x %d coefficient matrix", samples, samples),
    "Under preset = \"auto\", affinity() gives its strongest entries as a sparse graph."
  )
  z <- coefficients_among(fit, layer, seq_len(samples))
  dimnames(z) <- both_names(rownames(fit$data$x))
  z
}

both_names <- function(names) if (!is.null(names)) list(names, names)

# From the solvers' order to that of the rows.
sparse_coefficients <- function(data, z) {
  Matrix::sparseMatrix(
    data$rows[z@i + 1], rep(data$rows, diff(z@p)),
    x = z@x, dims = rep(nrow(data$x), 2), dimnames = both_names(rownames(data$x))
  )
}

# Z for some rows of the data. Rows of zeros were not solved for, and get zeros.
coefficients_among <- function(fit, layer, rows) {
  graphed <- seq_along(fit$data$rows)
  fit <- with_rows(fit, rows)
  data <- fit$data
  stored <- stored_coefficients(fit$stack[[layer]])
  at <- match(rows, data$rows)
  embedded <- !is.na(at)
  at <- at[embedded]
  z <- if (is.null(stored)) {
    factors <- layer_at(fit, layer, at)
    # With more samples to draw on, each contributes less to the same sum.
    if (length(data$solved) %in% seq_len(length(graphed) - 1) && nrow(factors$z) > 0) {
      v <- layer_at(fit, layer, graphed)$v
      factors$z <- multiply(solve(multiply(v, v, flip_left = TRUE)), factors$z)
    }
    multiply(factors$v, factors$z * length(graphed) / length(data$rows))
  } else {
    unname(as_dense(stored[at, at, drop = FALSE]))
  }
  if (all(embedded)) z else `[<-`(matrix(0, length(rows), length(rows)), embedded, embedded, z)
}

#' @rdname coef.deeplrr
#' @export
projection <- function(fit, layer = NULL) {
  fit <- check_fit(fit)
  layer <- fit$stack[[check_layer(fit, layer)]]
  if (is.null(layer[["p"]])) {
    refuse_generic(fit, "projection()", "its model has no projection P")
  }
  size <- ncol(fit$data$x)
  check_memory(
    2 * size^2, sprintf("The %d x %d projection matrix", size, size),
    "features() and predict() give salient features without it."
  )
  structure(
    multiply(to_features(fit$data, layer$p), along_features(fit$data, layer$u), flip_right = TRUE),
    dimnames = both_names(colnames(fit$data$x))
  )
}

#' @rdname coef.deeplrr
#' @export
affinity <- function(fit) {
  fit <- check_graph(fit, "affinity()")
  if (fit$preset == "paper") {
    z <- abs(coef.deeplrr(fit))
    return((z + Matrix::t(z)) / 2)
  }
  data <- fit$data
  nodes <- max(data$node)
  edges <- cpp_symmetric_graph(fit$cut[["edges"]] %||% leading_edges(fit), quiet_engine())
  copies <- as.double(tabulate(data$node))
  check_memory(
    3 * sum(copies[edges$i + 1] * rep(copies, diff(edges$p))), "This graph",
    "Remove the repeated rows from the data."
  )
  graph <- Matrix::sparseMatrix(
    edges$i, p = edges$p, x = edges$x, dims = c(nodes, nodes), index1 = FALSE
  )
  spread <- Matrix::sparseMatrix(data$rows, data$node, x = 1, dims = c(nrow(data$x), nodes))
  graph <- spread %*% graph %*% Matrix::t(spread)
  dimnames(graph) <- list(rownames(data$x), rownames(data$x))
  graph
}

leading_edges <- function(fit) {
  near <- Find(function(view) view_key(view) == view_key(fit$cut$view), fit$views)
  view_graphs(list(near), unedited(fit)$k)[[1]]$broad
}

check_graph <- function(fit, what) {
  fit <- check_clusters(fit, what)
  if (is.null(fit$cut[["eigenvalues"]])) {
    refuse_generic(fit, what, "under preset = \"paper\" it runs k-means and has no graph")
  }
  fit
}
