#' Low-rank representation
#'
#' With samples in the columns of \eqn{X}, solves
#' \deqn{\min \|Z\|_* + \lambda\|E\| \quad \textrm{subject to} \quad X = XZ + E.}{
#' min |Z|_* + lambda |E| subject to X = XZ + E.}
#' The nuclear norm \eqn{\|Z\|_*}{|Z|_*} is the sum of the singular values. Prefer this method
#' when each subspace is well sampled. `error = "l21"`, the sum of the columns' lengths, suits data
#' in which whole samples are outliers; `"l1"` suits single bad entries.
#'
#' Under `preset = "paper"` the default `lambda` is 0.15 for `"l21"`, a usual value for faces
#' (motion data wants about 4), and `1 / sqrt(max(dim(x)))` for `"l1"`. The default `tol` is 1e-8.
#'
#' @section Presets of the nuclear-norm methods:
#' `"paper"` solves the problem on the data as given, by the inexact augmented Lagrangian method.
#' Its penalty \eqn{\mu} grows from 1e-6 by a factor of 1.1 until no residual exceeds `tol`. The
#' clusters are the normalised cut of the graph \eqn{(|Z| + |Z'|) / 2}.
#'
#' `"auto"` is the package's own. It scales each sample to unit length, picks `lambda` to keep
#' about five directions per cluster, starts \eqn{\mu} at the data's scale, stops when no residual
#' exceeds `tol` (0.01) times the noise level, and cuts the same neighbour graphs as [deeplrr()].
#'
#' @inheritParams deeplrr
#' @param error The norm of the error: `"l21"` or `"l1"`.
#' @return A fit, as described in [deeplrr()], with one layer.
#' @family clustering methods
#' @examples
#' data <- simulate_subspaces(k = 3, size = 20, dimension = 3, features = 40, noise = 0.02)
#' cluster_scores(labels(lrr(data$x, k = 3)), data$labels)
#' @export
lrr <- function(x, k = NULL, lambda = NULL, error = c("l21", "l1"), preset = c("auto", "paper"),
                ..., prepare = NULL, known = NULL, data = NULL, assay = NULL, shape = NULL,
                batch = NULL, covariates = NULL, position = NULL, reach = NULL, tol = NULL,
                max_iter = 1000, threads = getOption("deeplrr.threads", 2)) {
  check_dots(...)
  settings <- nuclear_settings(lambda, preset, tol, max_iter, 1e-8)
  settings$error <- check_choice(error, "error", c("l21", "l1"))
  fit_method("lrr", x, k, settings, threads, mget(input_arguments, environment()))
}

method_lrr <- function() {
  new_method("LRR", single_solver("lrr", lrr_paper_lambda), grid = list(lambda = 10^(-2:1)))
}

lrr_paper_lambda <- function(data, settings) {
  if (settings$error == "l21") 0.15 else classic_lambda(data)
}
