# The same fit anew, of some of its samples.

# The fit that the call of `fit` would give for these `rows` of its data. The kind of preparation
# and the shape stay, and all that the steps learnt is learnt again. `known` is for these rows.
refit_rows <- function(fit, rows, k = NULL, known = NULL, engine = quiet_engine()) {
  data <- fit$data
  prepare <- if (is_joined(data$x)) vapply(data$recipe$parts, `[[`, "", "name") else fit$prepare
  request <- new_request(fit$method, k, fit$settings, list(prepare = prepare, known = known))
  data$order <- fit$shape
  unchecked(fit_study(some_of_study(data, rows), request, engine))
}

# What a fit adds to the study that it was given.
learnt_fields <- c(
  "rows", "node", "directions", "count_like", "totals", "profile", "numbers", "measured", "plan",
  "steps", "recipe", "pcs", "scales", "outside", "solved", "others", "nearest", "empty"
)

# What read_study() gave for this fit's `data`.
study_of <- function(data) {
  study <- data[!names(data) %in% learnt_fields]
  if (is_joined(data[["x"]])) {
    study$blocks <- lapply(block_frames(data), function(frame) study_of(frame$data))
  }
  study
}

some_of_study <- function(data, rows) {
  study <- study_of(data)
  study$x <- without_empty_columns(some_of_source(data$x, rows))
  if (is_joined(data$x)) {
    held <- vapply(study$x$tables, nrow, integer(1)) > 0
    study$x <- joined_source(study$x$tables[held], study$x$indices[held], rownames(study$x))
    study$blocks <- study$blocks[held]
  }
  for (name in intersect(c("batch", "covariates"), names(data))) {
    study[[name]]$table <- droplevels(take_samples(data[[name]]$table, rows))
  }
  study$position <- some_of_position(data[["position"]], rows)
  layout <- data[["series"]]$layout
  if (!is.null(layout)) {
    gaps <- cbind(match(layout$gaps[, 1], rows), layout$gaps[, 2])
    study$series$layout$gaps <- gaps[!is.na(gaps[, 1]), , drop = FALSE]
    study$series$layout$lengths <- layout$lengths[rows]
  }
  study
}

# A column that was never observed in these rows says nothing about them, and neither does 0. New
# samples lack it too; see with_cluster_gaps().
without_empty_columns <- function(x) {
  if (is_joined(x)) {
    x$tables <- lapply(x$tables, without_empty_columns)
  } else if (!is_source(x) && length(empty_columns(x)) > 0) {
    x[, empty_columns(x)] <- 0
  }
  x
}

# Distinct `rows` of a matrix or a source, or of new samples from study_newdata(). Data on disk
# stays there.
some_of_source <- function(x, rows) {
  some <- if (is_joined(x)) {
    at <- lapply(x$indices, `[`, rows)
    kept <- lapply(at, sort)
    joined_source(Map(some_of_source, x$tables, kept), Map(match, at, kept), rownames(x)[rows])
  } else if (has_absent(x)) {
    with_absent(some_of_source(unclass(x)$matrix, rows), unclass(x)$absent, colnames(x))
  } else {
    as_source((if (is_source(x)) open_source(x) else x)[rows, , drop = FALSE])
  }
  if (is_source(x) && !is.null(unclass(x)[["stamps"]])) {
    some[c("fingerprints", "stamps")] <- list(x$fingerprints[rows], x$stamps)
  }
  about <- attr(x, "about")
  attr(some, "about") <- if (!is.null(about)) lapply(about, take_samples, rows)
  some
}
