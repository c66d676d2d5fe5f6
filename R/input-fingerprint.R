# Equal names do not prove equal things. Barcodes recur from run to run, every object has a "pca",
# and a file can be rewritten. So the values are compared too.

# A number for each row, from its survey, that almost any change to the row changes.
row_fingerprints <- function(survey) survey$length * (2 + survey$key)

same_fingerprints <- function(one, other) abs(one - other) <= 1e-9 * abs(one)

block_fingerprints <- function(block) {
  row_fingerprints(survey_block(block, NULL, seq_len(ncol(block)), quiet_engine())$rows)
}

# Data on disk remembers its rows, and the `stamps` of the files that held them.
with_fingerprint <- function(x, survey) {
  stamps <- if (is_source(x) && !is.null(x[["matrix"]])) file_stamps(x)
  if (length(stamps) > 0) {
    x[c("fingerprints", "stamps")] <- list(row_fingerprints(survey), stamps)
  }
  x
}

file_stamps <- function(source) {
  paths <- source_files(source$matrix)
  about <- file.info(c(paths, list.files(paths, full.names = TRUE)), extra_cols = FALSE)
  stats::setNames(paste(about$size, sprintf("%.6f", as.double(about$mtime))), rownames(about))
}

# The fingerprints that blocks must be checked against, or NULL if the files are untouched. A file
# that was copied or added to may well hold the same rows.
rechecked_fingerprints <- function(x) {
  stamps <- if (is_source(x)) x[["stamps"]]
  if (!is.null(stamps) && !identical(stamps, file_stamps(x))) x$fingerprints
}

read_checked_block <- function(source, rows, fingerprints) {
  if (is.null(fingerprints)) {
    return(read_block(source, rows))
  }
  open_source(source)
  block <- tryCatch(read_block(source, rows), error = identity)
  failed <- inherits(block, "error")
  if (failed || !isTRUE(all(same_fingerprints(fingerprints, block_fingerprints(block))))) {
    abort(
      "file", "The file ", quoted(names(source$stamps)[1]), " has changed since the fit, ",
      "and no longer holds the fitted values. Fit it again, or give its rows to predict().",
      if (failed) paste(" Reading it gave:", conditionMessage(block))
    )
  }
  block
}

# The first `loadings` of a Seurat reduction, which tell it from another of the same name, and the
# `assay` that it is of.
reduction_axes <- function(reduction) {
  loadings <- SeuratObject::Loadings(reduction, projected = FALSE)
  list(
    loadings = loadings[, seq_len(min(ncol(loadings), 2)), drop = FALSE],
    assay = SeuratObject::DefaultAssay(reduction)
  )
}

# Whether the rows that two matrices share by name are equal. NA if they share none.
share_values <- function(one, other) {
  shared <- evenly(intersect(rownames(one), rownames(other)), 500)
  columns <- seq_len(min(ncol(one), ncol(other), 2))
  if (length(shared) == 0) {
    return(NA)
  }
  parts <- lapply(list(one, other), function(x) unname(x[shared, columns]))
  isTRUE(all.equal(parts[[1]], parts[[2]], tolerance = 1e-5))
}

# `new` is from as_samples(), and `fitted` is a fit's data. Without loadings, shared cells decide.
# A reduction of another name is taken to be one that the user has projected.
check_same_axes <- function(new, fitted) {
  if (is.null(new[["axes"]]) || is.null(fitted[["axes"]])) {
    return(invisible())
  }
  same <- if (length(new$axes$loadings) > 0 && length(fitted$axes$loadings) > 0) {
    isTRUE(share_values(new$axes$loadings, fitted$axes$loadings))
  } else {
    !identical(new[["assay"]], fitted[["assay"]]) || share_values(new$x, fitted$x)
  }
  advice <- paste(
    "Project the new cells on the fitted reduction, as Seurat::MapQuery() does, or fit the counts."
  )
  if (is.na(same)) {
    refuse_data(
      "The reduction of `newdata` shares no loadings or cells with the fitted one, so its axes ",
      "may differ. ", advice
    )
  } else if (!same) {
    abort(
      "input", "The reduction of `newdata` was computed apart from the fitted one, so its axes ",
      "differ. ", advice
    )
  }
}

# Whether each row of `given` is the sample that the same row of `fitted` is. Both are blocks with
# the same columns. A sample that was normalised anew is still most like its own fitted row, and so
# is one from a new run of a reduction, whose axes may have `flipped`.
are_same_samples <- function(given, fitted, flipped = FALSE) {
  equal <- same_fingerprints(block_fingerprints(fitted), block_fingerprints(given))
  if (mean(equal) > 0.5 || nrow(given) < 5) {
    return(equal)
  }
  rows <- evenly(seq_len(nrow(given)), 100)
  columns <- evenly(which(column_spreads(fitted[rows, , drop = FALSE])$sd > 0), 1000)
  ranks <- lapply(list(given, fitted), function(block) {
    values <- as_dense(take_columns(block[rows, , drop = FALSE], columns))
    apply(values, 2, rank, na.last = FALSE) - (length(rows) + 1) / 2
  })
  if (flipped) {
    ranks[[1]] <- ranks[[1]] * rep(sign(colSums(ranks[[1]] * ranks[[2]])), each = length(rows))
  }
  ranks <- lapply(ranks, function(values) centred_to_unit_length(t(values)))
  nearest <- max.col(multiply(ranks[[1]], ranks[[2]], flip_left = TRUE), "first")
  equal | (length(columns) > 0 && mean(nearest == seq_along(rows)) > 0.6)
}
