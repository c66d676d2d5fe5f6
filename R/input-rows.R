# Which fitted sample each row of a user's table describes.

# By row name if both have names. Otherwise by position, or by the row numbers that a sorted data
# frame keeps, whichever the values confirm.
match_rows <- function(table, x) {
  named <- !is.null(names(sample_rows(table)))
  given <- rownames(table) %||% seq_len(nrow(table))
  fitted <- rownames(x) %||% seq_len(nrow(x))
  by_name <- if (anyDuplicated(fitted)) NA else pair_names(given, fitted, "`data`", reuse = TRUE)
  if (named && !is.null(rownames(x)) && !all(is.na(by_name))) {
    if (anyNA(by_name)) {
      abort(
        "input", "`data` is matched by row name, and the fit has no sample for its ",
        locate("row", which(is.na(by_name)), given), ".", near_miss(given, fitted),
        " Give new samples as `newdata`."
      )
    }
    return(check_same_rows(table, x, by_name))
  }
  if (nrow(table) != nrow(x)) {
    refuse_argument(table, "data", paste("a data frame or matrix of", nrow(x), "rows"))
  }
  match_unnamed_rows(table, x, if (!anyNA(by_name) && is.unsorted(by_name)) by_name, named)
}

# `by_number` is the other order that the row numbers suggest, if any.
match_unnamed_rows <- function(table, x, by_number, named) {
  shared <- shared_columns(table, x)
  if (length(shared$given) > 0) {
    for (rows in list(seq_len(nrow(x)), by_number)) {
      if (identical(shared$given, lapply(shared$fitted, `[`, rows))) return(rows)
    }
    if (identical(lapply(shared$given, sort), lapply(shared$fitted, sort))) {
      abort(
        "input", "`data` has the fitted rows in another order, and no row names to match them by. ",
        "Sort it after augment(), or give it as `newdata`."
      )
    }
  }
  if (named && !is.null(by_number)) {
    refuse_data(
      "The row numbers of `data` show that it was sorted, and the fitted samples have no names. ",
      "Sort it after augment(). If it is in the fitted order, set rownames(data) <- NULL."
    )
  }
  check_same_rows(table, x, seq_len(nrow(x)))
}

# A few columns of numbers that both have, as lists of the `given` and the `fitted` values.
shared_columns <- function(table, x, most = 10) {
  indices <- if (!is_source(x)) match(colnames(x), colnames(table), incomparables = c("", NA))
  if (!is_source(x) && is.null(c(colnames(x), colnames(table))) && ncol(x) == ncol(table)) {
    indices <- seq_len(ncol(x))
  }
  shared <- Filter(function(j) {
    is_numbers(table_column(table, indices[j])) && is.null(dim(table_column(table, indices[j])))
  }, evenly(which(!is.na(indices)), most))
  list(
    given = lapply(indices[shared], function(j) as_doubles(table_column(table, j))),
    fitted = lapply(shared, column_values, block = x)
  )
}

# Returns the `rows` of `x`, unless the table holds other samples. It may hold the fitted ones in
# another unit, so that each column keeps its order, or normalised anew; see are_same_samples().
check_same_rows <- function(table, x, rows) {
  shared <- shared_columns(table, x, 200)
  at <- evenly(seq_along(rows), 500)
  if (length(shared$given) == 0 || length(at) < 5) {
    return(rows)
  }
  given <- lapply(shared$given, `[`, at)
  fitted <- lapply(shared$fitted, `[`, rows[at])
  # A constant column gives NA, with a warning.
  follows <- suppressWarnings(mapply(stats::cor, given, fitted, "na.or.complete", "spearman"))
  same <- are_same_samples(do.call(cbind, given), do.call(cbind, fitted))
  if (isTRUE(stats::median(follows, na.rm = TRUE) < 0.95) && mean(same, na.rm = TRUE) <= 0.5) {
    refuse_data(
      "The rows of `data` have other values than the fitted samples that they would be matched ",
      "with. To label them as new samples, use augment(fit, newdata = )."
    )
  }
  rows
}
