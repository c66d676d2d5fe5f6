#' Latent low-rank representation with Frobenius norms
#'
#' With samples in the columns of \eqn{X}, solves
#' \deqn{\min \frac{1}{2}(\|Z\|_F^2 + \|P\|_F^2) + \lambda\|E\|_1 \quad \textrm{subject to} \quad
#' X = XZ + PX + E.}{min (|Z|^2 + |P|^2) / 2 + lambda |E|_1 subject to X = XZ + PX + E.}
#' This is one layer of [deeplrr()] with `alpha = 0`, and it has the same solvers and defaults.
#' Prefer it when time matters most. It differs in one choice, which is the package's own: under
#' `preset = "auto"`, `lambda` is picked to keep about five directions per cluster.
#'
#' @inheritParams deeplrr
#' @inherit lrr return
#' @family clustering methods
#' @examples
#' data <- simulate_subspaces(k = 3, size = 20, dimension = 3, features = 40, noise = 0.02)
#' layers(fllrr(data$x, k = 3))
#' @export
fllrr <- function(x, k = NULL, lambda = NULL, preset = c("auto", "paper"), ..., prepare = NULL,
                  known = NULL, data = NULL, assay = NULL, shape = NULL, batch = NULL,
                  covariates = NULL, position = NULL, reach = NULL, tol = NULL, max_iter = 500,
                  threads = getOption("deeplrr.threads", 2)) {
  check_dots(...)
  settings <- replace(stack_settings(1, lambda, NULL, NULL, preset, tol, max_iter), "alpha", 0)
  fit_method("fllrr", x, k, settings, threads, mget(input_arguments, environment()))
}

method_fllrr <- function() {
  new_method(
    "FLLRR", solve_fllrr,
    extends = TRUE, memory = stack_doubles, fitted = rescaled_reconstruction
  )
}

solve_fllrr <- function(data, k, settings, engine) {
  solve_stack(data, k, c(settings, dof = single_dof(data, k)), engine)
}
