#' Low-rank constrained autoencoder
#'
#' Takes \eqn{Z} from [lrr()], then trains an autoencoder by backpropagation to minimise
#' \deqn{\frac{1}{2}\|X - \hat{X}\|_F^2 + \frac{\lambda_1}{2}\|H - HZ\|_F^2 +
#' \frac{\lambda_2}{2}\sum_m \left(\|W_m\|_F^2 + \|b_m\|^2\right),}{
#' |X - output|^2 / 2 + lambda1 |H - HZ|^2 / 2 + lambda2 (|weights|^2 + |biases|^2) / 2,}
#' where \eqn{H} is the middle layer. Prefer it when you want a short non-linear code for each
#' sample. It starts from random weights: use [set.seed()]. Missing values are filled in first, or
#' refused under `"paper"`.
#'
#' The method's original paper was not consulted, so the rest is the package's own: tanh hidden
#' layers, a mirrored decoder with a linear output, full-batch Adam for a fixed number of epochs,
#' and all defaults.
#'
#' `preset = "paper"` takes the data as given and runs k-means on \eqn{H}. That needs `k`, has no
#' graph, and cannot separate subspaces whose samples lie on both sides of the origin, since those
#' have no distinct centres. `"auto"` scales samples to unit length and cuts the neighbour graphs
#' of [deeplrr()], built on \eqn{H}.
#'
#' [coef()][coef.deeplrr] and [layers()] describe the LRR step. The `"salient"` features are
#' \eqn{H}, with a column per middle unit, and [fitted()][fitted.deeplrr] is the network's output.
#'
#' @inheritParams deeplrr
#' @param lambda The `lambda` of [lrr()], a positive number, or `NULL` for the preset's.
#' @param lambda1,lambda2 The weights of the low-rank term and of the weight decay, numbers of at
#'   least 0.
#' @param hidden The widths of the encoder's layers, whole numbers, ending with the middle one.
#'   `NULL` gives two layers, the middle one with five units per cluster, from 32 to 128.
#' @param epochs The number of training steps, a whole number.
#' @param rate Adam's step size, a positive number.
#' @inherit lrr return
#' @family clustering methods
#' @examples
#' data <- simulate_subspaces(k = 3, size = 20, dimension = 3, features = 40, noise = 0.02)
#' cluster_scores(labels(lrae(data$x, k = 3)), data$labels)
#' @export
lrae <- function(x, k = NULL, lambda = NULL, lambda1 = 1, lambda2 = 1e-3, hidden = NULL,
                 preset = c("auto", "paper"), ..., prepare = NULL, known = NULL, data = NULL,
                 assay = NULL, shape = NULL, batch = NULL, covariates = NULL, position = NULL,
                 reach = NULL, epochs = 200, rate = 0.002,
                 threads = getOption("deeplrr.threads", 2)) {
  check_dots(...)
  settings <- c(
    nuclear_settings(lambda, preset, NULL, 1000, 1e-8),
    error = "l21", network_settings(k, lambda1, lambda2, hidden, epochs, rate)
  )
  fit_method("lrae", x, k, settings, threads, mget(input_arguments, environment()))
}

method_lrae <- function() network_method("LRAE", method_lrr()$solve, grid = method_lrr()$grid)
