#' Block-diagonal representation
#'
#' With samples in the columns of \eqn{X}, solves
#' \deqn{\min \frac{1}{2}\|X - XZ\|_F^2 + \frac{\lambda}{2}\|Z - B\|_F^2 + \gamma\|B\|_k}{
#' min |X - XZ|^2 / 2 + lambda |Z - B|^2 / 2 + gamma |B|_k}
#' over \eqn{Z} and over symmetric, non-negative \eqn{B} with a zero diagonal. \eqn{\|B\|_k}{|B|_k}
#' is the sum of the `k` smallest eigenvalues of the Laplacian of \eqn{B}, which is zero when
#' \eqn{B} has `k` blocks. Prefer it for small, clean data with a known `k`. For N samples it needs
#' several N x N matrices. It has no error term. Missing values are filled in first, or refused
#' under `"paper"`.
#'
#' The problem is not convex. The solver alternates \eqn{Z}, \eqn{B} and the Laplacian's
#' eigenvectors from zero until no entry moves by more than `tol` (0.001). To refresh the
#' eigenvectors only every `1 + N %/% 250` iterations, on large data by refining the last ones,
#' is the package's own choice.
#'
#' `preset = "paper"` takes the data as given, defaults to `lambda = 50` and `gamma = 1`, the usual
#' values for faces of unit length, and cuts the symmetrised absolute coefficients. `"auto"` is the
#' package's own. It scales each sample to unit length, defaults to `lambda = 10` and
#' `gamma = 0.02`, and cuts the neighbour graphs of [deeplrr()]. The weaker block penalty is less
#' apt to freeze wrong blocks early.
#'
#' @inheritParams deeplrr
#' @param k The number of clusters, a whole number. It is part of the problem, so it must be given.
#' @param lambda The weight that ties \eqn{Z} to \eqn{B}, a positive number, or `NULL`.
#' @param gamma The weight of the block penalty, a number of at least 0, or `NULL`.
#' @param use Which matrix to cut and to return from [coef()][coef.deeplrr]: `"B"` or `"Z"`.
#' @inherit lrr return
#' @family clustering methods
#' @examples
#' data <- simulate_subspaces(k = 3, size = 20, dimension = 3, features = 40, noise = 0.02)
#' cluster_scores(labels(bdr(data$x, k = 3)), data$labels)
#' @export
bdr <- function(x, k = NULL, lambda = NULL, gamma = NULL, use = c("B", "Z"),
                preset = c("auto", "paper"), ..., prepare = NULL, known = NULL, data = NULL,
                assay = NULL, shape = NULL, batch = NULL, covariates = NULL, position = NULL,
                reach = NULL, tol = NULL, max_iter = 1000,
                threads = getOption("deeplrr.threads", 2)) {
  check_dots(...)
  if (is.null(k)) {
    abort("argument", "bdr() needs `k`, which is part of its problem. deeplrr(x) can estimate it.")
  }
  settings <- solver_settings(preset, tol, max_iter, c(auto = 1e-3, paper = 1e-3))
  settings <- c(settings, list(
    lambda = check_positive(lambda, "lambda", optional = TRUE) %||% bdr_lambda[[settings$preset]],
    gamma = check_number(gamma, "gamma", optional = TRUE) %||% if (settings$paper) 1 else 0.02,
    fixed = if (!is.null(lambda)) "lambda",
    use = check_choice(use, "use", c("B", "Z"))
  ))
  fit_method("bdr", x, k, settings, threads, mget(input_arguments, environment()))
}

bdr_lambda <- c(auto = 10, paper = 50)

method_bdr <- function() {
  new_method(
    "BDR", solve_bdr,
    takes_missing = FALSE, squares = 8, most_samples = 5000L, fitted = rescaled_reconstruction,
    grid = list(lambda = 10^(0:4))
  )
}

solve_bdr <- function(data, k, settings, engine) {
  settings$lambda <- settings[["lambda"]] %||% bdr_lambda[["auto"]]
  layer <- cpp_method("bdr", data, c(settings, k = min(k, length(data$rows))), engine)
  if (!any(layer$dense != 0) && length(data$rows) > 1) {
    warn("collapsed", "In layer 1, B collapsed to zero. Decrease `gamma` or `lambda`.")
  }
  list(layer)
}
