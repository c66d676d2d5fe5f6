# A fit's results, put where Bioconductor and Seurat keep them.

takes_results <- function(x) inherits(x, c("SummarizedExperiment", "Seurat"))

augment_container <- function(fit, object, assay) {
  if (is.null(split_blocks(object, assay, "data"))) {
    check_string(assay, "assay", optional = TRUE)
  }
  rows <- match_samples(object, fit$data$x, any_will_do = !is.null(assay))
  changed <- other_samples(object, fit$data, rows)
  rows[changed$at] <- NA
  columns <- lapply(list(
    .cluster = cluster_factor(fit, fit$cluster), .confidence = fit$confidence,
    .outlier = predict(fit, type = "outlier")
  ), function(values) unname(values)[rows])
  scores <- predict(fit, type = "scores")[rows, , drop = FALSE]
  rownames(scores) <- colnames(object)
  unseen <- which(is.na(rows))
  if (length(changed$at) > 0) {
    inform(
      "other_samples", length(changed$at), " of the ", length(rows), " samples have the name or ",
      "position of a fitted one and other values, so they are predicted as new."
    )
    assay <- assay %||% changed$assay
  }
  if (length(unseen) > 0 && length(c(assay, changed$at)) > 0) {
    predicted <- predict_columns(fit, object, assay, scores = TRUE)
    # A Seurat assay may hold only some of the cells.
    at <- if (inherits(object, "Seurat")) match(colnames(object), predicted$samples)[unseen]
    at <- at %||% unseen
    columns <- Map(function(all, new) replace(all, unseen, new[at]), columns, predicted$columns)
    scores[unseen, ] <- predicted$scores[at, ]
  }
  if (anyNA(columns$.cluster[unseen])) {
    inform(
      "unfitted", sum(is.na(columns$.cluster[unseen])), " of the ", length(rows), " samples were ",
      "not fitted, and get NA. To predict them too, name an `assay` that holds them."
    )
  }
  columns <- with_classes(fit, columns)
  if (inherits(object, "Seurat")) {
    assays <- c(assay, fit$data[["assay"]], fit$data[["axes"]]$assay)
    store_in_seurat(object, columns, scores, assays)
  } else {
    store_in_experiment(object, columns, scores)
  }
}

# The fitted row of each of the object's samples, or NA.
match_samples <- function(object, x, any_will_do) {
  rows <- pair_names(colnames(object), rownames(x), "`data`")
  if (is.null(rows)) {
    if (ncol(object) == nrow(x) || any_will_do) {
      return(if (ncol(object) == nrow(x)) seq_len(nrow(x)) else rep(NA_integer_, ncol(object)))
    }
    abort(
      "input", "`data` has ", ncol(object), " samples and the fit has ", nrow(x),
      ". Both need sample names to be matched. To predict them as new ones, name their `assay`."
    )
  }
  if (all(is.na(rows)) && !any_will_do) {
    abort(
      "input", "`data` is matched by name, and none of its samples, such as ",
      ticked(colnames(object)[1]), ", was fitted.", near_miss(colnames(object), rownames(x)),
      " To predict them as new ones, name their `assay`."
    )
  }
  rows
}

# The samples `at` which the object has other values than their fitted `rows`, and the `assay` that
# to predict them from. Names decide if the object holds nothing to compare.
other_samples <- function(object, data, rows) {
  tables <- if (is_joined(data$x)) unclass(data$x)$tables else list(data$x)
  indices <- if (is_joined(data$x)) unclass(data$x)$indices else list(seq_len(nrow(data$x)))
  widest <- which.max(vapply(tables, ncol, integer(1)))
  fitted <- data[["assay"]]
  offered <- if (length(fitted) > 1) fitted[widest] else c(fitted, assay_choices(object))
  found <- list()
  for (assay in unique(as.list(offered))) {
    same <- same_in_assay(object, assay, tables[[widest]], indices[[widest]][rows])
    if (isTRUE(any(same)) || (!is.null(same) && length(found) == 0)) {
      found <- list(at = which(!same), assay = if (length(fitted) > 1) fitted else assay)
    }
    if (isTRUE(any(same))) break
  }
  found
}

