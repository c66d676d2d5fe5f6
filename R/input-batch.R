# The batch of each sample: from the user's argument to a data frame of factors.

#' Samples from several batches
#'
#' With `batch`, every clustering method takes the differences between donors, runs or sites out of
#' the samples' coordinates before it clusters them. The data may be dense, sparse or on disk.
#'
#' | `batch` | Example |
#' | --- | --- |
#' | a factor, text or whole numbers, one for each sample | `batch = donor` |
#' | a data frame of such variables, nested or crossed | `batch = data.frame(donor, site)` |
#' | columns of `x`, of `data` or of a container's sample table | `batch = c("donor", "site")` |
#'
#' If both it and the samples have names, `batch` is matched by name. A column that gives the batch
#' is no feature. `NA` is an error, and so is a continuous number: [cut()] makes groups of one.
#' `preset = "paper"` takes no batches, and a corrected fit uses no local patterns
#' ([deeplrr-shape]).
#'
#' @section The correction:
#' Two samples of different batches that are among each other's nearest are taken to be of one kind
#' (Haghverdi et al. 2018). Each batch first moves as a whole by the mean difference of such pairs,
#' and then each sample by the pairs near it. A group that only one batch has moves with its batch,
#' and so stays apart. Several variables are corrected in turn, starting with the fewest batches.
#'
#' Moving batches that hold different classes onto one another would erase those classes. So batches
#' move only if they show the same groups or a similar
#' spread. `print()` says which variables were corrected. These are left as they are:
#'
#' | Batches that | Condition |
#' | --- | --- |
#' | mix already | `deeplrr_message_mixed_batches` |
#' | have fewer than five samples | `deeplrr_message_small_batch` |
#' | share no group with the others | `deeplrr_message_unlinked_batch` |
#' | all share no group, so that batch and class may be confounded | `deeplrr_warning_confounded` |
#'
#' The same warning comes if the clusters follow the batches after a correction. No method can tell
#' a batch's effect from a class that fills the batch. If such classes lie close and have a like
#' spread, they are merged without a warning, so compare with a fit without `batch`.
#'
#' @section Results:
#' * `features(fit, "scores")` and `plot(fit, "map")` are corrected.
#' * [fitted()][fitted.deeplrr] is corrected too, in the unit of `x`. The batches' effects are
#'   among the residuals.
#' * `summary(fit)$batches` and `plot(fit, "batches")` show how the batches mix in each cluster.
#' * [cluster_markers()] compares the clusters within each batch.
#'
#' @section New samples:
#' `predict(fit, newdata, batch = )` moves the samples of a fitted batch as their neighbours in it
#' were moved. A new batch is aligned to the fitted samples, which stay, so give all of its samples
#' in one call. If the fit took its batches from columns, `newdata` gives them from the same ones.
#' Without any batch, each sample is moved as the nearest fitted ones were, with a message.
#'
#' @references Haghverdi L, Lun ATL, Morgan MD, Marioni JC (2018). Batch effects in single-cell
#'   RNA-sequencing data are corrected by matching mutual nearest neighbors. \doi{10.1038/nbt.4091}
#' @seealso `vignette("studies")`, [feature_blocks()], [deeplrr-mixed].
#' @examples
#' # Every other flower is measured with a ruler that adds 2 cm.
#' ruler <- rep(c("good", "bad"), 75)
#' x <- iris[1:4] + 2 * (ruler == "bad")
#' fit <- deeplrr(x, k = 3, batch = ruler)
#' table(labels(fit), iris$Species)
#' summary(fit)$batches
#' predict(fit, x[c(1, 2, 51, 52), ], batch = ruler[c(1, 2, 51, 52)])
#' @name deeplrr-batch
NULL

# Names of columns in the container or table that holds the samples, or NULL if `batch` is values.
batch_columns <- function(batch, holder) {
  table <- sample_table(holder)
  named <- is.character(batch) && length(batch) > 0 && !is.null(table) &&
    (length(batch) != nrow(table) || all(batch %in% colnames(table)))
  # Text that is too short for the samples is reported as a wrong length, not as unknown columns.
  if (named && !anyDuplicated(batch)) unname(batch)
}

# The columns of a table that hold the same values as `batch`, as in `batch = table$donor`.
repeated_batches <- function(batch, holder) {
  variables <- if (is.data.frame(batch)) batch else if (is.atomic(batch)) list(batch)
  if (is.null(batch) || !is.data.frame(holder)) {
    return(NULL)
  }
  names(Filter(function(column) {
    any(vapply(variables, identical, logical(1), column))
  }, as.list(holder)))
}

# What an object says about its samples, with a row for each.
sample_table <- function(holder) {
  load_class(holder, "x")
  if (inherits(holder, "Seurat")) {
    holder[[]]
  } else if (inherits(holder, "SummarizedExperiment")) {
    SummarizedExperiment::colData(holder)
  } else if (inherits(holder, "ExpressionSet")) {
    Biobase::pData(holder)
  } else if (inherits(holder, names(list_assays))) {
    holder[["samples"]] %||% holder[["targets"]]
  } else if (is.data.frame(holder) || (is.matrix(holder) && !is.null(colnames(holder)))) {
    holder
  }
}

