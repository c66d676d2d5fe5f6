# The paper's own cut: one normalised cut of one layer's coefficients.

#' Cluster your own coefficients
#'
#' Cuts a matrix of coefficients as the paper does, so that a method of your own can be compared
#' with those here on equal terms. The graph is \eqn{(|Z| + |Z'|) / 2}, with its diagonal. Its
#' normalised cut is found from `k` eigenvectors, without random numbers.
#'
#' @param z A square numeric matrix or sparse `Matrix` without missing values, with a row and a
#'   column for each sample. It may be an affinity that is already symmetric.
#' @param k The number of clusters, a whole number. `NULL` takes the widest eigengap, as [deeplrr()]
#'   does under `preset = "paper"`.
#' @inheritParams deeplrr
#' @return Integers from 1 to `k`, named as the rows of `z`. Larger clusters come first.
#' @examples
#' data <- simulate_subspaces(k = 3, size = 20, dimension = 3, features = 40, noise = 0.02)
#'
#' # Regress each sample on all samples, with a ridge penalty.
#' products <- tcrossprod(data$x)
#' z <- solve(products + diag(60), products)
#' cluster_scores(cluster_affinity(z, k = 3), data$labels)
#' @export
cluster_affinity <- function(z, k = NULL, ..., threads = getOption("deeplrr.threads", 2)) {
  check_dots(...)
  layer <- as_coefficients(z)
  k <- check_count(k, "k", optional = TRUE)
  if (nrow(z) < (k %||% 4)) {
    wanted <- if (is.null(k)) "to estimate `k`" else paste("for `k` =", k)
    abort("argument", "`z` has ", counted(nrow(z), "sample"), ", too few ", wanted, ".")
  }
  cluster <- with_engine(new_engine(threads), function(engine) {
    if (is.null(k)) {
      estimate <- layer_k(layer, nrow(z), engine)
      inform("k", describe_estimate(estimate))
    }
    cpp_paper_cut(layer, k %||% estimate$k, engine)$cluster
  })
  stats::setNames(match(cluster, largest_first(cluster)), rownames(z))
}

# A user's matrix as the core takes a layer. The cut is the same at any scale.
as_coefficients <- function(z) {
  if (!inherits(z, "Matrix") && !(is.matrix(z) && (is.numeric(z) || is.logical(z)))) {
    refuse_argument(z, "z", "a numeric matrix or a sparse Matrix")
  }
  if (nrow(z) != ncol(z)) {
    abort(
      "argument", "`z` must be square, with a row and a column for each sample, but it is ",
      nrow(z), " x ", ncol(z), ". To cluster the data itself, use deeplrr()."
    )
  }
  sparse <- inherits(z, "sparseMatrix")
  if (!sparse) {
    check_memory(4 * nrow(z)^2, "The graph of `z`", "Give its largest entries as a sparse Matrix.")
  }
  z <- if (sparse) as_sparse(z) else as.matrix(z)
  peak <- max(abs(z), 0)
  if (!is.finite(peak)) {
    abort("argument", "`z` has missing or infinite values.")
  }
  if (Matrix::nnzero(z) == sum(Matrix::diag(z) != 0)) {
    abort("argument", "`z` is zero off its diagonal, so it ties no sample to another.")
  }
  stats::setNames(list(z / peak), if (sparse) "sparse" else "dense")
}

layer_k <- function(layer, nodes, engine) {
  estimate_k(function(count) cpp_paper_spectrum(layer, count, engine), nodes)
}

paper_cut <- function(fit, k, layer, engine) {
  source <- method_of(fit)$paper_cut(fit, layer %||% length(fit$stack), engine)
  nodes <- max(fit$data$node)
  fit["k_estimate"] <- list(if (is.null(k)) estimate_k(source$spectra, nodes))
  fit$k <- k %||% fit$k_estimate$k
  cut <- source$cut(min(fit$k, nodes))
  fit[label_fields] <- label_rows(fit$data, cut, fit$k)[label_fields]
  fit$layer <- as.integer(cut$layer)
  fit$cut <- cut[setdiff(names(cut), c("cluster", "confidence", "layer"))]
  fit$cut$view <- list(kind = "coding", layer = fit$layer, space = "data")
  fit
}

# A source offers `spectra(count)`, the Laplacian's smallest eigenvalues, and `cut(k)`.
paper_source <- function(fit, layer, engine) {
  list(
    spectra = function(count) cpp_paper_spectrum(fit$stack[[layer]], count, engine),
    cut = function(k) {
      cut <- cpp_paper_cut(fit$stack[[layer]], k, engine)
      c(cut, eigengap = eigengap(cut$eigenvalues, k, 1e-6), layer = layer)
    }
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