# NULL stands for the default, which may have no name.
assay_choices <- function(object) {
  if (!inherits(object, "Seurat")) {
    names <- SummarizedExperiment::assayNames(object)
    return(c(list(NULL), as.list(names)))
  }
  assays <- union(SeuratObject::DefaultAssay(object), SeuratObject::Assays(object))
  unlist(lapply(assays, function(name) paste0(name, "/", layer_choices(object[[name]]))))
}

# For each of the object's samples, whether this assay holds its fitted row of `x`, or NA. NULL if
# the two cannot be compared, as when the fitted file has gone.
same_in_assay <- function(object, assay, x, rows) {
  tryCatch(deeplrr_error = function(e) NULL, {
    own <- suppressWarnings(as_samples(object, "data", identity, assay = assay, keep = TRUE))
    given <- suppressWarnings(as_source(own$x))
    columns <- pair_names(colnames(x), colnames(given), "The features") %||%
      if (ncol(x) == ncol(given)) seq_len(ncol(x))
    shared <- which(!is.na(columns))
    at <- pair_names(colnames(object), rownames(given), "`data`") %||% seq_along(rows)
    both <- which(!is.na(at) & !is.na(rows))
    compare <- function(samples) {
      are_same_samples(
        take_columns(read_rows(given, at[samples]), columns[shared]),
        take_columns(read_rows(x, rows[samples]), shared), flipped = !is.null(own[["axes"]])
      )
    }
    if (length(shared) > 1 && length(both) > 0) {
      replace(rep(NA, length(rows)), both, same_throughout(both, compare))
    }
  })
}

# All samples are read only if a few hundred of them disagree among themselves.
same_throughout <- function(samples, compare) {
  some <- compare(evenly(samples, 300))
  if (all(some) || !any(some)) some[1] else unlist(lapply(in_groups(samples, 5000), compare))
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
  holds <- function(column) identical(as.character(seurat_identities(column)), before)
  if (!any(vapply(Filter(is.atomic, object[[]]), holds, logical(1)))) {
    name <- utils::tail(make.unique(c(names(object[[]]), "old.ident")), 1)
    columns[[name]] <- unname(SeuratObject::Idents(object))
  }
  for (name in names(columns)) {
    object[[name]] <- stats::setNames(columns[[name]], cells)
  }
  SeuratObject::Idents(object) <- stats::setNames(seurat_identities(columns$.cluster), cells)
  assay <- intersect(sub("/.*", "", assays), SeuratObject::Assays(object))
  colnames(scores) <- paste0("deeplrr_", seq_len(ncol(scores)))
  if ("deeplrr" %in% SeuratObject::Reductions(object)) {
    object[["deeplrr"]] <- NULL
  }
  # Before version 5, a reduction must have every cell, and NA would stop RunUMAP().
  unlabelled <- is.na(columns$.cluster)
  scores[unlabelled, ] <- 0
  if (any(unlabelled)) {
    inform(
      "unfitted", sum(unlabelled), " cells have no cluster, and get the identity \"unfitted\"",
      if (!has_seurat_layers()) " and scores of 0", ". subset() them away before a map or a test."
    )
  }
  object[["deeplrr"]] <- SeuratObject::CreateDimReducObject(
    scores[!unlabelled | !has_seurat_layers(), , drop = FALSE],
    assay = c(assay, SeuratObject::DefaultAssay(object))[1], key = "deeplrr_", global = TRUE
  )
  object
}

# subset() loses the cells whose identity is NA.
seurat_identities <- function(clusters) {
  if (!is.factor(clusters) || !anyNA(clusters)) {
    return(clusters)
  }
  levels(clusters) <- union(levels(clusters), "unfitted")
  replace(clusters, is.na(clusters), "unfitted")
}
