#' Elastic net subspace clustering
#'
#' Writes each sample \eqn{x} as a combination of a few others. With samples in the columns of
#' \eqn{X}, solves
#' \deqn{\min \lambda\|c\|_1 + \frac{1 - \lambda}{2}\|c\|^2 + \frac{w}{2}\|x - Xc\|^2}{
#' min lambda |c|_1 + (1 - lambda) |c|^2 / 2 + w |x - Xc|^2 / 2}
#' with the sample's own coefficient zero. The first term favours samples of the same subspace, and
#' the second keeps each subspace connected. Prefer it to [ssc()] when samples are strongly
#' correlated. It has no term for gross errors. Missing values are filled in first, or refused
#' under `"paper"`.
#'
#' The problem, the rule for \eqn{w}, the default `gamma` and the growing working set follow the
#' paper's abstract and its first author's implementation (`ChongYou/subspace-clustering` on
#' GitHub); the full text was not consulted. Unlike that implementation, this one neither caps the
#' number of coefficients nor normalises them for the graph.
#'
#' @section Solver and presets:
#' Each sample has its own \eqn{w}: `gamma` times the largest weight at which \eqn{c = 0}. A round
#' solves the problem exactly on a working set, then adds the samples that most violate the
#' optimality conditions. Time grows with the square of the number of samples. Their Gram matrix is
#' held only up to 4,096 samples.
#'
#' The columns of \eqn{C} are the samples' \eqn{c}. `"paper"` takes the data as given and cuts the
#' graph \eqn{(|C| + |C'|) / 2}. `"auto"` scales each sample to unit length and cuts the neighbour
#' graphs of [deeplrr()], built on \eqn{\sqrt{|C|}}{sqrt(|C|)}. It solves parallel rows once, since
#' they would otherwise use only one another; the objective then counts them once.
#'
#' The solver on the working set, the stopping rule, `"auto"` and the default `lambda` are the
#' package's own.
#'
#' @section Affine subspaces:
#' `affine = TRUE` adds the constraint that each sample's coefficients sum to 1. Use it for
#' subspaces that miss the origin, such as those of points tracked on moving objects. Samples then
#' keep their lengths under both presets. The weight \eqn{w} is \eqn{\gamma\lambda / (10 d^2)}{
#' gamma lambda / (10 d^2)}, for the distance \eqn{d} to the nearest other sample, so neither a
#' shift nor the unit of the data changes the coefficients. That rule is the package's own, and its
#' factor was set on labelled motions and images.
#'
#' @inheritParams deeplrr
#' @param affine `TRUE` for affine subspaces, or `FALSE` for linear ones.
#' @param lambda The share of the l1 penalty, a number above 0 and at most 1. Smaller values give
#'   more coefficients, and take longer.
#' @param gamma How closely to fit each sample, a number above 1. Larger values give more
#'   coefficients; lower it for noisy data.
#' @param preset `"auto"` or `"paper"`; see below.
#' @param tol The largest violation of the optimality conditions, as a share of the l1 weight: a
#'   positive number, or `NULL` for 1e-6.
#' @param max_iter The most rounds for a sample, a whole number.
#' @return A fit, as described in [deeplrr()], with one layer. [coef()][coef.deeplrr] gives a sparse
#'   `Matrix`, and [fitted()][fitted.deeplrr] is \eqn{XC}.
#' @references You, C., Li, C.-G., Robinson, D. P. and Vidal, R. (2016). Oracle based active set
#'   algorithm for scalable elastic net subspace clustering. *CVPR*, 3928-3937.
#'   \doi{10.1109/CVPR.2016.426}
#' @family clustering methods
#' @examples
#' data <- simulate_subspaces(k = 3, size = 20, dimension = 3, features = 40, noise = 0.02)
#' cluster_scores(labels(ensc(data$x, k = 3)), data$labels)
#' @export
ensc <- function(x, k = NULL, lambda = 0.9, gamma = 50, preset = c("auto", "paper"), ...,
                 affine = FALSE, prepare = NULL, known = NULL, data = NULL, assay = NULL,
                 shape = NULL, batch = NULL, covariates = NULL, position = NULL, reach = NULL,
                 tol = NULL, max_iter = 100, threads = getOption("deeplrr.threads", 2)) {
  check_dots(...)
  settings <- sparse_settings(lambda, gamma, preset, tol, max_iter, affine)
  settings$fixed <- if (!missing(lambda)) "lambda"
  fit_method("ensc", x, k, settings, threads, mget(input_arguments, environment()))
}

method_ensc <- function() sparse_method("EnSC")
