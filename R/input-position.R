# Where or when each sample was taken. `data$position` has a `table` of the coordinates, in their
# own classes, and of each sample's `.section`. It also has the `columns` that gave them, the user's
# `reach`, whether local patterns are averaged (`patterned`), and their `grid` if they are pixels.

#' Scenes, tissues and recordings
#'
#' With `position`, every clustering method first smooths the samples over their neighbours in
#' space or time. Clusters are then regions of a scene, layers of a tissue or regimes of a
#' recording. Regions far apart share a cluster if they are alike.
#'
#' | `position` | Example |
#' | --- | --- |
#' | times, as numbers or of any class | `position = when` |
#' | a matrix or data frame of two or three coordinates in one unit | `position = xy` |
#' | columns of `x`, of `data` or of a container's sample table | `position = c("x", "y")` |
#' | the coordinates of a `SpatialExperiment` or Seurat object | `position = "spatial"` |
#' | one of its reductions, or one Seurat image | `position = "slice1"` |
#'
#' [as_pixels()] and a terra `SpatRaster` bring their positions, unless `position = NA`. Names are
#' matched as for `batch`, and a column that gives a position is no feature. A missing position is
#' an error. Samples may share one. With `batch`, or with several images or `sample_id`s in an
#' object, neighbours lie within one section or recording, and all share the clusters. Batches are
#' aligned once more after the averaging.
#'
#' @section What is done:
#' The samples' PCA scores are projected on the directions that their neighbours predict. Layers
#' then average each sample with those of its neighbours that are like it, so that borders stay
#' sharp. Each layer looks twice as far as the one before. Layers are added for as long as they
#' remove more noise than they blur, or until they extend as far as `reach`. `print()` gives the
#' result. No gap that is wider than `reach` is crossed.
#'
#' Averaged noise looks clustered, so the evidence for clusters is measured after each sample has
#' got noise of its own again.
#'
#' One coordinate is taken as time. A sample is then also described by how much the scores change
#' over 1, 4 and 16 samples around it, which tells apart regimes that differ only in rhythm.
#' After the clustering, a hidden Markov model sets the ends of each run from the unsmoothed values.
#' It keeps a short run only if those stand clear of the noise. `predict()` does the same.
#'
#' If neighbours are no more alike than chance, the fit is the one without `position`, and a
#' `deeplrr_message_unmet` says so. The same holds if the regions are too thin to average, unless
#' you give `reach`.
#'
#' @section Results:
#' `plot(fit, "positions")` draws a map or a timeline, [cluster_segments()] lists the runs of a
#' recording, and [augment()][tidy.deeplrr] gives the labels as a raster or a matrix. The clusters,
#' their confidence and `features(fit, "scores")` come from the smoothed values. Markers,
#' outlier scores and `fitted()` describe the samples themselves.
#'
#' `predict(fit, newdata, position = )` labels a new section or recording, whose samples should be
#' spaced as the fitted ones were. Pixels bring their positions, and so do the fitted columns.
#'
#' @seealso `vignette("positions")`
#' @examples
#' # Three noisy bands of tissue.
#' set.seed(1)
#' xy <- expand.grid(x = 1:30, y = 1:30)
#' band <- ceiling(xy$y / 10)
#' x <- matrix(rnorm(3 * 20, sd = 0.4), 3)[band, ] + rnorm(900 * 20)
#' fit <- deeplrr(x, 3, position = xy)
#' table(labels(fit), band)
#' plot(fit, "positions")
#' @name deeplrr-position
NULL

position_axes <- function(table) ncol(table) - 1L

# As find_about(). What an object stores may come with `sections`.
find_position <- function(given, holder) {
  if (identical(given, NA)) {
    return(NULL)
  }
  if (is.null(given)) {
    return(if (is_pixels(holder)) list(values = holder$position, grid = holder$grid))
  }
  given <- without_posixlt(given)
  stored <- if (is.character(given)) stored_position(holder, given)
  if (!is.null(stored)) {
    return(c(stored, list(columns = given)))
  }
  find_about(if (is.matrix(given)) as_about_table(given) else given, holder, "position")
}

without_posixlt <- function(values) if (inherits(values, "POSIXlt")) as.POSIXct(values) else values

# NULL unless the `names` stand for coordinates that the object holds outside its sample table.
stored_position <- function(object, names) {
  if (inherits(object, "Seurat") && length(names) == 1) {
    return(seurat_position(object, names))
  }
  if (!inherits(object, "SingleCellExperiment")) {
    return(NULL)
  }
  # This is where a SpatialExperiment keeps its spatialCoords().
  stored <- SingleCellExperiment::int_colData(object)[["spatialCoords"]]
  values <- if (length(names) == 1 && names %in% SingleCellExperiment::reducedDimNames(object)) {
    SingleCellExperiment::reducedDim(object, names)
  } else if (all(names %in% colnames(stored))) {
    stored[, names, drop = FALSE]
  } else if (all(names %in% c("spatial", "spatialCoords"))) {
    stored
  }
  rownames(values) <- NULL
  if (!is.null(values)) list(values = values, sections = object[["sample_id"]])
}

