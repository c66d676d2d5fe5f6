#' Latent low-rank representation with a graph penalty
#'
#' Adds to the objective of [latlrr()] the term
#' \deqn{\frac{\beta}{2}\left(\textrm{tr}(ZGZ') + \textrm{tr}(PXGX'P')\right),}{
#' beta (tr(Z G Z') + tr(P X G X' P')) / 2,}
#' where \eqn{G} is the Laplacian of a nearest-neighbour graph of the samples. Prefer it when
#' Euclidean neighbours tend to share a cluster. For N samples it needs several N x N matrices.
#'
#' The method's original paper was not consulted. The graph (weight 1 where either sample is among
#' the other's nearest) and the defaults of `beta` and `neighbours` are the package's own. The
#' other defaults are those of [latlrr()].
#'
#' @inheritSection lrr Presets of the nuclear-norm methods
#' @inheritParams deeplrr
#' @param beta The weight of the graph penalty, a number of at least 0.
#' @param neighbours The number of neighbours of each sample, a whole number.
#' @inherit lrr return
#' @family clustering methods
#' @examples
#' data <- simulate_subspaces(k = 3, size = 20, dimension = 3, features = 40, noise = 0.02)
#' cluster_scores(labels(rlrr(data$x, k = 3)), data$labels)
#' @export
rlrr <- function(x, k = NULL, lambda = NULL, beta = 0.01, neighbours = 5,
                 preset = c("auto", "paper"), ..., prepare = NULL, known = NULL, data = NULL,
                 assay = NULL, shape = NULL, batch = NULL, covariates = NULL, position = NULL,
                 reach = NULL, tol = NULL, max_iter = 1000,
                 threads = getOption("deeplrr.threads", 2)) {
  check_dots(...)
  settings <- nuclear_settings(lambda, preset, tol, max_iter)
  settings$beta <- check_number(beta, "beta")
  settings$neighbours <- check_count(neighbours, "neighbours")
  fit_method("rlrr", x, k, settings, threads, mget(input_arguments, environment()))
}

method_rlrr <- function() new_method("rLRR", single_solver("rlrr"), squares = 8)
