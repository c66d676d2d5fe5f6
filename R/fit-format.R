# The layout of a fit, and the checks that every function of a fit starts with.

# Raise this when the layout of a fit changes, and add a migration to R/fit-migrate.R.
fit_format <- 5L

new_fit <- function(method, data, stack, settings) {
  structure(
    list(
      format = fit_format, method = method, preset = settings$preset, prepare = data$recipe$name,
      shape = data[["order"]] %||% NA_integer_, cluster = NULL, confidence = NULL, k = NULL,
      k_estimate = NULL, classes = NULL, structured = NA, layer = length(stack), data = data,
      stack = stack, settings = settings, views = NULL, levels = NULL, cut = NULL,
      versions = software_versions()
    ),
    class = "deeplrr"
  )
}

# Only a function that works without the fitted samples may take a `slim` fit.
check_fit <- function(fit, arg = "fit", slim = FALSE) {
  if (!inherits(fit, "deeplrr") || !is.list(fit) || !is_number(fit[["format"]])) {
    refuse_argument(fit, arg, "a fit from deeplrr() or another method of this package")
  }
  if (!slim && inherits(fit, "deeplrr_slim")) {
    abort(
      "unsupported", ticked(arg), " is a slim fit, which holds no samples. It can only predict() ",
      "the labels, probabilities and scores of `newdata`. For anything else, use the whole fit."
    )
  }
  if (fit$format > fit_format) {
    abort(
      "format", "This fit has format ", fit$format, ", and this version of deeplrr reads up to ",
      "format ", fit_format, ". Update the package to open it."
    )
  }
  if (fit$format < 5) {
    fit <- with_new_names(fit)
  }
  for (migrate in utils::tail(migrations(), fit_format - fit$format)) {
    fit <- migrate(fit)
  }
  fit$format <- fit_format
  fit
}

# The fit, for a function that needs its clusters. `what` names that function.
check_clusters <- function(fit, what, arg = "fit") {
  fit <- check_fit(fit, arg)
  if (is.null(fit$cluster)) {
    refuse_generic(fit, what, "it does not cluster. Pass its fitted() values to deeplrr()")
  }
  fit
}

check_layer <- function(fit, layer) {
  layer <- check_count(layer, "layer", optional = TRUE) %||% fit$layer
  if (layer > length(fit$stack)) {
    abort(
      "argument", "`layer` is ", layer, ", but the fit's last layer is ", length(fit$stack), "."
    )
  }
  layer
}

refuse_generic <- function(fit, what, reason) {
  abort("unsupported", what, " does not apply to a fit from ", fit$method, "(): ", reason, ".")
}