seurat_position <- function(object, name) {
  if (name %in% SeuratObject::Reductions(object)) {
    return(list(values = SeuratObject::Embeddings(object[[name]])))
  }
  images <- SeuratObject::Images(object)
  images <- if (name %in% images || name != "spatial") intersect(name, images) else images
  parts <- lapply(images, function(image) {
    found <- SeuratObject::GetTissueCoordinates(object[[image]])
    cells <- found[["cell"]] %||% found[["cells"]] %||% rownames(found)
    # The outline of a cell has a row for each corner.
    sums <- rowsum(cbind(1, as.matrix(Filter(is.numeric, found)[1:2])), cells)
    sums[, -1, drop = FALSE] / sums[, 1]
  })
  if (length(parts) > 0) {
    values <- do.call(rbind, parts)
    sections <- stats::setNames(rep(images, vapply(parts, nrow, integer(1))), rownames(values))
    list(values = values, sections = sections)
  }
}

# A row for each of `x`. `batches` is their table, and `fitted` that of the fit for new samples.
position_table <- function(found, x, batches, fitted = NULL) {
  values <- found$values
  if (is.data.frame(values)) {
    values[] <- lapply(values, without_posixlt)
  }
  given <- about_variables(values, x, "position")
  count <- length(given$values)
  if (count > 3 || count != position_axes(fitted %||% cbind(0, diag(count)))) {
    wanted <- if (is.null(fitted)) "one to three" else paste("the fitted", position_axes(fitted))
    abort("argument", "`position` has ", counted(count, "coordinate"), ", and needs ", wanted, ".")
  }
  at <- match(names(fitted)[seq_len(count)], names(given$values))
  at <- if (length(at) == count && !anyNA(at)) at else seq_len(count)
  table <- list2DF(Map(function(values, label, axis) {
    unit <- time_unit(fitted[[axis]])
    check_coordinate(if (is.null(unit)) values else in_fitted_unit(values, unit, label), label, x)
  }, given$values[at], given$labels[at], seq_len(count)))
  sections <- if (!is.null(found[["sections"]])) about_variables(found$sections, x, "position")
  sections <- unname(c(sections$values, batches))
  table$.section <- if (length(sections) > 0) {
    interaction(sections, drop = TRUE, sep = ", ", lex.order = TRUE)
  } else {
    factor(character(nrow(table)))
  }
  table
}

check_coordinate <- function(values, label, x) {
  if (is.factor(values) || !is.numeric(unclass(values))) {
    abort("argument", label, " must hold numbers or times. Give sections or recordings as `batch`.")
  }
  unknown <- which(!is.finite(as_doubles(values)))
  if (length(unknown) > 0) {
    abort(
      "argument", label, " is NA or infinite for ", locate("row", unknown, rownames(x)),
      ". Remove those samples, or give their positions."
    )
  }
  without_integer64(values)
}

# The `study` with the position that was `found`, if any.
with_position <- function(study, found, holder) {
  study$position <- if (!is.null(found)) {
    list(
      table = position_table(found, study$x, study[["batch"]]$table), columns = found[["columns"]],
      patterned = is_ordered(study[["order"]]), grid = found[["grid"]]
    )
  }
  study$grid <- if (is_pixels(holder)) holder$grid
  study
}

with_reach <- function(study, reach) {
  if (is.null(study[["position"]])) {
    return(if (is.null(reach)) study else abort("argument", "`reach` needs a `position`."))
  }
  unit <- time_unit(study$position$table[[1]])
  if (inherits(reach, "difftime") && !is.null(unit)) {
    reach <- as.double(reach, units = "secs") / unname(unit)
  }
  study$position["reach"] <- list(check_positive(reach, "reach", optional = TRUE))
  study
}

# The table for the new samples `x`, or NULL if the fit needs none or nothing gives it.
new_position <- function(fit, given, newdata, x, batches) {
  fitted <- fit$data[["position"]]
  if (is.null(fitted) && !is.null(given)) {
    abort("argument", "`position` applies only to a fit that was given one.")
  }
  if (!uses_positions(fit)) {
    return(NULL)
  }
  columns <- fitted[["columns"]]
  held <- length(columns) > 0 && (
    all(columns %in% colnames(sample_table(newdata))) || !is.null(stored_position(newdata, columns))
  )
  found <- find_position(given %||% if (held) columns, newdata)
  if (!is.null(found)) {
    return(position_table(found, x, batches, fitted$table))
  }
  inform("no_position", "Without `position`, each new sample is labelled without its neighbours.")
  NULL
}

some_of_position <- function(position, rows) {
  if (!is.null(position)) {
    replace(position, c("table", "grid"), list(take_samples(position$table, rows), NULL))
  }
}

# With times, a vector or a time series object has a sample for each of them.
with_times_in_rows <- function(x) {
  bare <- is_numbers(x) && is.null(dim(x))
  if (!bare && (isS4(x) || !is_time_series(x))) {
    return(x)
  }
  matrix(as_doubles(x), NROW(x), dimnames = list(if (!is.object(x)) names(x), colnames(x)))
}
