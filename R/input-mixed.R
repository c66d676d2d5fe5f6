# Tables with factors, text or logical columns: which columns to use, and how each becomes numbers.

#' Tables with factors, text or logical columns
#'
#' Every clustering method takes a data frame that holds more than numbers, directly or through a
#' formula. A message says which columns were used, and how, and `fit$prepare` is `"mixed"`.
#' `prepare = "mixed"` treats a table of numbers alone in the same way.
#'
#' | Column | Counts as |
#' | --- | --- |
#' | numbers | its standardised value |
#' | a factor or text | an indicator for each level |
#' | an ordered factor | its standardised rank |
#' | logical | one indicator |
#'
#' At first a factor weighs as much as a number: two different levels lie as far apart as two random
#' values of a standardised column. `NA` and empty text count as the column's mean, and so favour no
#' cluster. Of an unordered factor with over 50 levels, only the commonest 50 count. Levels that
#' differ only in their case or in spaces are one level, with a message; genotypes such as `"Aa"`
#' and `"aa"` stay apart.
#'
#' The levels of any one factor would make perfect clusters. To find groups that several columns
#' agree on instead, each column is weighted by its canonical correlations with the others, so one
#' that is independent of all else gets no weight. The table's weaker principal components are then
#' shrunk or dropped. Equal rows share a cluster.
#'
#' A table of under 100 columns that has a factor as columns of 0 and 1 beside its measurements is
#' mixed too. Logical columns count as plain 0 and 1 if the table has nothing else, or if it has 100
#' columns or more and no text. `preset = "paper"` and `shape` do not apply to a mixed table.
#'
#' @section Columns that are left out:
#' The message `deeplrr_message_left_out` names these:
#'
#' * dates, and text that reads as dates;
#' * free text, and beside numbers, text that is the same in every row;
#' * identifiers: text that differs in most rows, or has a name like `id`;
#' * labels: a factor or text with a name like `class`, `label`, `group` or `Species`.
#'
#' Labels under another name cannot be told from a feature, so read the message. To use a column
#' that was left out, name it in a formula: `~ . + group`. `~ . - group` drops it without a message.
#' Columns of numbers are checked as in [deeplrr-checks]. Numbers that were read as text, as with
#' decimal commas, are refused.
#'
#' @section Results:
#' [fitted()][fitted.deeplrr], [features()] and [cluster_markers()] have a column for each level,
#' such as `"sex=female"`, whose values are shares. [predict()][predict.deeplrr] finds the fitted
#' columns by name. It takes a level that the fit has not seen as missing, and names it in the
#' message `deeplrr_message_unseen_level`.
#'
#' @seealso `vignette("studies")`, [feature_blocks()], [deeplrr-batch].
#' @examples
#' cars <- transform(mtcars, cyl = ordered(cyl), vs = vs == 1, am = c("auto", "manual")[am + 1])
#' fit <- deeplrr(~ mpg + wt + cyl + vs + am, data = cars, k = 3)
#' cluster_markers(fit, n = 2)
#' predict(fit, cars[1:3, ])
#' @name deeplrr-mixed
NULL

# Numbers beside a logical column or two are mixed, unless they are so many that they need a
# preparation of their own, or the user has said how to take them.
is_mixed_table <- function(table, choice) {
  if (!is.data.frame(table) || any(dim(table) == 0, has_series_column(table))) {
    return(FALSE)
  }
  if (choice == "mixed" || !all(holds_numbers(table))) {
    return(TRUE)
  }
  narrow <- if (choice == "auto" && ncol(table) < 100) table
  logical <- vapply(narrow, function(column) is.logical(column) && !all(is.na(column)), logical(1))
  any(logical) && !all(logical)
}

# Whether a narrow table of measurements also has a factor as indicators: columns of two values, of
# which some never mark the same row, although chance would have them do so.
has_indicators <- function(table) {
  if (ncol(table) >= 100 || nrow(table) < 20) {
    return(FALSE)
  }
  some <- as_plain(table[evenly(seq_len(nrow(table)), 500), , drop = FALSE])
  if (!is.numeric(some) || is.object(some)) {
    return(FALSE)
  }
  spreads <- robust_spreads(some + 0)
  marked <- about_means(some[, spreads$step > 0, drop = FALSE]) > 0
  by_chance <- outer(colSums(marked), colMeans(marked))
  sum(spreads$sd > 0 & spreads$step == 0) >= 2 && any(crossprod(marked) == 0 & by_chance >= 5)
}