take_batch_columns <- function(columns, holder) {
  table <- sample_table(holder)
  lacking <- which(!columns %in% colnames(table))
  if (length(lacking) > 0) {
    abort(
      "argument", "`batch` names ", locate("column", lacking, columns), ", which the data lacks. ",
      "Give a value for each of the ", nrow(table), " samples, or names among ",
      enumerate(ticked(colnames(table)), 10), "."
    )
  }
  as_batch_table(table[, columns, drop = FALSE])
}

# A data frame cannot hold names that repeat, so they go beside it.
as_batch_table <- function(table) {
  if (is.data.frame(table)) {
    return(as.data.frame(table, optional = TRUE))
  }
  samples <- rownames(table)
  rownames(table) <- NULL
  structure(as.data.frame(table, optional = !is.null(colnames(table))), samples = samples)
}

batch_samples <- function(batch) {
  if (!is.data.frame(batch)) {
    return(names(batch))
  }
  attr(batch, "samples") %||% if (has_row_names(batch)) rownames(batch)
}

# A factor for each variable, with a value for each row of `x`. `fitting` is FALSE for new samples,
# of which each may be a batch of its own.
check_batch <- function(batch, x, fitting = TRUE) {
  if (inherits(batch, "DataFrame") || is.matrix(batch)) {
    batch <- as_batch_table(batch)
  }
  several <- is.data.frame(batch)
  if (several && ncol(batch) == 0) {
    abort("argument", "`batch` has no columns.")
  }
  samples <- batch_samples(batch)
  variables <- if (several) as.list(batch) else list(batch = batch)
  labels <- if (several) paste("Column", ticked(names(variables)), "of `batch`") else "`batch`"
  factors <- Map(batch_factor, variables, labels, MoreArgs = list(samples, x, fitting))
  as.data.frame(factors, optional = TRUE)
}

has_row_names <- function(table) is.character(attr(table, "row.names"))

batch_factor <- function(values, label, samples, x, fitting) {
  if (!is.atomic(values) || length(dim(values)) > 1 || is.complex(values)) {
    refuse_argument(values, "batch", "a vector, a data frame of vectors, or names of columns")
  }
  values <- unname(values)[order_by_name(samples, rownames(x), "batch") %||% TRUE]
  if (length(values) != nrow(x)) {
    abort(
      "argument", label, " has length ", length(values), ", but there are ", nrow(x), " samples.",
      if (is.character(values) && length(values) == 1) {
        " Give a value for each: only a table or a container has columns to name."
      }
    )
  }
  text <- as.character(values)
  unknown <- which(is.na(values) | is.na(text) | !nzchar(text))
  if (length(unknown) > 0) {
    abort(
      "argument", label, " is NA or empty for ", locate("sample", unknown, rownames(x)),
      ". Remove those samples, or give them a batch of their own."
    )
  }
  check_discrete(values, label, fitting)
  values <- if (is.character(values)) as_utf8(values) else without_integer64(values)
  distinct <- sort(unique(values))
  factor(match(values, distinct), seq_along(distinct), identity_keys(distinct))
}

check_discrete <- function(values, label, fitting) {
  count <- length(unique(values))
  crowded <- all(fitting, count > 2, count > length(values) / 2)
  numbers <- if (is.numeric(values)) without_integer64(values)
  # Whole numbers such as ages take many values, with few samples each.
  spread <- all(fitting, count > 20, length(values) < 10 * count)
  if (!is.null(numbers) && any(numbers != round(numbers), crowded, spread)) {
    abort(
      "argument", label, " looks like a continuous number, with ", count, " values. A batch is a ",
      "group: use cut() to make groups of it, or factor() if each value is one."
    )
  }
  if (fitting && count > 2 && count == length(values)) {
    abort("argument", label, " differs for every sample, so it names samples and not batches.")
  }
}

# The batches of new samples `x`, with the fitted variables. NULL if nothing says what they are.
new_batch <- function(data, batch, newdata, x) {
  fitted <- data$batch
  columns <- if (!is.null(batch)) {
    batch_columns(batch, newdata)
  } else if (all(fitted$columns %in% colnames(sample_table(newdata)))) {
    fitted$columns
  }
  if (!is.null(columns)) {
    batch <- take_batch_columns(columns, newdata)
  }
  if (is.null(batch)) {
    if (length(corrected_variables(data)) > 0) {
      inform(
        "no_batch", "Without `batch`, each new sample is corrected as the nearest fitted ones were."
      )
    }
    return(NULL)
  }
  table <- check_batch(batch, x, fitting = FALSE)
  wanted <- names(fitted$table)
  if (length(wanted) == 1 && ncol(table) == 1) {
    names(table) <- wanted
  }
  if (!all(wanted %in% names(table))) {
    abort("argument", "`batch` must have the fitted variables, ", enumerate(ticked(wanted)), ".")
  }
  as.data.frame(Map(with_fitted_levels, table[wanted], fitted$table), optional = TRUE)
}

with_fitted_levels <- function(batch, fitted) {
  at <- match(levels(batch), identity_keys(levels(fitted)))
  `levels<-`(batch, ifelse(is.na(at), levels(batch), levels(fitted)[at]))
}
