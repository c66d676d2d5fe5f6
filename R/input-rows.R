# Which fitted sample each row of a user's table describes.

match_rows <- function(table, x) {
  own_names <- if (is.data.frame(table)) .row_names_info(table) > 0 else !is.null(rownames(table))
  # Rows without names go by their numbers, which a data frame keeps when it is sorted.
  given <- rownames(table) %||% seq_len(nrow(table))
  fitted <- rownames(x) %||% seq_len(nrow(x))
  by_name <- if (anyDuplicated(fitted)) rep(NA, nrow(table)) else match(given, fitted)
  if (own_names && !is.null(rownames(x)) && !all(is.na(by_name))) {
    if (anyNA(by_name)) {
      abort(
        "input", "`data` is matched by row name, and the fit has no sample for its ",
        locate("row", which(is.na(by_name)), given), ". Give new samples as `newdata`."
      )
    }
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
  shared <- utils::head(intersect(colnames(table), colnames(x)), 10)
  column <- function(name) if (is.data.frame(table)) table[[name]] else table[, name]
  shared <- Filter(function(name) is_numbers(column(name)) && is.null(dim(column(name))), shared)
  given <- lapply(shared, function(name) as_doubles(column(name)))
  fitted <- lapply(shared, function(name) as.double(x[, name]))
  agrees <- function(rows) length(shared) > 0 && identical(given, lapply(fitted, `[`, rows))
  if (agrees(seq_len(nrow(x)))) {
    return(seq_len(nrow(x)))
  }
  if (!is.null(by_number) && agrees(by_number)) {
    return(by_number)
  }
  if (length(shared) > 0 && identical(lapply(given, sort), lapply(fitted, sort))) {
    abort(
      "input", "`data` has the fitted rows in another order, and no row names to match them by. ",
      "Sort it after augment(), or give it as `newdata`."
    )
  }
  if (all(!is.null(by_number), own_names)) {
    warn(
      "row_order", "The row numbers of `data` show that it was sorted, and the fitted samples ",
      "have no names. Rows were matched by position."
    )
  }
  seq_len(nrow(x))
}