# The columns less their `centre`, with 0 for a missing value.
about_means <- function(values, centre = colMeans(values, na.rm = TRUE)) {
  centred <- values - rep(centre, each = nrow(values))
  replace(centred, is.na(centred), 0)
}

# The cross products of such columns are their correlations, and 0 for a constant one.
centred_to_unit_length <- function(values) {
  values <- about_means(values)
  values / rep(pmax(sqrt(colSums(values^2)), 1e-300), each = nrow(values))
}

is_time_column <- function(column) inherits(column, c("Date", "POSIXt", "difftime"))

# The table without the columns that are no features. Those that a formula has `named` stay.
usable_columns <- function(table, named) {
  table <- spread_matrices(table)
  numbers <- holds_numbers(table)
  check_column_types(table[!numbers], named)
  reasons <- rep(NA_character_, ncol(table))
  reasons[!numbers] <- unlist(Map(unusable_reason, table[!numbers], names(table)[!numbers]))
  # A unit or a site that never changes must not make a table of measurements mixed.
  if (any(vapply(table, is.numeric, logical(1)))) {
    text <- which(!numbers & is.na(reasons))
    reasons[text[vapply(table[text], function(own) length(unique(own)) == 1, NA)]] <- "constant"
  }
  # A table of genes often names them in a column.
  for (j in which(reasons == "identifiers")) {
    sides <- list(as.character(table[[j]]), names(table))
    check_orientation(stats::setNames(sides, c(names(table)[j], "")), paste0("x[-", j, "]"))
  }
  if (any(numbers) && is_checking()) {
    reasons[numbers] <- unusable_numbers(table_to_matrix(table[numbers], "x"), TRUE, !all(numbers))
  }
  table[setdiff(seq_along(table), note_left_out(reasons, names(table), named))]
}

# A plain data frame whose columns are vectors with distinct names.
spread_matrices <- function(table) {
  table <- as.data.frame(table)
  if (any(vapply(table, function(column) length(dim(column)) == 2, logical(1)))) {
    table <- do.call(data.frame, c(table, list(check.names = FALSE, row.names = own_rows(table))))
  }
  names(table) <- make.unique(replace(names(table), names(table) %in% c("", NA), "X"))
  table
}

own_rows <- function(table) if (.row_names_info(table) > 0) rownames(table)

# Numbers that were read as text would each become a level.
check_column_types <- function(table, named) {
  known <- vapply(table, function(column) is_text_column(column) || is_time_column(column), TRUE)
  chosen <- names(table) %in% named & vapply(table, is.factor, logical(1))
  misread <- vapply(table, is_misread, logical(1)) & !is_id_name(names(table))
  wrong <- which(!known | (misread & !chosen))
  if (length(wrong) > 0) {
    refuse_text(table, wrong, "x")
  }
}

# Why a column of text or times is no feature, or NA.
unusable_reason <- function(column, name) {
  if (!is_text_column(column)) {
    return(if (inherits(column, "difftime")) NA_character_ else "dates")
  }
  text <- stats::na.omit(level_text(column))
  distinct <- unique(text)
  some <- as_ascii(evenly(distinct, 500))
  date <- "^(\\d{4}[-/.]\\d{1,2}[-/.]\\d{1,2}|\\d{1,2}[-/. ]\\w{1,9}[-/. ]\\d{2,4})([ T]|$)"
  many <- !is.ordered(column) && length(distinct) > max(2, length(text) / 2)
  names(which(c(
    empty = length(text) == 0,
    dates = mean(grepl(date, some)) > 0.8,
    "free text" = mean(lengths(strsplit(some, " +"))) >= 4 && (many || length(distinct) > 50),
    identifiers = many || is_id_name(name),
    labels = grepl(class_column_names, column_words(name), perl = TRUE)
  )))[1]
}

