# Variables about the samples, given as `batch` or as `covariates`: values, or the names of columns
# in the table or container that holds the samples. `arg` is the argument's name.

about_arguments <- c("batch", "covariates")

# The `values` of the argument, the `columns` that it named, and the columns of `holder` that are
# therefore no features (`spared`). NULL if it was not `given`.
find_about <- function(given, holder, arg) {
  if (is.null(given)) {
    return(NULL)
  }
  table <- sample_table(holder)
  named <- is.character(given) && length(given) > 0 && !is.null(table) &&
    (length(given) != nrow(table) || all(given %in% colnames(table)))
  # Text that is too short for the samples is reported as a wrong length, not as unknown columns.
  if (!named || anyDuplicated(given)) {
    return(c(list(values = given), repeated_columns(given, holder)))
  }
  lacking <- which(!given %in% colnames(table))
  if (length(lacking) > 0) {
    abort(
      "argument", ticked(arg), " names ", locate("column", lacking, given), ", which the data ",
      "lacks. Give a value for each of the ", nrow(table), " samples, or names among ",
      enumerate(ticked(colnames(table)), 10), "."
    )
  }
  given <- unname(given)
  list(values = as_about_table(table[, given, drop = FALSE]), columns = given, spared = given)
}

# The columns of a table that hold the `given` values, as in `batch = table$donor`, are `spared`. If
# each variable has one, those are its `columns`, as if they had been named.
repeated_columns <- function(given, holder) {
  variables <- if (is.data.frame(given)) given else if (is.atomic(given)) list(given)
  found <- lapply(variables, function(values) {
    if (is.data.frame(holder)) names(which(vapply(holder, identical, logical(1), values)))
  })
  spared <- unlist(found, use.names = FALSE)
  list(spared = spared, columns = if (all(lengths(found) == 1)) spared)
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

# A data frame cannot hold names that repeat, so they go beside it.
as_about_table <- function(table) {
  if (is.data.frame(table)) {
    return(as.data.frame(table, optional = TRUE))
  }
  samples <- rownames(table)
  rownames(table) <- NULL
  structure(as.data.frame(table, optional = !is.null(colnames(table))), samples = samples)
}

# What a fit keeps of what was `found`: a `table` with a column for each variable and a row for each
# of `x`, the `columns` that gave them, and the `units` of covariates that are times.
fitted_about <- function(found, arg, x) {
  given <- about_variables(found$values, x, arg)
  convert <- if (arg == "batch") batch_factor else covariate_numbers
  table <- list2DF(Map(convert, given$values, given$labels, list(x)))
  about <- list(table = table, columns = found[["columns"]])
  if (arg == "covariates") {
    # A code for missing values would set the slope. A few of them are bounded, as wild entries are.
    advice <- "Remove those samples, or fill in a typical value."
    Map(check_no_codes, lapply(table, cbind), given$labels, advice, most_wild)
    units <- Filter(length, lapply(given$values, time_unit))
    about$units <- if (length(units) > 0) units
  }
  about
}

# The `values` of each variable in the order of `x`, and their `labels` for messages.
about_variables <- function(given, x, arg) {
  if (inherits(given, "DataFrame") || is.matrix(given)) {
    given <- as_about_table(given)
  }
  several <- is.data.frame(given)
  if (several && ncol(given) == 0) {
    abort("argument", ticked(arg), " has no columns.")
  }
  samples <- if (several) attr(given, "samples") %||% attr(given, "row.names") else names(given)
  samples <- if (is.character(samples)) samples
  variables <- if (several) as.list(given) else stats::setNames(list(given), arg)
  names(variables) <- make.unique(replace(names(variables), !nzchar(names(variables)), arg))
  labels <- paste0(if (several) paste("Column", ticked(names(variables)), "of "), ticked(arg))
  list(values = Map(about_values, variables, labels, list(samples), list(x), arg), labels = labels)
}

about_values <- function(values, label, samples, x, arg) {
  if (!is.atomic(values) || NCOL(values) > 1 || is.complex(values)) {
    refuse_argument(values, arg, "a vector, a data frame of vectors, or names of columns")
  }
  values <- unname(values)[order_by_name(samples, rownames(x), arg) %||% TRUE]
  if (length(values) != nrow(x)) {
    abort(
      "argument", label, " has length ", length(values), ", but there are ", nrow(x), " samples.",
      if (is.character(values) && length(values) == 1) {
        " Give a value for each: only a table or a container has columns to name."
      }
    )
  }
  values
}

# The table of the fitted variables for the new samples `x`. NULL if nothing gives them.
new_about <- function(data, arg, given, newdata, x) {
  fitted <- data[[arg]]
  if (is.null(fitted)) {
    if (!is.null(given)) {
      abort("argument", ticked(arg), " applies only to a fit that was given one.")
    }
    return(NULL)
  }
  held <- colnames(sample_table(newdata))
  held <- held[pair_names(fitted[["columns"]], held, "The columns of `newdata`")]
  found <- find_about(given %||% if (length(held) > 0 && !anyNA(held)) held, newdata, arg)
  if (is.null(found)) {
    return(note_not_given(data, arg))
  }
  given <- about_variables(found$values, x, arg)
  at <- match_variables(fitted, names(given$values), arg)
  table <- list2DF(Map(function(name, values, label) {
    if (arg == "batch") {
      return(batch_factor(values, label, x, levels(fitted$table[[name]])))
    }
    covariate_numbers(values, label, x, fitted[["units"]][[name]])
  }, names(fitted$table), given$values[at], given$labels[at]))
  if (arg == "covariates") {
    check_covariate_ranges(table, fitted$table)
  }
  table
}

# The index of each fitted variable in the `given` names. A single variable needs no name if it came
# as a vector, or if it is a batch, whose levels identify it.
match_variables <- function(fitted, given, arg) {
  wanted <- fitted[["columns"]] %||% names(fitted$table)
  nameless <- arg == "batch" || any(c(wanted, given) %in% c(arg, "V1"))
  if (length(wanted) == 1 && length(given) == 1 && nameless) {
    return(1)
  }
  at <- find_fitted(wanted, given, paste("The columns of", ticked(arg)))
  at <- ifelse(is.na(at), match(names(fitted$table), given), at)
  if (anyNA(at)) {
    abort(
      "argument", ticked(arg), " must have the fitted variables, ", enumerate(ticked(wanted)),
      ", and has ", enumerate(ticked(given)), ". If they are the same, rename them."
    )
  }
  at
}

note_not_given <- function(data, arg) {
  if (arg == "covariates") {
    inform("no_covariates", "Without `covariates`, each new sample is taken to have their mean.")
  } else if (length(corrected_variables(data)) > 0) {
    inform(
      "no_batch", "Without `batch`, each new sample is corrected as the nearest fitted ones were."
    )
  }
  NULL
}
