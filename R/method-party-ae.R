#' Autoencoder with a sparsity prior (PARTY)
#'
#' The autoencoder of [lrae()], trained with the sparse coefficients of [ssc()] as its \eqn{Z}.
#' Prefer it when you want a short non-linear code in which each sample is still a combination of
#' the same few others. It starts from random weights: use [set.seed()]. Missing values are filled
#' in first, or refused under `"paper"`.
#'
#' Only the abstract of the paper was consulted. From it come the two aims: to reconstruct the
#' input, and to keep the sparse relations among all samples in the hidden representation. The rest
#' is the package's own. The form of the loss, the network, its training, the presets and their
#' defaults are those of [lrae()].
#'
#' [coef()][coef.deeplrr], a sparse `Matrix`, and [layers()] describe the SSC step. The `"salient"`
#' features are the middle layer, and [fitted()][fitted.deeplrr] is the network's output.
#'
#' @inheritParams lrae
#' @param gamma The `gamma` of [ssc()], a number above 1.
#' @param lambda1,lambda2 The weights of the sparsity prior and of the weight decay, numbers of at
#'   least 0.
#' @inherit lrr return
#' @references Peng, X., Xiao, S., Feng, J., Yau, W.-Y. and Yi, Z. (2016). Deep subspace clustering
#'   with sparsity prior. *IJCAI*, 1925.
#' @family clustering methods
#' @examples
#' data <- simulate_subspaces(k = 3, size = 20, dimension = 3, features = 40, noise = 0.02)
#' cluster_scores(labels(party_ae(data$x, k = 3)), data$labels)
#' @export
party_ae <- function(x, k = NULL, gamma = 50, lambda1 = 1, lambda2 = 1e-3, hidden = NULL,
                     preset = c("auto", "paper"), ..., prepare = NULL, known = NULL, data = NULL,
                     assay = NULL, shape = NULL, batch = NULL, covariates = NULL, position = NULL,
                     reach = NULL, epochs = 200, rate = 0.002,
                     threads = getOption("deeplrr.threads", 2)) {
  check_dots(...)
  settings <- c(
    sparse_settings(1, gamma, preset, NULL, 100),
    network_settings(k, lambda1, lambda2, hidden, epochs, rate)
  )
  fit_method("party_ae", x, k, settings, threads, mget(input_arguments, environment()))
}

method_party_ae <- function() {
  network_method(
    "PARTY", solve_sparse,
    memory = sparse_doubles, most_samples = most_sparse, grid = sparse_grid
  )
}
