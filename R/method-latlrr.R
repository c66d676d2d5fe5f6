#' Latent low-rank representation
#'
#' With samples in the columns of \eqn{X}, solves
#' \deqn{\min \|Z\|_* + \|P\|_* + \lambda\|E\|_1 \quad \textrm{subject to} \quad X = XZ + PX + E.}{
#' min |Z|_* + |P|_* + lambda |E|_1 subject to X = XZ + PX + E.}
#' Prefer it to [lrr()] when subspaces have few samples, or when you want the projection \eqn{P}.
#' [fllrr()] is a much faster relative.
#'
#' The minimiser need not be unique, so compare objectives with other software, not matrices. Under
#' `preset = "paper"` the default `tol` is 1e-6, and the default `lambda`, which is the package's
#' own, is `1 / sqrt(max(dim(x)))`.
#'
#' Three shortcuts are the package's own. Under `"paper"`, the first iterations, in which \eqn{E}
#' stays zero, are taken on the singular values alone and are not counted. Under `"auto"`, the
#' solver starts from the solution for a squared error, and over-relaxes its steps. Under both,
#' \eqn{\mu} grows faster while the residual is within 50 times the tolerance.
#'
#' @inheritSection lrr Presets of the nuclear-norm methods
#' @inheritParams deeplrr
#' @inherit lrr return
#' @family clustering methods
#' @examples
#' data <- simulate_subspaces(k = 3, size = 20, dimension = 3, features = 40, noise = 0.02)
#' cluster_scores(labels(latlrr(data$x, k = 3)), data$labels)
#' @export
latlrr <- function(x, k = NULL, lambda = NULL, preset = c("auto", "paper"), ..., prepare = NULL,
                   known = NULL, data = NULL, assay = NULL, shape = NULL, batch = NULL,
                   covariates = NULL, position = NULL, reach = NULL, tol = NULL, max_iter = 1000,
                   threads = getOption("deeplrr.threads", 2)) {
  check_dots(...)
  settings <- nuclear_settings(lambda, preset, tol, max_iter)
  fit_method("latlrr", x, k, settings, threads, mget(input_arguments, environment()))
}

method_latlrr <- function() new_method("LatLRR", single_solver("latlrr"))
