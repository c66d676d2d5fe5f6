# The parts into which a layer splits its input.

feature_types <- c("salient", "principal", "error", "reconstruction")

#' The parts of the data, or a few coordinates for each sample
#'
#' A layer splits its input \eqn{A} into principal features \eqn{AZ}, salient features \eqn{PA} and
#' error \eqn{E}, which add up to \eqn{A}. The reconstruction \eqn{PAZ} is the next layer's input.
#' The first layer's input is the data, and each layer of [deeplrr()] shrinks it about fourfold;
#' [fitted()][fitted.deeplrr] undoes that.
#'
#' Methods without \eqn{P} have no salient features, and their reconstruction is the principal part.
#' The error is what the other parts leave. It is `NA` where the data is. Under `preset = "paper"`,
#' or with a `tol` below 0.001, it is exactly zero where the solver's is: in the entries that are
#' within the layer's last residual. The default's looser solve does not settle which those are.
#'
#' `type = "scores"` gives a few coordinates for each sample, for UMAP or a model; see
#' [predict()][predict.deeplrr]. The parts are dense and as large as the data, and the scores are
#' not, so prefer them for large or sparse data.
#'
#' With `alpha = 0`, the default, \eqn{Z} and \eqn{P} are two filters of one SVD, so the principal
#' and the salient part are nearly the same.
#'
#' @section Recognising samples:
#' Under the default, use the scores, or give `known` and let [predict()][predict.deeplrr] name new
#' samples. There the first layer's salient features are a filtered copy of the data, and deeper
#' ones tend to the mean sample. The paper recognises faces by their salient features: for that, fit
#' with `preset = "paper"`.
#'
#' @section Prepared and reduced data:
#' The parts are found in the prepared data (see `fit$prepare`), and come back in the unit of `x`. A
#' logarithm does not keep sums, so for counts and text each part is stretched, entry by entry, as
#' the principal and salient parts together are when the logarithm is undone. The first layer's
#' three parts then still add up to `x`, but are no longer linear in it.
#'
#' All but small data is reduced before the layers are solved; see [deeplrr-prepare]. The error of
#' such a fit holds the gross errors and also all that the reduction dropped, so it is not sparse.
#' To solve on all of the data, give `lambda`.
#'
#' @section Other packages:
#' fabletools, which fable and feasts load, has a `features()` too, and the package that is attached
#' last masks the other. `deeplrr::features(fit)` always calls this one.
#'
#' @inheritParams coef.deeplrr
#' @param fit A fit from [deeplrr()] or another method of this package.
#' @param type `"salient"`, `"principal"`, `"error"`, `"reconstruction"` or `"scores"`.
#' @param n The number of scores, a whole number, or `NULL` for at most 50. A fit gives no more
#'   than it kept directions, up to 96 for counts and text and 256 for other large data, and says so
#'   if those are too few.
#' @return A matrix with a row per sample. A part has the columns and the unit of the data, except
#'   that an autoencoder's salient features are its codes. Scores have the columns `score1`,
#'   `score2` and so on.
#' @examples
#' x <- optdigits$x[1:200, ]
#' fit <- deeplrr(x, k = 10)
#'
#' # Coordinates for a map or a model.
#' dim(features(fit, "scores"))
#' dim(features(fit, "scores", n = 10))
#'
#' # The first layer's three parts add up to the data.
#' parts <- lapply(c("principal", "salient", "error"), features, fit = fit, layer = 1)
#' max(abs(Reduce(`+`, parts) - x))
#' @export
features <- function(fit,
                     type = c("salient", "principal", "error", "reconstruction", "scores"),
                     layer = NULL, n = NULL) {
  fit <- check_fit(fit)
  type <- check_choice(type, "type", c(feature_types, "scores"))
  layer <- check_layer(fit, layer)
  n <- check_count(n, "n", optional = TRUE)
  if (type == "scores") {
    return(if (is.null(n)) predict.deeplrr(fit, type = type) else counted_scores(fit, n))
  }
  if (!is.null(n)) {
    abort("argument", "`n` is the number of scores, and applies only to type = \"scores\".")
  }
  if (!type %in% available_features(fit)) {
    refuse_generic(
      fit, paste0("type = \"", type, "\""),
      paste("its features are", enumerate(quoted(available_features(fit))))
    )
  }
  check_dense_result(fit, "features()")
  is_codes <- type == "salient" && method_of(fit)$salient_codes
  layout <- if (!is_codes) fit$data$series$layout
  part <- sample_parts(with_rows(fit), type, layer)
  if (type == "error") {
    part <- with_exact_zeros(part, fit, layer)
  }
  at_own_times(part, layout, filled = type != "error")
}

available_features <- function(fit) method_of(fit)$parts(fit)

factor_parts <- function(fit) {
  setdiff(feature_types, if (is.null(fit$stack[[1]][["p"]])) "salient")
}

