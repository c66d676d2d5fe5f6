#' @importFrom generics tidy
#' @export
generics::tidy

#' @importFrom generics glance
#' @export
generics::glance

#' @importFrom generics augment
#' @export
generics::augment

#' A fit as data frames
#'
#' For drawing your own plots, or collecting many fits. [layers()] gives a row per layer.
#'
#' @section Bioconductor and Seurat objects:
#' `augment(fit, object)` returns the object, with `.cluster`, `.confidence` and `.outlier` among
#' its samples' data. Samples are matched by name. Those that were not fitted, such as the cells
#' outside a sketch, get `NA` unless you give `assay`; their Seurat identity is `"unfitted"`. Values
#' are compared too: a cell of another run that has a fitted cell's barcode is predicted as new.
#'
#' | Class | The clusters are also | [features(fit, "scores")][features] go to |
#' | --- | --- | --- |
#' | `Seurat` | `Idents()` | the reduction `"deeplrr"` |
#' | `SingleCellExperiment` | `colLabels()`, unless it has others | `reducedDim(, "deeplrr")` |
#' | `SummarizedExperiment` | | the matrix `.scores` in `colData()` |
#'
#' Seurat identities that no column holds are first saved as `old.ident`, or as `old.ident.1` and so
#' on if that name is taken.
#'
#' @section Scenes:
#' For a fit of [pixels][as_pixels], `augment(fit, scene)` and `augment(fit, newdata = scene)` give
#' only the labels: as a `SpatRaster` of one layer for a raster, and as a matrix for a cube.
#'
#' @param x A fit from [deeplrr()] or another method of this package. `tidy()` also takes a grid
#'   from [tune_deeplrr()].
#' @param data A data frame or matrix about the fitted samples, to which the columns are added, or
#'   `NULL` for the new columns alone. If its rows and the samples both have names, they are
#'   matched by name, and it may hold only some of them. Otherwise it has a row per sample, in the
#'   fitted order. It may also be a Bioconductor or Seurat object, or a scene; see below.
#' @param newdata New samples, as for [predict()][predict.deeplrr], or `NULL`.
#' @param assay A string, or `NULL`. For `newdata`, it is as in [predict()][predict.deeplrr]. For an
#'   object as `data`, it is the assay from which samples that were not fitted are predicted.
#' @param row.names Row names for the result, or `NULL` for the samples' names.
#' @param optional Ignored.
#' @param object A fit.
#' @param ... Must be empty, except that `as.data.frame()` and `nobs()` ignore it.
#' @return A data frame, except that `nobs()` gives the number of samples, and `augment()` returns a
#'   Bioconductor or Seurat object that was given as `data`.
#'
#' * `tidy()`: a row per cluster, with `cluster`, `size`, mean `confidence`, `stability`, `support`
#'   and `typical`. For a grid, its results.
#'   * `cluster` is a factor. Here and below, its levels are the clusters' numbers, or their
#'     names after [name_clusters()]. `as.integer()` always gives the numbers. For a fit with
#'     `known`, each table also has the classes' names, as the factor `class` or `.class`.
#'   * `typical` is the row of the sample that is on average most like the others in its cluster.
#'   * `stability` is the mean Jaccard index, from 0 to 1, of the cluster's best match in the
#'     partitions that the views offered to the vote. Below about 0.5, the cluster depends on
#'     how one looks at the data. Whether other samples would give it, [cluster_stability()] says.
#'   * `support`, from 0 to 1, is the evidence for a gap between the cluster and its nearest; see
#'     [deeplrr-trust]. A cluster of fewer than four samples cannot be tested, and gets 0.
#' * `glance()`: one row, with `method`, `preset`, `nobs`, `features`, `k`, `layers`, the `layer`
#'   that was cut, `converged`, the `eigengap` as in [tune_deeplrr()], and mean `confidence`.
#' * `augment()`: a row per sample, with the factor `.cluster`, `.confidence` and `.outlier`, as
#'   from [predict()][predict.deeplrr]. Fitted samples also get the coordinates `.x` and `.y` of
#'   `plot(fit, "embedding")`, before it spreads coinciding points. The columns are added to
#'   `newdata` if it is a data frame or matrix.
#' * `as.data.frame()`: a row per sample, with the factor `cluster` and `confidence`.
#' @examples
#' fit <- deeplrr(optdigits$x[1:300, ], k = 10)
#' tidy(fit)
#' glance(fit)
#' head(augment(fit, data.frame(digit = optdigits$labels[1:300])))
#' @export
tidy.deeplrr <- function(x, ...) {
  check_dots(...)
  fit <- check_clusters(x, "tidy()", "x")
  table <- data.frame(
    cluster = cluster_factor(fit, seq_len(fit$k)),
    size = tabulate(fit$cluster, fit$k),
    confidence = as.vector(tapply(fit$confidence, fit$cluster, mean)),
    with_trust(fit)$cut[cluster_measures],
    typical = field_of(score_centres(fit), "typical")
  )
  table$class <- class_column(fit, seq_len(fit$k))
  table
}

