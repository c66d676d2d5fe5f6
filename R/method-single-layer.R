# What the single-layer methods share.

# A single layer cannot offer views from fine to coarse, so it keeps five directions per cluster.
single_dof <- function(data, k) {
  min(0.6 * data$directions, if (is.null(k)) 0.3 * data$directions else 5 * k)
}

# The usual weight of an l1 error against a nuclear norm.
classic_lambda <- function(data) 1 / sqrt(max(dim(data$x)))

# A `solve` for the core's method `name`. `paper_lambda(data, settings)` is the default under
# preset = "paper".
single_solver <- function(name, paper_lambda = function(data, settings) classic_lambda(data)) {
  function(data, k, settings, engine) {
    if (settings$paper) {
      settings[["lambda"]] <- settings[["lambda"]] %||% paper_lambda(data, settings)
    }
    list(cpp_method(name, data, c(settings, dof = single_dof(data, k)), engine))
  }
}

nuclear_settings <- function(lambda, preset, tol, max_iter, paper_tol = 1e-6) {
  settings <- solver_settings(preset, tol, max_iter, c(auto = 0.01, paper = paper_tol))
  settings$lambda <- check_positive(lambda, "lambda", optional = TRUE)
  settings$fixed <- if (!is.null(lambda)) "lambda"
  settings
}