check_dense_result <- function(fit, what) {
  size <- dim(fit$data$x)
  check_memory(
    5 * prod(size), sprintf("The dense %.0f x %.0f matrix from %s", size[1], size[2], what),
    "features(fit, \"scores\") gives a few coordinates for each sample."
  )
}

# A part, or the "input", for some rows of the data, with its columns and in its unit.
sample_parts <- function(fit, type, number, rows = seq_len(nrow(fit$data$x))) {
  data <- fit$data
  at <- match(rows, data$rows)
  part <- function(type, number) layer_part(fit, type, number, at[!is.na(at)])
  if (type == "salient" && method_of(fit)$salient_codes) {
    return(with_zero_rows(data, t(part(type, number)), rows, NULL))
  }
  if (number == 1 && type %in% c("input", "error")) {
    x <- with_zero_rows(data, as_dense(read_rows(data$x, rows[!is.na(at)])), rows)
    return(if (type == "input") x else x - sample_parts(fit, "model", 1, rows))
  }
  restore_part(data, part(type, number), part("model", 1), rows, !type %in% c("salient", "error"))
}

# Columns `at` of a part, in the solvers' features, order and scale. The "model" is the layer's
# "input" without its error.
layer_part <- function(fit, type, number, at = seq_along(fit$data$rows)) {
  part <- function(type, layer = number) layer_part(fit, type, layer, at)
  switch(type,
    input = if (number > 1) part("reconstruction", number - 1) else first_input(fit$data, at),
    error = part("input") - part("model"),
    model = if (is.null(fit$stack[[number]][["p"]])) {
      part("reconstruction")
    } else {
      part("principal") + part("salient")
    },
    method_of(fit)$part(fit, type, number, at)
  )
}

first_input <- function(data, at) {
  if (is_reduced(data)) {
    return(cpp_unpack(data$pcs[, at, drop = FALSE]))
  }
  unname(t(as_dense(whole_rows(data, data$rows[at], quiet_engine())) / data$scales[at]))
}

factor_part <- function(fit, type, number, at) {
  layer <- layer_at(fit, number, at)
  left <- if (!is.null(layer[["p"]]) && type != "principal") layer$p else layer$u
  multiply(left, layer$s * if (type == "salient" || is.null(layer[["z"]])) t(layer$v) else layer$z)
}

layer_model <- function(fit, number) layer_part(fit, "model", number)

#' A layer's model of the data
#'
#' `fitted()` gives the data without its noise and gross errors, with missing values filled in.
#' `residuals()` gives the data minus that.
#'
#' For [deeplrr()] and [fllrr()] it is a layer's reconstruction \eqn{PAZ}, times the one factor that
#' brings it closest to the data. [bdr()] is rescaled in the same way. For the other methods it is
#' the data minus the error.
#'
#' It smooths the sound values too, so to get damaged data back use [denoise()]. Under
#' `preset = "paper"` the reconstruction is often further from the clean data than the input was,
#' and the data minus `features(fit, "error")` is closer than either.
#'
#' @param object A fit from [deeplrr()] or another method of this package.
#' @param layer The layer, a whole number. Deeper layers smooth more, and lose more detail.
#' @inheritParams deeplrr
#' @return A matrix with the rows, columns and unit of the data.
#' @examples
#' data <- simulate_subspaces(k = 3, size = 40, dimension = 3, features = 80, corruption = 0.05)
#' fit <- deeplrr(data$x, k = 3)
#' norm(fitted(fit) - data$clean, "F") / norm(data$x - data$clean, "F")
#' @export
fitted.deeplrr <- function(object, layer = 1, ...) {
  check_dots(...)
  fit <- check_fit(object, "object")
  at_own_times(denoised_data(fit, layer), fit$data$series$layout)
}

denoised_data <- function(fit, layer) {
  layer <- check_layer(fit, layer)
  check_dense_result(fit, "fitted()")
  fit <- with_rows(fit)
  restore_model(fit$data, method_of(fit)$fitted(fit, layer))
}

# For a model that shrinks its input.
rescaled_reconstruction <- function(fit, number) {
  rescale_to(layer_part(fit, "reconstruction", number), layer_part(fit, "input", 1))
}

rescale_to <- function(model, target) {
  peak <- max(abs(model))
  if (peak == 0) {
    return(model)
  }
  model <- model / peak
  model * sum(model * target, na.rm = TRUE) / sum(model[!is.na(target)]^2)
}

#' @rdname fitted.deeplrr
#' @export
residuals.deeplrr <- function(object, layer = 1, ...) {
  check_dots(...)
  fit <- check_fit(object, "object")
  denoised <- denoised_data(fit, layer)
  left <- structure(c(as_dense(read_rows(fit$data$x))) - denoised, dimnames = dimnames(denoised))
  at_own_times(left, fit$data$series$layout, filled = FALSE)
}
