# The layout of a fit, and the checks that every function of a fit starts with.

# Raise this when the layout of a fit changes, and migrate older ones in check_fit().
fit_format <- 3L

new_fit <- function(method, data, stack, settings) {
  structure(
    list(
      format = fit_format, method = method, preset = settings$preset, prepare = data$recipe$name,
      shape = data[["order"]] %||% NA_integer_, cluster = NULL, confidence = NULL, k = NULL,
      k_estimate = NULL, classes = NULL, structured = NA, layer = length(stack), data = data,
      stack = stack, settings = settings, views = NULL, levels = NULL, cut = NULL
    ),
    class = "deeplrr"
  )
}

check_fit <- function(fit, arg = "fit") {
  if (!inherits(fit, "deeplrr") || !is.list(fit) || !is_number(fit[["format"]])) {
    refuse_argument(fit, arg, "a fit from deeplrr() or another method of this package")
  }
  if (fit$format > fit_format) {
    abort(
      "format", "This fit has format ", fit$format, ", and this version of deeplrr reads up to ",
      "format ", fit_format, ". Update the package to open it."
    )
  }
  if (fit$format == fit_format) {
    return(fit)
  }
  migrate_format_2(if (fit$format == 1) migrate_format_1(fit) else fit)
}

# Format 2 had one set of features, and no support for its clusters; with_levels() adds that.
migrate_format_2 <- function(fit) {
  fit$format <- fit_format
  fit$evidence <- NULL
  fit$shape <- fit$data$shape %||% NA_integer_
  if (!is.null(fit$cluster)) {
    fit$cut$view$space <- "data"
    # Neighbours from stored coefficients had another scale, and are cheap to find again.
    stale <- !is.null(stored_coefficients(fit$stack[[1]]))
    fit["views"] <- list(if (!stale) lapply(fit$views, c, space = "data"))
  }
  fit
}

# Format 1 had no preparation, no reduction and no levels, and kept one layer's neighbours.
migrate_format_1 <- function(old) {
  data <- c(old$data, list(recipe = list(name = "none"), scattered = FALSE))
  fit <- new_fit(old$method, data, old$stack, old$settings)
  kept <- c("cluster", "confidence", "k", "k_estimate", "layer", "cut")
  fit[kept] <- unclass(old)[kept]
  if (is.null(fit$cluster)) {
    return(fit)
  }
  fit$cut$view <- list(kind = "coding", layer = as.integer(old$layer))
  neighbours <- fit$cut[["neighbours"]]
  if (!is.null(neighbours)) {
    fit$views <- list(c(
      fit$cut$view, list(index = neighbours$index - 1L, strength = cpp_pack(neighbours$strength))
    ))
    fit$cut$neighbours <- NULL
    fit$cut$graphs <- cbind(fit$cut$graphs, view = "coding")
  }
  fit
}

check_clusters <- function(fit, what) {
  if (is.null(fit$cluster)) {
    refuse_generic(fit, what, "it does not cluster. Pass its fitted() values to deeplrr()")
  }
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
