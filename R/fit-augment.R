# A fit's results, put where Bioconductor and Seurat keep them.

takes_results <- function(x) inherits(x, c("SummarizedExperiment", "Seurat"))

augment_container <- function(fit, object, assay) {
  rows <- match_samples(object, fit$data$x, any_will_do = !is.null(assay))
  columns <- lapply(list(
    .cluster = cluster_factor(fit, fit$cluster), .confidence = fit$confidence,
    .outlier = predict(fit, type = "outlier")
  ), function(values) unname(values)[rows])
  scores <- predict(fit, type = "scores")[rows, , drop = FALSE]
  rownames(scores) <- colnames(object)
  unseen <- which(is.na(rows))
  if (length(unseen) > 0 && !is.null(assay)) {
    placed <- place_new(fit, object, assay, scores = TRUE)
    # A Seurat assay may hold only some of the cells.
    at <- if (inherits(object, "Seurat")) match(colnames(object), placed$samples)[unseen]
    at <- at %||% unseen
    columns <- Map(function(all, new) replace(all, unseen, new[at]), columns, placed$columns)
    scores[unseen, ] <- placed$scores[at, ]
  }
  if (anyNA(columns$.cluster)) {
    inform(
      "unfitted", sum(is.na(columns$.cluster)), " of the ", length(rows), " samples were not ",
      "fitted, and get NA. To place them too, name an `assay` that holds them."
    )
  }
  if (inherits(object, "Seurat")) {
    store_in_seurat(object, columns, scores, c(assay, fit$data[["assay"]]))
  } else {
    store_in_experiment(object, columns, scores)
  }
}

# The fitted row of each of the object's samples, or NA.
match_samples <- function(object, x, any_will_do) {
  given <- colnames(object)
  if (is.null(given) || is.null(rownames(x)) || identical(given, rownames(x))) {
    if (ncol(object) != nrow(x)) {
      abort(
        "input", "`data` has ", ncol(object), " samples and the fit has ", nrow(x),
        ". Both need sample names to be matched."
      )
    }
    return(seq_len(nrow(x)))
  }
  repeated <- c(given[duplicated(given)], rownames(x)[duplicated(rownames(x))])
  if (length(repeated) > 0) {
    abort("input", "`data` cannot be matched by name, since ", ticked(repeated[1]), " repeats.")
  }
  rows <- match(given, rownames(x))
  if (all(is.na(rows)) && !any_will_do) {
    abort(
      "input", "`data` is matched by name, and none of its samples, such as ", ticked(given[1]),
      ", was fitted. To place them as new ones, name their `assay`."
    )
  }
  rows
}

store_in_experiment <- function(object, columns, scores) {
  table <- SummarizedExperiment::colData(object)
  if (inherits(object, "SingleCellExperiment")) {
    # colLabels() is the column `label`, which may hold the user's own annotation.
    if (is.null(table[["label"]]) || identical(table[["label"]], table[[".cluster"]])) {
      columns$label <- columns$.cluster
    }
    SingleCellExperiment::reducedDim(object, "deeplrr") <- scores
  } else {
    columns$.scores <- scores
  }
  for (name in names(columns)) {
    object[[name]] <- columns[[name]]
  }
  object
}

# The reduction belongs to the first of the `assays` that the object has.
store_in_seurat <- function(object, columns, scores, assays) {
  cells <- colnames(object)
  before <- as.character(SeuratObject::Idents(object))
  if (!any(vapply(object[[]], function(column) identical(as.character(column), before), TRUE))) {
    columns$old.ident <- unname(SeuratObject::Idents(object))
  }
  for (name in names(columns)) {
    object[[name]] <- stats::setNames(columns[[name]], cells)
  }
  SeuratObject::Idents(object) <- stats::setNames(columns$.cluster, cells)
  assay <- intersect(sub("/.*", "", assays), SeuratObject::Assays(object))
  colnames(scores) <- paste0("deeplrr_", seq_len(ncol(scores)))
  if ("deeplrr" %in% SeuratObject::Reductions(object)) {
    object[["deeplrr"]] <- NULL
  }
  # Before version 5, a reduction must have every cell.
  kept <- !is.na(columns$.cluster) | !has_seurat_layers()
  object[["deeplrr"]] <- SeuratObject::CreateDimReducObject(
    scores[kept, , drop = FALSE],
    assay = c(assay, SeuratObject::DefaultAssay(object))[1], key = "deeplrr_", global = TRUE
  )
  object
}
