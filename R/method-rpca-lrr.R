#' Low-rank representation over a dictionary from robust PCA
#'
#' Runs [robust_pca()] on a quicker schedule, drops the singular values of its low-rank part below
#' 0.001 of the largest, and scales the samples to unit length to get a dictionary \eqn{D}. It then
#' solves
#' \deqn{\min \|Z\|_* + \lambda\|E\|_1 \quad \textrm{subject to} \quad X = DZ + E.}{
#' min |Z|_* + lambda |E|_1 subject to X = DZ + E.}
#' Prefer it to [lrr()] when gross errors make the data a poor dictionary for itself.
#'
#' The method's original paper was not consulted, so the cut-off and the scaling are the package's
#' own. So are the defaults under `preset = "paper"`: `1 / sqrt(max(dim(x)))` for `lambda`, and 1e-8
#' for `tol`.
#'
#' @inheritSection lrr Presets of the nuclear-norm methods
#' @inheritParams deeplrr
#' @param lambda_rpca The `lambda` of [robust_pca()], a positive number, or `NULL` for its default.
#' @inherit lrr return
#' @family clustering methods
#' @examples
#' data <- simulate_subspaces(k = 3, size = 30, dimension = 3, features = 60, corruption = 0.02)
#' cluster_scores(labels(rpca_lrr(data$x, k = 3)), data$labels)
#' @export
rpca_lrr <- function(x, k = NULL, lambda = NULL, lambda_rpca = NULL, preset = c("auto", "paper"),
                     ..., prepare = NULL, known = NULL, data = NULL, assay = NULL, shape = NULL,
                     batch = NULL, covariates = NULL, position = NULL, reach = NULL, tol = NULL,
                     max_iter = 1000, threads = getOption("deeplrr.threads", 2)) {
  check_dots(...)
  settings <- nuclear_settings(lambda, preset, tol, max_iter, 1e-8)
  settings$lambda_rpca <- check_positive(lambda_rpca, "lambda_rpca", optional = TRUE)
  fit_method("rpca_lrr", x, k, settings, threads, mget(input_arguments, environment()))
}

method_rpca_lrr <- function() new_method("RPCA+LRR", solve_rpca_lrr, basis = data_basis)

solve_rpca_lrr <- function(data, k, settings, engine) {
  settings$lambda_rpca <- settings[["lambda_rpca"]] %||% classic_lambda(data)
  single_solver("rpca_lrr")(data, k, settings, engine)
}