# read.csv() leaves a missing word empty.
level_text <- function(column) {
  text <- if (is.factor(column)) identity_keys(levels(column))[column] else identity_keys(column)
  replace(text, !nzchar(text), NA)
}

# Each further level has under 2% of the rows, which is too little to move any cluster.
most_levels <- 50L

# For each column, its `kind`, the `unit` of times, its `levels`, and the `rare` ones of many.
table_schema <- function(table) {
  Map(function(column, name) {
    if (is.numeric(column)) {
      return(list(kind = "number"))
    }
    if (!is_text_column(column)) {
      about <- list(kind = if (is.logical(column)) "logical" else "number")
      about$unit <- time_unit(column)
      return(about)
    }
    text <- level_text(column)
    seen <- unique(text)
    levels <- if (is.factor(column)) level_text(levels(column)) else sort(seen, method = "radix")
    levels <- intersect(levels, seen[!is.na(seen)])
    if (length(levels) == 0) {
      return(list(kind = "number"))
    }
    levels <- without_respellings(levels, text, name)
    about <- list(kind = if (is.ordered(column)) "ordered" else "factor", levels = levels)
    if (length(levels) > most_levels) {
      about$rare <- order(-tabulate(match_levels(text, levels)))[-seq_len(most_levels)]
    }
    about
  }, table, names(table))
}

# Of `levels` that differ only in their case or in spaces, the commonest in `text` stands for all.
without_respellings <- function(levels, text, name) {
  common <- levels[order(-tabulate(match(text, levels), length(levels)))]
  keys <- level_keys(common)
  others <- which(duplicated(keys))
  if (length(others) == 0 || !is_checking()) {
    return(levels)
  }
  first <- common[match(keys[others], keys)]
  inform(
    "spelling", "In column ", ticked(name), ", took ",
    enumerate(paste(quoted(common[others]), "as", quoted(first))), "."
  )
  setdiff(levels, common[others])
}

# The `table` has the columns of the `schema`, in order. A number or a logical value keeps its
# column, and each level gets one of 0 and 1. With rare levels the result is sparse.
encode_table <- function(table, schema, arg) {
  columns <- unname(as.list(table))
  # Plain numbers need no work, and a table of genes has tens of thousands.
  plain <- lengths(schema) == 1 & cpp_plain_columns(columns)
  others <- Map(encode_column, columns[!plain], schema[!plain], names(schema)[!plain], arg)
  numbers <- matrix(as.double(unlist(columns[plain])), nrow(table))
  colnames(numbers) <- names(schema)[plain]
  parts <- c(list(numbers), others)
  x <- if (any(vapply(parts, is_sparse, TRUE))) bind_columns(parts) else do.call(cbind, parts)
  owners <- c(which(plain), rep(which(!plain), column_counts(schema[!plain])))
  `rownames<-`(x[, order(owners), drop = FALSE], own_rows(table))
}

encode_column <- function(column, about, name, arg) {
  label <- paste0("Column ", ticked(name), " of `", arg, "`")
  if (is.null(about$levels)) {
    if (is_text_column(column) && all(is.na(level_text(column)))) {
      column <- rep(NA, length(column))
    }
    if (!is_numbers(column) && !is_time_column(column) && is.null(about[["unit"]])) {
      abort(
        "input", label, " must hold ", if (about$kind == "logical") "logical values" else "numbers",
        ", as in the fitted data."
      )
    }
    return(matrix(in_fitted_unit(column, about[["unit"]], label), dimnames = list(NULL, name)))
  }
  indices <- match_levels(column, about$levels)
  unseen <- setdiff(level_text(column[is.na(indices)]), NA)
  if (length(unseen) > 0) {
    inform(
      "unseen_level", label, " has ", enumerate(quoted(unseen)), ", which the fitted data did ",
      "not. Such a level is taken as missing.", near_miss(unseen, about$levels)
    )
  }
  `dimnames<-`(level_marks(indices, about), list(NULL, paste0(name, "=", about$levels)))
}

