#' Robust principal component analysis
#'
#' Splits the data into a low-rank and a sparse part by solving
#' \deqn{\min \|L\|_* + \lambda\|E\|_1 \quad \textrm{subject to} \quad X = L + E.}{
#' min |L|_* + lambda |E|_1 subject to X = L + E.}
#' Use it to remove gross errors from data near a single subspace. It does not cluster, and the
#' problem is the same at any scale, so it takes neither `k` nor `preset`.
#'
#' The solver is the inexact augmented Lagrangian method. Its penalty starts at
#' \eqn{1.25 / \|X\|_2}{1.25 / |X|_2}, grows by a factor of 1.1 until the residual is within 100
#' times `tol`, and faster after. This schedule is the package's own: the usual growth of 1.5 stops
#' further from the optimum.
#'
#' Noise in every entry gives that problem a high rank. With `noise`, the constraint becomes the
#' penalty \eqn{\|X - L - E\|_F^2 / 2\tau}{|X - L - E|_F^2 / (2 tau)}, where
#' \eqn{\tau}{tau} is `noise * sum(sqrt(dim(x)))`, the largest singular value that such noise has.
#' The solver then takes accelerated proximal gradient steps, until one is below `tol`. With `rank`,
#' each step keeps at most that many singular values, and the problem is no longer convex.
#'
#' A `lambda` so small that \eqn{L} is zero, or so large that \eqn{E} is, gives a warning.
#'
#' [predict()][predict.deeplrr] cleans a new sample \eqn{x} with \eqn{L = V S U^T}{L = V S U'} held
#' fixed. Its scores \eqn{c} minimise
#' \deqn{c^T S^{-1} c / 2 + \lambda\|x - Uc\|_1}{c' S^-1 c / 2 + lambda |x - Uc|_1}
#' over the observed entries, and the cleaned sample is \eqn{Uc}. Each fitted sample's row of
#' \eqn{L} solves the same problem. A sample far larger than the fitted ones is shrunk. With
#' `noise`, differences below \eqn{\lambda\tau}{lambda tau} cost their square, as in the fit.
#'
#' @inheritParams deeplrr
#' @param lambda The weight of the error, a positive number. `NULL` means `1 / sqrt(max(dim(x)))`.
#' @param rank The highest rank that \eqn{L} may have, a whole number, or `NULL` for any.
#' @param noise The standard deviation of the noise in every entry, a number in the unit of `x`.
#'   `NULL` estimates it, as the level that the residuals show.
#' @param shape The images' `c(height, width)` or `c(height, width, 3)`, or the length of a series,
#'   for [plot()][plot.deeplrr] and for the forms of new samples. It does not change the problem.
#' @param tol The residual at which to stop, relative to the data's Frobenius norm, a positive
#'   number.
#' @return A fit of class `deeplrr` without clusters. [fitted()][fitted.deeplrr] gives \eqn{L},
#'   [residuals()][fitted.deeplrr] gives the rest, and [layers()] the rank and the objective.
#'   `fit$noise` is the level of noise that was used.
#' @seealso [denoise()], which also uses neighbouring pixels and needs no settings.
#' @examples
#' data <- simulate_subspaces(k = 1, size = 60, dimension = 2, features = 60, corruption = 0.05)
#' fit <- robust_pca(data$x)
#' max(abs(fitted(fit) - data$clean))
#'
#' spoilt <- replace(data$clean[1, ], 1:3, 10)
#' max(abs(predict(fit, spoilt, type = "cleaned") - data$clean[1, ]))
#'
#' noisy <- data$x + rnorm(length(data$x), sd = 0.01)
#' layers(robust_pca(noisy, noise = NULL))$rank
#' @export
robust_pca <- function(x, lambda = NULL, ..., rank = NULL, noise = 0, shape = NULL, data = NULL,
                       assay = NULL, tol = 1e-7, max_iter = 1000,
                       threads = getOption("deeplrr.threads", 2)) {
  check_dots(...)
  settings <- solver_settings("paper", tol, max_iter, c(paper = 1e-7))
  settings$lambda <- check_positive(lambda, "lambda", optional = TRUE)
  settings$rank <- check_count(rank, "rank", optional = TRUE)
  settings$noise <- check_number(noise, "noise", optional = TRUE) %||% NA_real_
  input <- list(data = data, assay = assay, shape = shape)
  fit <- fit_method("robust_pca", x, NULL, settings, threads, input)
  fit$noise <- (fit$stack[[1]][["noise"]] %||% 0) * fit$data$scales[1]
  fit
}

method_robust_pca <- function() {
  new_method(
    "Robust PCA", solve_robust_pca,
    clusters = FALSE, scale_free = TRUE, diagnose = warn_one_sided,
    predictions = c("scores", "cleaned"), predict = predict_low_rank
  )
}

