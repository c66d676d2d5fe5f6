# Several blocks of features for the same samples, and the source that reads them as one matrix.

#' Several kinds of features for the same samples
#'
#' Bundles blocks such as RNA and protein, or several descriptors of one image, for [deeplrr()],
#' the other clustering methods and [predict()][predict.deeplrr]. Unlike `cbind()`, this lets each
#' block be prepared for its own kind, and keeps a wide block from drowning a narrow one.
#'
#' Each block is prepared and reduced on its own (see [deeplrr-prepare]), and stays sparse or on
#' disk if it is. Its 30 leading components are scaled to the same variance as the others', and
#' then weighted by how much closer its samples lie to their neighbours than in Gaussian noise. A
#' block of noise thus gets almost no weight. One with few distinct rows, such as a factor, is
#' weighted by how much of another block it explains. [summary()][summary.deeplrr] shows the
#' weights. `prepare` may be one name for all blocks, or a named vector such as
#' `c(protein = "standardise")`, and `shape` a named list.
#'
#' If all blocks have row names, rows are matched by name, and the fit has every sample of any
#' block, in the order in which they first appear. A column of identifiers, such as `id`, serves as
#' the row names. `B.1` matches `B-1`, as [make.names()] has it, and `b-1` is refused. Without
#' names, rows are matched by position. A sample lacks a block if it has no row there, or one that
#' is all `NA`, or no counts. It then borrows that block from a sample that is like it in the other
#' blocks, and there is a message.
#'
#' Results have the blocks' columns side by side, with names such as `"rna.CD4"`.
#' [cluster_markers()] has the column `block`. A container gives blocks through `assay`, as in
#' `assay = c("RNA", "ADT")`; for a `SingleCellExperiment` these may be alternative experiments.
#'
#' @param ... The blocks, each with samples in rows: matrices, sparse matrices, data frames, or
#'   other forms in [deeplrr-input]. Or one list of them. Blocks without a name are called
#'   `block1`, `block2` and so on.
#' @return A list of class `deeplrr_blocks`. `blocks[rows, ]` takes samples from each block.
#' @seealso `vignette("studies")`, [deeplrr-batch], [deeplrr-mixed].
#' @examples
#' flowers <- feature_blocks(sepal = iris[1:2], petal = iris[3:4])
#' fit <- deeplrr(flowers, k = 3)
#' summary(fit)$blocks
#' predict(fit, flowers[c(1, 51, 101), ])
#' @export
feature_blocks <- function(...) {
  blocks <- list(...)
  only <- if (length(blocks) == 1 && is.null(names(blocks))) blocks[[1]]
  if (is_plain_list(only) && !inherits(only, c(names(list_assays), "simple_triplet_matrix"))) {
    blocks <- unclass(only)
  }
  if (length(blocks) == 0) {
    abort("argument", "feature_blocks() needs at least one block.")
  }
  given <- names(blocks) %||% character(length(blocks))
  names(blocks) <- ifelse(nzchar(given), given, paste0("block", seq_along(blocks)))
  if (anyDuplicated(names(blocks))) {
    repeated <- names(blocks)[duplicated(names(blocks))]
    abort("argument", "Blocks need distinct names, and ", ticked(repeated[1]), " repeats.")
  }
  Map(check_block, blocks, names(blocks))
  structure(named_by_identifiers(blocks), class = "deeplrr_blocks")
}

check_block <- function(block, name) {
  load_class(block, name)
  listed <- is_listing(block) && length(block) > 0
  if (length(dim(block)) < 2 && !is_container(block) && !listed) {
    refuse_argument(block, name, "a matrix or data frame with samples in rows, or series")
  }
}

# A block as a table or a list that `[` takes samples from, whichever packages are loaded.
block_by_sample <- function(block) {
  plain <- from_foreign_sparse(block, "x")
  if (inherits(block, "TermDocumentMatrix")) Matrix::t(plain) else plain
}

is_feature_blocks <- function(x) inherits(x, "deeplrr_blocks")

#' @export
print.deeplrr_blocks <- function(x, ...) {
  sizes <- vapply(lapply(x, block_by_sample), function(block) {
    if (is_listing(block)) paste("a list of", length(block)) else show_shape(dim(block))
  }, "")
  writeLines(c("Blocks of features:", paste0("  ", format(names(x)), "  ", sizes)))
  invisible(x)
}

#' @export
`[.deeplrr_blocks` <- function(x, i, j) {
  if (nargs() < 3) {
    return(feature_blocks(unclass(x)[i]))
  }
  if (!missing(j)) {
    abort("argument", "Blocks have different columns. Take samples alone, as in blocks[1:10, ].")
  }
  if (missing(i)) {
    return(x)
  }
  x <- lapply(x, block_by_sample)
  has_rows <- function(one) !is_container(one) && !is_time_series(one) && length(dim(one)) < 3
  if (!all(vapply(x, has_rows, logical(1)))) {
    abort(
      "argument", "Samples can be taken only from blocks that are matrices or data frames, or ",
      "lists of series."
    )
  }
  matched <- match_blocks(lapply(x, sample_rows))
  rows <- stats::setNames(seq_along(matched$indices[[1]]), matched$samples)[i]
  if (anyNA(rows)) {
    abort("argument", "The blocks lack some of these samples.")
  }
  feature_blocks(Map(function(block, at) {
    own <- at[rows][!is.na(at[rows])]
    if (is_listing(block)) block[own] else block[own, , drop = FALSE]
  }, x, matched$indices))
}

