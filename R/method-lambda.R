#' How the paper's preset chooses lambda
#'
#' The paper gives no values for its parameters, and the best `lambda` differs a hundredfold between
#' kinds of data. So [deeplrr()] and [fllrr()] choose it if `preset = "paper"` comes without one.
#' No labels are used. The fit prints the value, and [layers()] has it for every layer.
#'
#' 1. A layer acts much like a ridge filter on the data's singular values, and such a filter costs
#'    no iterations. Seven filters are tried, which keep from `k + 2` to `6.5 * k` degrees of
#'    freedom.
#' 2. Each filter's coefficients are cut as in the paper. The best filter is the one whose samples
#'    lie most clearly in their clusters: it has the highest mean `confidence`.
#' 3. The layers are solved for the `lambda` that matches this filter. On data of up to about 50,000
#'    entries they are solved for the best three, and the clearest cut of the last layer decides.
#'
#' Without `k`, it is first estimated from the eigengap of one such filter.
#'
#' The paper's other constants suit values up to 1. They are the default `alpha`, the penalty
#' \eqn{\mu} and `tol`, and here they apply to the data divided by its largest absolute value. The
#' clusters therefore do not depend on the unit of `x`. So that deep layers converge, \eqn{\mu} may
#' grow beyond the paper's limit. [layers()] gives `lambda` and `alpha` in the unit of `x`, so you
#' can start your own search from them. With a `lambda` given, nothing is chosen or scaled, and the
#' algorithm is exactly the published one.
#' @name deeplrr-lambda
#' @seealso [tune_deeplrr()], and `vignette("paper-numbers")` for what the choice costs against
#'   values that are tuned on labels.
#' @examples
#' data <- simulate_subspaces(k = 3, size = 20, dimension = 3, features = 40, noise = 0.05)
#' deeplrr(data$x, k = 3, preset = "paper")
#' layers(deeplrr(255 * data$x, k = 3, preset = "paper"))$lambda
NULL

solve_stack <- function(data, k, settings, engine) {
  if (!settings$paper || !is.null(settings[["lambda"]])) {
    return(cpp_stack(data, list(), settings, engine))
  }
  unit <- max(abs(range(data$x, na.rm = TRUE)))
  data$scales <- data$scales * unit
  if ("alpha" %in% settings$fixed) {
    settings$alpha <- settings$alpha * unit^2
  }
  # Nearly noiseless data needs a large lambda, whose layers stall under the published cap.
  settings$mu_max <- 1e14
  data$basis <- cpp_first_basis(data, settings, engine)
  stack <- clearest_stack(data, k, settings, engine)
  stack[[1]]$alpha <- settings$alpha / unit / unit
  stack[[1]]$lambda_chosen <- TRUE
  lapply(stack, layer_in_unit, unit)
}

# Z, P and the objective are the same in any unit.
layer_in_unit <- function(layer, unit) {
  layer$s <- layer$s * unit
  layer$residuals <- layer$residuals * unit
  layer$lambda <- layer$lambda / unit
  layer
}

# An l1 error takes more than a squared one, so a layer needs about twice a filter's lambda to keep
# as many degrees of freedom.
l1_allowance <- 2

# Up to this size, three stacks are solved within a second or two.
quickly_solved <- 5e4

clearest_stack <- function(data, k, settings, engine) {
  basis <- data$basis
  # With more dof, Z is nearly diagonal, and a cut looks clear because it splits off a few samples.
  most <- min(0.9 * length(basis$s), 0.6 * nrow(basis$v))
  k <- k %||% filtered_k(basis, most, engine)
  ends <- pmin(c(k + 2, 6.5 * k), c(most / 2, most))
  ridges <- lapply(exp(seq(log(ends[1]), log(ends[2]), length.out = 7)), cpp_ridge, basis = basis)
  clarity <- function(layer) mean(cpp_paper_cut(layer, min(k, nrow(layer$v)), engine)$confidence)
  scores <- vapply(ridges, function(ridge) clarity(ridge_layer(basis, ridge)), double(1))
  best <- utils::head(order(-scores), if (length(data$x) <= quickly_solved) 3 else 1)
  stacks <- lapply(ridges[best], function(ridge) {
    cpp_stack(data, list(), replace(settings, "lambda", l1_allowance * ridge$lambda), engine)
  })
  if (length(stacks) == 1) {
    return(stacks[[1]])
  }
  stacks[[which.max(vapply(stacks, function(stack) clarity(stack[[length(stack)]]), double(1)))]]
}

# The Z of a layer whose error is squared, as factors. Its cut takes N x N entries, so it is only
# for some samples if there are many.
ridge_layer <- function(basis, ridge) {
  v <- basis$v[evenly(seq_len(nrow(basis$v)), 2000), , drop = FALSE]
  list(v = v, z = t(v) * basis$s^2 / (2 * basis$s^2 + ridge$tau))
}

filtered_k <- function(basis, most, engine) {
  layer <- ridge_layer(basis, cpp_ridge(basis, most / 2))
  if (nrow(layer$v) < 4) 1L else layer_k(layer, nrow(layer$v), engine)$k
}

describe_lambda <- function(fit) {
  first <- fit$stack[[1]]
  if (isTRUE(first[["lambda_chosen"]])) {
    paste0("Lambda: ", format(first$lambda, digits = 3), ", chosen from the data.")
  }
}