#' @rdname tidy.deeplrr
#' @export
tidy.deeplrr_grid <- function(x, ...) {
  check_dots(...)
  x$results
}

#' @rdname tidy.deeplrr
#' @export
glance.deeplrr <- function(x, ...) {
  check_dots(...)
  fit <- check_fit(x, "x")
  data.frame(
    method = fit$method, preset = fit$preset, nobs = nrow(fit$data$x), features = ncol(fit$data$x),
    k = fit[["k"]] %||% NA_integer_, layers = length(fit$stack), layer = fit$layer,
    converged = all(layers(fit)$converged), eigengap = fit$cut[["eigengap"]] %||% NA_real_,
    confidence = mean(fit$confidence %||% NA_real_)
  )
}

#' @rdname tidy.deeplrr
#' @export
augment.deeplrr <- function(x, data = NULL, ..., newdata = NULL, assay = NULL) {
  check_dots(...)
  fit <- check_clusters(x, "augment()", "x")
  load_class(data, "data")
  if (!is.null(newdata)) {
    if (!is.null(data)) {
      abort("argument", "Give `data` for the fitted samples or `newdata` for others, not both.")
    }
    return(augment_new(fit, newdata, assay))
  }
  if (is_scene(data, fit)) {
    return(augment_scene(fit, data))
  }
  if (takes_results(data)) {
    return(augment_container(fit, data, assay))
  }
  if (!is.null(assay)) {
    abort("argument", "`assay` applies only to a Bioconductor or Seurat object.")
  }
  rows <- seq_along(fit$cluster)
  if (is.data.frame(data) || is.matrix(data)) {
    rows <- match_rows(data, fit$data$x)
  } else if (!is.null(data)) {
    refuse_argument(data, "data", paste(
      "a data frame or matrix of", length(rows), "rows, or a SummarizedExperiment or Seurat object"
    ))
  }
  plane <- embedding_plane(fit)
  add_columns(data %||% empty_table(fit$cluster), with_classes(fit, list(
    .cluster = cluster_factor(fit, fit$cluster[rows]), .confidence = fit$confidence[rows],
    .x = plane[rows, 1], .y = plane[rows, 2], .outlier = predict(fit, type = "outlier")[rows]
  )))
}

augment_new <- function(fit, newdata, assay) {
  if (is_scene(newdata, fit)) {
    return(scene_labels(fit, newdata, predict(fit, newdata)))
  }
  predicted <- predict_columns(fit, newdata, assay)
  count <- length(predicted$columns$.cluster)
  is_table <- (is.data.frame(newdata) || is.matrix(newdata)) && !isS4(newdata) &&
    nrow(newdata) == count
  empty <- empty_table(stats::setNames(predicted$columns$.cluster, predicted$samples))
  add_columns(if (is_table) newdata else empty, with_classes(fit, predicted$columns))
}

# The names of new `samples`, their `columns`, and their `scores` if asked, from one pass.
predict_columns <- function(fit, newdata, assay, scores = FALSE) {
  x <- study_newdata(fit, newdata, "labels", assay)
  with_engine(new_engine(), function(engine) {
    found <- embed_new(fit, x, engine)
    prediction <- vote_clusters(fit, x, found, engine)
    list(
      samples = rownames(x), scores = if (scores) new_scores(fit, x, found, engine),
      columns = list(
        .cluster = cluster_factor(fit, prediction$labels), .confidence = prediction$confidence,
        .outlier = outlier_scores(fit, found, engine)
      )
    )
  })
}

with_classes <- function(fit, columns) {
  columns$.class <- class_column(fit, as.integer(columns$.cluster))
  columns
}

empty_table <- function(labels) matrix(0, length(labels), 0, dimnames = list(names(labels), NULL))

add_columns <- function(table, columns) {
  if (is.matrix(table)) {
    table <- as.data.frame(table)
  }
  table[names(columns)] <- lapply(columns, unname)
  table
}

# The dots are not checked, because data.frame() passes arguments of its own.
#' @rdname tidy.deeplrr
#' @export
as.data.frame.deeplrr <- function(x, row.names = NULL, optional = FALSE, ...) { # nolint
  fit <- check_clusters(x, "as.data.frame()", "x")
  table <- add_columns(
    empty_table(fit$cluster),
    list(cluster = cluster_factor(fit, fit$cluster), confidence = fit$confidence)
  )
  table$class <- class_column(fit, fit$cluster)
  if (!is.null(row.names)) {
    if (length(row.names) != nrow(table) || anyNA(row.names) || anyDuplicated(row.names)) {
      refuse_argument(row.names, "row.names", paste(nrow(table), "distinct names"))
    }
    rownames(table) <- row.names
  }
  table
}

#' @rdname tidy.deeplrr
#' @importFrom stats nobs
#' @export
nobs.deeplrr <- function(object, ...) nrow(check_fit(object, "object")$data$x)