solve_robust_pca <- function(data, k, settings, engine) {
  settings$most_rank <- settings[["rank"]] %||% min(dim(data$x))
  # Without a level, the core estimates one.
  noise <- settings[["noise"]] %||% 0
  settings$noise <- if (!is.na(noise)) noise / data$scales[1]
  stack <- single_solver("robust_pca")(data, k, settings, engine)
  # Its residuals are shares of the data's norm.
  stack[[1]]$residual_unit <- sqrt(sum((data$x / data$scales[1])^2, na.rm = TRUE))
  stack[[1]]$objective <- stack[[1]]$objective * data$scales[1]
  stack
}

# Warns if all of the data went into one of the two parts.
warn_one_sided <- function(fit, k) {
  layer <- fit$stack[[1]]
  lambda <- paste0("With lambda = ", format(layer$lambda, digits = 3), ", ")
  rank <- layer_rank(layer)
  if (rank == 0 && isTRUE(fit$settings[["noise"]] != 0)) {
    warn("collapsed", "The rank collapsed to 0: all of the data is noise or error. Lower `noise`.")
  } else if (rank == 0) {
    warn(
      "collapsed", lambda, "the rank collapsed to 0: all of the data is error. ",
      "Lambda is too small; increase `lambda`."
    )
  }
  # Clean data of low rank rightly has no error. From lambda = 1 on, no data has any.
  suspect <- layer$lambda >= 1 || rank > fit$data$directions / 2
  if (!is.null(fit$settings[["lambda"]]) && suspect && !has_error_part(fit)) {
    warn(
      "trivial", lambda, "the split is trivial: none of the data is error. ",
      "Lambda is too large; decrease `lambda`."
    )
  }
}

# What the low-rank part leaves includes the solver's residual.
has_error_part <- function(fit) {
  error <- residuals(fit)
  norm(replace(error, is.na(error), 0), "F") > 2 * fit$settings$tol * norm(fitted(fit), "F")
}

predict_low_rank <- function(fit, x, type, layer, engine) {
  low <- fit$stack[[1]]
  unit <- fit$data$scales[1]
  leading <- seq_len(min(length(low$s), most_scores))
  if (is.null(x)) {
    return(if (type == "cleaned") fitted(fit) else low_rank_scores(fit, most_scores))
  }
  if (type == "cleaned") {
    check_memory(3 * prod(dim(x)), "The cleaned `newdata`", "Predict it in parts.")
  }
  tau <- (low[["noise"]] %||% 0) * (sqrt(nrow(low$u)) + sqrt(nrow(low$v)))
  shared <- c(low[c("u", "s", "lambda")], unit = unit, tau = tau)
  parts <- over_blocks(x, clean_block, shared, engine, "cleaning", spread = has_workers())
  check_new_values(fit, x, join_surveys(lapply(parts, `[[`, "survey")))
  scores <- unit * t(do.call(cbind, lapply(parts, `[[`, "scores")))
  if (type == "scores") {
    return(name_scores(scores[, leading, drop = FALSE], rownames(x)))
  }
  cleaned <- cpp_product(scores, FALSE, low$u, TRUE, engine)
  structure(cleaned, dimnames = if (length(unlist(dimnames(x))) > 0) dimnames(x))
}

# Only a few samples are dense at a time.
clean_block <- function(block, rows, shared, engine) {
  survey <- survey_block(block, rows, seq_len(ncol(block)), engine)
  samples <- Matrix::t(block)
  groups <- split(seq_along(rows), (seq_along(rows) - 1L) %/% max(16, 1e5 %/% ncol(block)))
  scores <- lapply(unname(groups), function(at) {
    robust_scores(unname(as_dense(samples[, at, drop = FALSE])) / shared$unit, shared, engine)
  })
  list(survey = survey, scores = do.call(cbind, scores))
}

# The help page's problem for each column, by ALM. The schedule is fixed, so that no sample's result
# depends on the others. `dual` is the multiplier over mu; the error itself is never needed.
robust_scores <- function(columns, low, engine) {
  scores <- matrix(0, length(low$s), ncol(columns))
  if (length(low$s) == 0) {
    return(scores)
  }
  missing <- which(is.na(columns))
  growth <- 1.08
  dual <- 0
  tau <- low[["tau"]] %||% 0
  # With noise the loss is smooth, and a penalty beyond its curvature would stall the steps.
  penalties <- pmin(growth^(0:200) / low$s[1], 1 / tau)
  for (i in 1:200) {
    mu <- penalties[i]
    left <- columns - cpp_product(low$u, FALSE, scores, FALSE, engine)
    clipped <- pmin(pmax((left + dual) / (1 + mu * tau), -low$lambda / mu), low$lambda / mu)
    clipped[missing] <- 0
    step <- cpp_product(low$u, TRUE, 2 * clipped - dual, FALSE, engine)
    scores <- (scores + step) * (mu * low$s / (mu * low$s + 1))
    dual <- if (tau > 0) clipped * mu / penalties[i + 1] else clipped / growth
  }
  scores
}