# For each block, its `x` and its `assay`. NULL if `x` is one block.
split_blocks <- function(x, assay, arg) {
  load_class(x, arg)
  if (is_feature_blocks(x)) {
    check_data_and_assay(x, arg, NULL, assay[1])
    return(lapply(unclass(x), function(block) list(x = block)))
  }
  if (!is.character(assay) || length(assay) < 2 || !is_container(x)) {
    return(NULL)
  }
  if (anyNA(assay) || anyDuplicated(assay)) {
    refuse_argument(assay, "assay", "distinct names of assays")
  }
  lapply(stats::setNames(assay, assay), function(name) list(x = x, assay = name))
}

check_block_arguments <- function(names, input) {
  among <- paste("named among", enumerate(ticked(names), 10))
  shape <- input[["shape"]]
  if (!is.list(shape)) {
    check_data_shape(shape)
  } else if (is.null(names(shape)) || !all(names(shape) %in% names)) {
    refuse_argument(shape, "shape", paste("a list of shapes", among))
  }
  given <- input[["prepare"]] %||% "auto"
  by_name <- !is.null(names(given))
  if (!is.character(given) || !all(names(given) %in% names) || (!by_name && length(given) != 1)) {
    refuse_argument(given, "prepare", paste("one string, or strings", among))
  }
}

# Says in each condition which block it is about.
in_block <- function(name, code) {
  about <- function(condition) {
    condition$message <- paste0("In block ", ticked(name), ": ", condition$message)
    condition
  }
  withCallingHandlers(
    code,
    deeplrr_error = function(e) stop(about(e)),
    deeplrr_warning = function(w) {
      warning(about(w))
      invokeRestart("muffleWarning")
    },
    deeplrr_message = function(m) {
      message(about(m))
      invokeRestart("muffleMessage")
    }
  )
}

# A source of the blocks side by side. `indices` are those of match_blocks().
joined_source <- function(tables, indices, samples) {
  columns <- unlist(Map(function(table, name) {
    paste0(name, ".", colnames(table) %||% seq_len(ncol(table)))
  }, tables, names(tables)), use.names = FALSE)
  size <- c(length(indices[[1]]), length(columns))
  new_source(size, list(samples, columns), tables = tables, indices = indices)
}

is_joined <- function(x) is_source(x) && !is.null(x[["tables"]])

# A block that a sample lacks is NA.
read_joined <- function(source, rows) {
  bind_columns(Map(function(table, indices) {
    at <- indices[rows]
    if (all(is.na(at))) {
      return(matrix(NA_real_, length(at), ncol(table)))
    }
    block <- read_rows(table, at[!is.na(at)])
    dimnames(block) <- list(NULL, NULL)
    if (!anyNA(at)) {
      return(block)
    }
    rbind(block, NA_real_)[replace(cumsum(!is.na(at)), is.na(at), nrow(block) + 1), , drop = FALSE]
  }, source$tables, source$indices))
}

bind_columns <- function(blocks) {
  if (any(vapply(blocks, is_sparse, logical(1)))) {
    blocks <- lapply(blocks, as_sparse)
  }
  Reduce(cbind, unname(blocks))
}

# Calls `read(x, name)` on each of the `blocks` from split_blocks(), for a list with the table `x`.
# Returns the source `x` that joins those tables, and the rest of each list in `blocks`. A row that
# is all NA is not read, since its sample lacks that block.
join_blocks <- function(blocks, read) {
  parts <- Map(function(block, name) {
    x <- block$x
    gapped <- (is.data.frame(x) || is.matrix(x) || is_sparse(x)) && anyNA(x)
    seen <- if (gapped) which(Matrix::rowSums(is.na(x)) < ncol(x))
    whole <- length(seen) %in% c(0, nrow(x))
    own <- in_block(name, read(if (whole) x else x[seen, , drop = FALSE], name))
    list(own = own, rows = sample_rows(if (whole) own$x else x), seen = if (!whole) seen)
  }, blocks, names(blocks))
  matched <- match_blocks(lapply(parts, `[[`, "rows"))
  indices <- Map(function(at, part) {
    if (is.null(part$seen)) at else match(at, part$seen)
  }, matched$indices, parts)
  list(
    x = joined_source(lapply(parts, function(part) part$own$x), indices, matched$samples),
    blocks = lapply(parts, function(part) part$own[names(part$own) != "x"])
  )
}

as_new_blocks <- function(fit, newdata, type, assay) {
  wanted <- names(fit$data$x$tables)
  if (is_container(newdata)) {
    assay <- assay %||% fit$data[["assay"]]
  }
  blocks <- split_blocks(newdata, assay, "newdata")
  if (is_container(newdata) && length(blocks) == length(wanted) && !any(assay %in% wanted)) {
    names(blocks) <- wanted
  }
  if (is.null(blocks) || !all(names(blocks) %in% wanted)) {
    abort(
      "input", "`newdata` must be feature_blocks() with the fitted blocks, ",
      enumerate(ticked(wanted), 10), ", or some of them.",
      if (!is.null(blocks)) paste0(" It has ", enumerate(ticked(names(blocks)), 10), ".")
    )
  }
  x <- join_blocks(blocks, function(x, name) {
    data <- block_data(fit$data, name)
    list(x = new_table(list(data = data, shape = data[["order"]]), x, type, blocks[[name]]$assay))
  })$x
  for (name in setdiff(wanted, names(blocks))) {
    fitted <- fit$data$x$tables[[name]]
    x$tables[[name]] <- matrix(0, 0, ncol(fitted), dimnames = list(NULL, colnames(fitted)))
    x$indices[[name]] <- rep(NA_integer_, nrow(x))
  }
  joined_source(x$tables[wanted], x$indices[wanted], rownames(x))
}
