# Data frames as matrices of numbers, and the errors for those that hold text instead.

# The methods of a data frame would take quadratic time in its columns.
table_to_matrix <- function(table, arg) {
  columns <- unclass(table)
  others <- which(!cpp_plain_columns(columns))
  usable <- vapply(columns[others], is_numbers, logical(1))
  if (!all(usable)) {
    refuse_text(table, others[!usable], arg)
  }
  columns[others] <- lapply(columns[others], as_doubles)
  values <- as.double(unlist(columns, use.names = FALSE))
  names <- names(table)
  if (length(values) != prod(dim(table))) {
    names <- colnames(as.matrix(as.data.frame(table)[1, , drop = FALSE]))
  }
  dim(values) <- c(nrow(table), length(values) %/% max(1, nrow(table)))
  dimnames(values) <- list(own_rows(table), names)
  values
}

# For each column.
holds_numbers <- function(table) {
  columns <- as.list(table)
  numbers <- cpp_plain_columns(columns)
  replace(numbers, !numbers, vapply(columns[!numbers], is_numbers, logical(1)))
}

is_text_column <- function(column) is.character(column) || is.factor(column)

reading_advice <- paste(
  "If the table comes from a file, check the `sep`, `dec`, `skip` and `na.strings` that it was",
  "read with."
)

# Shows one entry of these `columns` that is no number.
refuse_text <- function(table, columns, arg) {
  table <- as.list(table)
  found <- paste0("`", arg, "` must hold numbers only, and does not in ")
  rows <- vapply(table[columns], first_word, integer(1), USE.NAMES = FALSE)
  if (all(is.na(rows))) {
    abort(
      "input", found, locate("column", columns, names(table)), ". Convert numbers that are ",
      "stored as text or factors, and remove the other columns."
    )
  }
  # One word makes text of a whole matrix, whose other columns are not to blame.
  columns <- columns[!is.na(rows)]
  rows <- rows[!is.na(rows)]
  # Misread numbers are harder to see than a column of labels.
  shown <- Position(is_misread, table[columns], nomatch = 1)
  abort(
    "input", found, locate("column", columns, names(table)), ". Row ", rows[shown], ", ",
    locate("column", columns[shown], names(table)), ", holds ",
    quoted(as.character(table[[columns[shown]]][rows[shown]])),
    ". Write plain numbers or NA, or remove the column. ", reading_advice
  )
}

# The first row that holds text which R cannot read as a number, or NA.
first_word <- function(column) {
  text <- if (is_text_column(column)) trimws(as_ascii(column))
  match(TRUE, is.na(suppressWarnings(as.double(text))) & !text %in% c(NA, "", "NA", "NaN"))
}

# Whether a column of text is mostly numbers, of which each would become a level.
is_misread <- function(column) {
  numbered <- is.factor(column) && all(grepl("^[0-9]*$", levels(column), useBytes = TRUE))
  if (!is_text_column(column) || is.ordered(column) || numbered) {
    return(FALSE)
  }
  text <- bare_numbers(evenly(column, 2000))
  text <- text[!is.na(text) & nzchar(text)]
  numbers <- grepl("^[-+]?([0-9]*[.,])?([0-9]{3}[.,])*[0-9]+[.]?([eE][-+]?[0-9]+)?$", text)
  # Whole numbers are codes for levels if they are few, such as "<3" and ">=3", or if they stand
  # beside codes such as "c168".
  few <- length(unique(text)) <= min(if (is.factor(column)) 50 else 10, length(text) / 2)
  lettered <- length(unique(grep("^[[:alpha:]]+[-_]?[0-9]+$", text, value = TRUE))) > 1
  codes <- all(grepl("^-?[0-9]+$", text[numbers])) && (few || lettered)
  sum(numbers) > length(text) / 2 && !codes
}

# Without spaces, apostrophes, and the signs of currencies, percentages and limits. A file in
# another encoding has these as stray bytes, which as_utf8() writes as "<a0>".
bare_numbers <- function(text) {
  text <- gsub("[\\p{Pd}\u2212]", "-", as_utf8(as.character(text)), perl = TRUE)
  gsub("<[89ab][0-9a-f]>|[\\s\\p{Z}\\p{Sc}%'\u2019<>=\u2264\u2265]", "", text, perl = TRUE)
}

# A wrong separator leaves each line in one piece, as a value or a row name. The lines would
# otherwise pass for the levels of a factor, or for names.
check_unsplit <- function(table, arg) {
  if (!is.data.frame(table) || ncol(table) > 2) {
    return(invisible())
  }
  first <- if (ncol(table) > 0 && is_text_column(table[[1]])) table[[1]]
  lines <- utils::head(first %||% if (ncol(table) < 2) own_rows(table), 100)
  joined <- grepl("[0-9][;\t]|[;\t]-?[0-9]|([|, ])-?[0-9.]+\\1+-?[0-9]", as_ascii(lines))
  if (sum(joined) > length(lines) / 2) {
    row <- which(joined)[1]
    abort(
      "input", "`", arg, "` has several values in one piece. Row ", row, ", ",
      if (is.null(first)) "in its name" else locate("column", 1, names(table)), ", holds ",
      quoted(as.character(lines[row])), ". ", reading_advice
    )
  }
}

# Bytes in another encoding would stop the pattern matching.
as_ascii <- function(text) iconv(as.character(text), "UTF-8", "ASCII", "byte")