# A missing level is NA in the columns of all but the rare ones.
level_marks <- function(indices, about) {
  if (is.null(about[["rare"]])) {
    return(outer(indices, seq_along(about$levels), "==") + 0)
  }
  seen <- which(!is.na(indices))
  gaps <- expand.grid(row = which(is.na(indices)), level = seq_along(about$levels)[-about$rare])
  Matrix::sparseMatrix(
    c(seen, gaps$row), c(indices[seen], gaps$level), x = rep(c(1, NA), c(length(seen), nrow(gaps))),
    dims = c(length(indices), length(about$levels))
  )
}

# The dense columns in which a table's samples are compared. Each column of encode_table() goes
# `into` one of these `kinds`, multiplied `by` a number. An ordered factor so becomes its rank, and
# the rare levels of any other go into none. `owner` is the table's column for each of the `kinds`.
narrow_columns <- function(schema) {
  counts <- column_counts(schema)
  level <- sequence(counts)
  kinds <- unname(column_kinds(schema))
  rare <- Map(function(about, count) seq_len(count) %in% about[["rare"]], schema, counts)
  ordered <- kinds == "ordered"
  used <- ordered | !unlist(rare, use.names = FALSE)
  own <- ifelse(ordered, level == 1, used)
  list(
    into = replace(cumsum(own), !used, NA), by = ifelse(ordered, level, 1), kinds = kinds[own],
    owner = rep(seq_along(schema), counts)[own]
  )
}

narrowed <- function(x, narrow) {
  if (length(narrow$kinds) %in% c(0, ncol(x))) {
    return(x)
  }
  used <- which(!is.na(narrow$into))
  unname(Matrix::as.matrix(x %*% Matrix::sparseMatrix(
    used, narrow$into[used], x = narrow$by[used], dims = c(ncol(x), length(narrow$kinds))
  )))
}

# The columns of encode_table(), without those of rare levels. An ordered factor that has such
# levels counts as one number.
dense_width <- function(schema) {
  counts <- column_counts(schema)
  ordered <- vapply(schema, `[[`, "", "kind") == "ordered"
  sum(ifelse(ordered & counts > most_levels, 1, pmin(counts, most_levels)))
}

# Without names, the columns of a table of numbers go by position.
as_new_table <- function(newdata, schema) {
  wanted <- if (all(column_kinds(schema) == "number")) names(schema)
  if (all(is_numbers(newdata), is.null(dim(newdata)), length(wanted) > 0)) {
    newdata <- t(newdata)
  }
  if (is.matrix(newdata) || is_sparse(newdata)) {
    unnamed <- is.null(colnames(newdata)) && ncol(newdata) == length(wanted)
    table <- as.data.frame(as_dense(newdata))
    return(if (unnamed) stats::setNames(table, wanted) else table)
  }
  listed <- is_plain_list(newdata) || inherits(newdata, "DataFrame")
  if (listed) as.data.frame(newdata, optional = TRUE) else newdata
}

encode_new_table <- function(newdata, fitted) {
  newdata <- as_new_table(newdata, fitted$schema)
  if (!is.data.frame(newdata) || nrow(newdata) == 0) {
    refuse_argument(newdata, "newdata", "a data frame with rows, and the fitted table's columns")
  }
  if (!is.null(fitted[["computed"]])) {
    newdata <- add_computed(newdata, fitted$computed, "newdata")
  }
  table <- match_columns(spread_matrices(newdata), names(fitted$schema))
  encode_table(table, fitted$schema, "newdata")
}

describe_schema <- function(schema) {
  uses <- c(
    number = "standardised", logical = "as yes or no", ordered = "by rank", factor = "by level"
  )
  kinds <- factor(vapply(schema, `[[`, "", "kind"), names(uses))
  groups <- split(ticked(names(schema)), kinds, drop = TRUE)
  paste(vapply(groups, enumerate, "", 12), uses[names(groups)], collapse = "; ")
}

describe_columns <- function(data) {
  if (!is.null(data[["schema"]])) paste0("Columns: ", describe_schema(data$schema), ".")
}

# The kind of each column that encode_table() gives.
column_kinds <- function(schema) rep(vapply(schema, `[[`, "", "kind"), column_counts(schema))

column_counts <- function(schema) pmax(1, lengths(lapply(schema, `[[`, "levels")))
