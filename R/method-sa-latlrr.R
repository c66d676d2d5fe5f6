#' Similarity-adaptive latent low-rank representation
#'
#' With samples in the columns of \eqn{X}, solves
#' \deqn{\min \frac{1}{2}\|Z\|_F^2 + (1 - \alpha)\|P\|_* + \alpha\|P\|_{2,1} +
#' \frac{\beta}{2}\|PX - PXZ\|_F^2 + \lambda\|E\|_1}{
#' min |Z|^2 / 2 + (1 - alpha) |P|_* + alpha |P|_2,1 + beta |PX - PXZ|^2 / 2 + lambda |E|_1}
#' subject to \eqn{X = XZ + PX + E}. Prefer it when the salient features should be few. The problem
#' is not convex, so the result is a local solution.
#'
#' Li et al. (2020) do not say whether the l2,1 norm groups rows or columns. Here it sums
#' the lengths of the rows, which switches whole salient features off. That choice and the defaults
#' of `alpha` and `beta` are the package's own. The other defaults are those of [latlrr()].
#'
#' @inheritSection lrr Presets of the nuclear-norm methods
#' @inheritParams deeplrr
#' @param alpha The share of the l2,1 norm in the penalty on \eqn{P}, a number from 0 to 1.
#' @param beta The weight of the neighbourhood term, a number of at least 0.
#' @inherit lrr return
#' @family clustering methods
#' @examples
#' data <- simulate_subspaces(k = 3, size = 20, dimension = 3, features = 40, noise = 0.02)
#' cluster_scores(labels(sa_latlrr(data$x, k = 3)), data$labels)
#' @export
sa_latlrr <- function(x, k = NULL, lambda = NULL, alpha = 0.5, beta = 0.01,
                      preset = c("auto", "paper"), ..., prepare = NULL, known = NULL, data = NULL,
                      assay = NULL, shape = NULL, batch = NULL, covariates = NULL, position = NULL,
                      reach = NULL, tol = NULL, max_iter = 1000,
                      threads = getOption("deeplrr.threads", 2)) {
  check_dots(...)
  settings <- nuclear_settings(lambda, preset, tol, max_iter)
  settings$alpha <- check_number(alpha, "alpha", max = 1)
  settings$beta <- check_number(beta, "beta")
  settings$fixed <- c(settings[["fixed"]], if (!missing(alpha)) "alpha")
  fit_method("sa_latlrr", x, k, settings, threads, mget(input_arguments, environment()))
}

method_sa_latlrr <- function() new_method("SA-LatLRR", single_solver("sa_latlrr"))
