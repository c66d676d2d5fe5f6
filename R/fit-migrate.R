# Fits of earlier formats. Each migration takes a fit of its format to the next one.

migrations <- function() {
  list(migrate_format_1, migrate_format_2, migrate_format_3, migrate_format_4)
}

# Formats 1 to 4 had other names for these fields.
new_names <- c(
  codes = "pcs", scattered = "count_like", freedom = "dof", places = "indices",
  doubt_left = "uncertainty_left"
)

# Renames them before any migration runs. It enters only the package's own lists, since a user's
# block or column may have such a name too.
with_new_names <- function(part) {
  names <- names(part)
  old <- names %in% names(new_names)
  names(part)[old] <- new_names[names[old]]
  for (name in names[vapply(unclass(part), is.list, TRUE)]) {
    if (name %in% c("data", "local", "as_new", "fit") || is_source(part[[name]])) {
      part[[name]] <- with_new_names(part[[name]])
    } else if (name %in% c("stack", "steps", "edits", "blocks")) {
      part[[name]] <- lapply(part[[name]], with_new_names)
    }
  }
  part
}

# Format 1 had no preparation, no reduction and no levels, and kept one layer's neighbours.
migrate_format_1 <- function(old) {
  data <- c(old$data, list(recipe = list(name = "none"), count_like = FALSE))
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
    transform <- old[intersect(c("recipe", "count_like", "measured"), names(old))]
    data$steps <- list(transform = transform)
    data$steps$reduce <- if (!is.null(reduction)) c(reduction, dof = filling_dof(reduction))
  }
  if (length(old[["batch"]]$stages) > 0) {
    data$steps$batch <- c(old$batch[c("stages", "unit")], old["count_like"])
    data$batch[c("stages", "unit")] <- NULL
  }
  data
}

# Format 4 summed other views into one graph, and kept columns for the several graphs of formats 1
# and 2. Of its views, only the coding ones serve a new cut.
migrate_format_4 <- function(fit) {
  if (is.null(fit$cut[["graph"]])) {
    return(fit)
  }
  cut <- fit$cut
  near <- cut[["neighbours"]] %||%
    Find(function(view) view_key(view) == view_key(cut$view), fit$views)
  cut$edges <- saved_edges(near, cut$graph, unedited(fit)$k)
  cut$graphs$features <- cut$graphs[["features"]] %||% "data"
  cut[c("graph", "neighbours", "proposal")] <- NULL
  fit$cut <- cut
  fit["views"] <- list(Filter(function(view) view$kind == "coding", fit$views))
  fit
}

# The graph that affinity() gives. Formats 1 and 2 cut one of three kinds, whose weights follow the
# squared cosines.
saved_edges <- function(near, kind, k) {
  if (kind == "ranked") {
    return(view_graphs(list(near), k)[[1]]$broad)
  }
  count <- c(sparse = 6, steep = Inf, angular = max(3, round(1.4 * sqrt(ncol(near$index) / k))))
  ranks <- seq_len(min(count[[kind]], nrow(near$index)))
  squares <- pmin(pmax(cpp_unpack(near$strength[ranks, , drop = FALSE]), 0), 1)^2
  weights <- switch(kind,
    sparse = squares,
    steep = squares^4,
    angular = (squares / (1 - squares + stats::median(1 - squares[1, ]) + 1e-6))^2
  )
  list(index = near$index[ranks, , drop = FALSE], strength = cpp_pack(weights))
}
