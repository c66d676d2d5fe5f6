# Fits of earlier formats. Each migration takes a fit of its format to the next one.

migrations <- function() list(migrate_format_1, migrate_format_2, migrate_format_3)

# Format 1 had no preparation, no reduction and no levels, and kept one layer's neighbours.
migrate_format_1 <- function(old) {
  data <- c(old$data, list(recipe = list(name = "none"), scattered = FALSE))
  fit <- new_fit(old$method, data, old$stack, old$settings)
  kept <- c("cluster", "confidence", "k", "k_estimate", "layer", "cut")
  fit[kept] <- unclass(old)[kept]
  fit$versions <- NULL
  # A refit needs an autoencoder's widths, which only its weights held.
  widths <- vapply(old$stack[[1]][["weights"]], nrow, integer(1))
  fit$settings$hidden <- if (length(widths) > 0) utils::head(widths, length(widths) / 2)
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

# Format 2 had one set of features, and no support for its clusters; with_levels() adds that.
migrate_format_2 <- function(fit) {
  fit$evidence <- NULL
  fit$shape <- fit$data$shape %||% NA_integer_
  if (!is.null(fit$cluster)) {
    fit$cut$view$space <- "data"
    # Neighbours from stored coefficients had another scale. They still give the graph that was
    # cut, and a new cut finds its own.
    stale <- !is.null(stored_coefficients(fit$stack[[1]]))
    fit$cut$neighbours <- if (stale) fit$views[[1]]
    fit["views"] <- list(if (!stale) lapply(fit$views, c, space = "data"))
  }
  fit
}

# Format 3 had no plan, and kept each part of the preparation in a field of its own.
migrate_format_3 <- function(fit) {
  fit$data <- with_old_steps(fit$data)
  if (!is.null(fit[["local"]])) {
    fit$local$data <- with_old_steps(fit$local$data)
  }
  given <- names(Filter(Negate(is.null), fit$settings[c("lambda", "rho")]))
  fit$settings$fixed <- if (!is_reduced(fit$data)) given
  fit
}

with_old_steps <- function(old) {
  reduction <- old[["reduction"]]
  data <- old[!names(old) %in% c("reduction", "mixed", "blocks", "patterns")]
  if (!is.null(old[["mixed"]])) {
    data[c("schema", "numbers", "profile")] <- old$mixed[c("schema", "numbers", "profile")]
    data$steps <- list(mixed = c(old["recipe"], old$mixed[c("centre", "map")]))
  } else if (!is.null(old[["blocks"]])) {
    frames <- lapply(old$blocks, function(own) replace(own, "data", list(with_old_steps(own$data))))
    data$steps <- list(join = list(recipe = old$recipe, blocks = frames))
  } else if (!is.null(old[["patterns"]])) {
    data$steps <- list(patterns = c(reduction, old["patterns"]))
  } else {
    data$steps <- list(transform = old[intersect(c("recipe", "scattered", "measured"), names(old))])
    data$steps$reduce <- if (!is.null(reduction)) c(reduction, freedom = filling_freedom(reduction))
  }
  if (length(old[["batch"]]$stages) > 0) {
    data$steps$batch <- c(old$batch[c("stages", "unit")], old["scattered"])
    data$batch[c("stages", "unit")] <- NULL
  }
  data
}
