# Which fitted sample each row of a user's table describes.

match_rows <- function(table, x) {
  own_names <- if (is.data.frame(table)) .row_names_info(table) > 0 else !is.null(rownames(table))
  # Rows without names go by their numbers, which a data frame keeps when it is sorted.
  given <- rownames(table) %||% seq_len(nrow(table))
  fitted <- rownames(x) %||% seq_len(nrow(x))
  by_name <- if (anyDuplicated(fitted)) NA else pair_names(given, fitted, "`data`", reuse = TRUE)
  if (own_names && !is.null(rownames(x)) && !all(is.na(by_name))) {
    if (anyNA(by_name)) {
      abort(
        "input", "`data` is matched by row name, and the fit has no sample for its ",
        locate("row", which(is.na(by_name)), given), ".", near_miss(given, fitted),
        " Give new samples as `newdata`."
      )
    }
    check_same_rows(table, x, by_name)
    return(by_name)
  }
  if (nrow(table) != nrow(x)) {
    refuse_argument(table, "data", paste("a data frame or matrix of", nrow(x), "rows"))
  }
  match_unnamed_rows(table, x, if (!anyNA(by_name) && is.unsorted(by_name)) by_name, own_names)
}

# Position decides, unless the columns that the table shares with the fit say otherwise.
# `by_number` is the other order that the row numbers suggest, if any.
match_unnamed_rows <- function(table, x, by_number, own_names) {
  shared <- shared_columns(table, x)
  given <- shared$given
  fitted <- shared$fitted
  agrees <- function(rows) length(given) > 0 && identical(given, lapply(fitted, `[`, rows))
  if (agrees(seq_len(nrow(x)))) {
    return(seq_len(nrow(x)))
  }
  if (!is.null(by_number) && agrees(by_number)) {
    return(by_number)
  }
  if (length(given) > 0 && identical(lapply(given, sort), lapply(fitted, sort))) {
    abort(
      "input", "`data` has the fitted rows in another order, and no row names to match them by. ",
      "Sort it after augment(), or give it as `newdata`."
    )
  }
  if (all(!is.null(by_number), own_names)) {
    refuse_data(
      "The row numbers of `data` show that it was sorted, and the fitted samples have no names. ",
      "Sort it after augment(). If it is in the fitted order, set rownames(data) <- NULL."
    )
  }
  check_same_rows(table, x, seq_len(nrow(x)))
  seq_len(nrow(x))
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

# The table may hold the fitted samples in another unit, or normalised anew. Each column then keeps
# its order, or each sample is still most like its own fitted row.
check_same_rows <- function(table, x, rows) {
  shared <- shared_columns(table, x, 200)
  at <- evenly(seq_along(rows), 500)
  if (length(shared$given) == 0 || length(at) < 5) {
    return(invisible())
  }
  given <- lapply(shared$given, `[`, at)
  fitted <- lapply(shared$fitted, `[`, rows[at])
  follows <- stats::median(unlist(Map(rank_agreement, given, fitted)), na.rm = TRUE)
  same <- are_same_samples(do.call(cbind, given), do.call(cbind, fitted))
  if (isTRUE(follows < 0.95) && mean(same, na.rm = TRUE) <= 0.5) {
    refuse_data(
      "The rows of `data` have other values than the fitted samples that they would be matched ",
      "with. To place them as new samples, use augment(fit, newdata = )."
    )
  }
}

rank_agreement <- function(one, other) {
  seen <- !is.na(one) & !is.na(other)
  varies <- length(unique(one[seen])) > 1 && length(unique(other[seen])) > 1
  if (varies) stats::cor(one[seen], other[seen], method = "spearman") else NA_real_
}
