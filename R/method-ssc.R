#' Sparse subspace clustering
#'
#' Writes each sample \eqn{x} as a combination of a few others. With samples in the columns of
#' \eqn{X}, solves
#' \deqn{\min \|c\|_1 + \frac{w}{2}\|x - Xc\|^2}{min |c|_1 + w |x - Xc|^2 / 2}
#' with the sample's own coefficient zero. Prefer it when subspaces intersect and each has many
#' samples. It can split a subspace into unconnected parts, which [ensc()] does less. It has no
#' term for gross errors. Missing values are filled in first, or refused under `"paper"`.
#'
#' Only the abstract of the paper was consulted. It gives the idea and its convex relaxation, and
#' also announces terms for outlying and missing entries, which are left out here. The weight
#' \eqn{w}, the solver and the presets are those of [ensc()] with `lambda = 1`.
#'
#' @inheritSection ensc Solver and presets
#' @inheritSection ensc Affine subspaces
#' @inheritParams ensc
#' @inherit ensc return
#' @references Elhamifar, E. and Vidal, R. (2013). Sparse subspace clustering: algorithm, theory,
#'   and applications. *IEEE Transactions on Pattern Analysis and Machine Intelligence*.
#' @family clustering methods
#' @examples
#' data <- simulate_subspaces(k = 3, size = 20, dimension = 3, features = 40, noise = 0.02)
#' fit <- ssc(data$x, k = 3)
#' cluster_scores(labels(fit), data$labels)
#' Matrix::nnzero(coef(fit))
#' @export
ssc <- function(x, k = NULL, gamma = 50, preset = c("auto", "paper"), ..., affine = FALSE,
                prepare = NULL, known = NULL, data = NULL, assay = NULL, shape = NULL, batch = NULL,
                covariates = NULL, position = NULL, reach = NULL, tol = NULL, max_iter = 100,
                threads = getOption("deeplrr.threads", 2)) {
  check_dots(...)
  settings <- sparse_settings(1, gamma, preset, tol, max_iter, affine)
  fit_method("ssc", x, k, settings, threads, mget(input_arguments, environment()))
}

method_ssc <- function() sparse_method("SSC")
