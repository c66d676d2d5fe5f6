# Data frames, and the accidents that reading a text file leaves in them.

# The methods of a data frame would take quadratic time in its columns.
table_to_matrix <- function(table, arg) {
  values <- unlist(table, recursive = FALSE, use.names = FALSE)
  if (!is.numeric(values) || any(vapply(table, is.object, logical(1), USE.NAMES = FALSE))) {
    usable <- holds_numbers(table)
    if (!all(usable)) {
      refuse_text(table, which(!usable), arg)
    }
    values <- unlist(lapply(table, as_doubles), use.names = FALSE)
  }
  values <- as.double(values)
  names <- names(table)
  if (length(values) != prod(dim(table))) {
    names <- colnames(as.matrix(as.data.frame(table)[1, , drop = FALSE]))
  }
  dim(values) <- c(nrow(table), length(values) %/% max(1, nrow(table)))
  dimnames(values) <- list(own_rows(table), names)
  values
}

# For each column. Primitives go first, since tables of genes have tens of thousands.
holds_numbers <- function(table) {
  numbers <- vapply(table, is.numeric, logical(1), USE.NAMES = FALSE)
  replace(numbers, !numbers, vapply(as.list(table)[!numbers], is_numbers, logical(1)))
}

is_text_column <- function(column) is.character(column) || is.factor(column)

refuse_text <- function(table, columns, arg) {
  cells <- text_cells(table, columns)
  # One word makes text of a whole matrix, whose other columns are not to blame.
  blamed <- if (any(cells$odd)) setdiff(columns, setdiff(cells$column, cells$column[cells$odd]))
  abort(
    "input", "`", arg, "` must hold numbers only, and does not in ",
    locate("column", blamed %||% columns, names(table)), ". ", explain_text(cells, names(table))
  )
}

# The cells of text that are not blank. The `odd` ones are no numbers either.
text_cells <- function(table, columns) {
  table <- as.list(table)
  columns <- columns[vapply(table[columns], is_text_column, logical(1))]
  given <- lapply(table[columns], as.character)
  cells <- data.frame(
    given = as.character(unlist(given, use.names = FALSE)), row = sequence(lengths(given)),
    column = rep(unname(columns), lengths(given))
  )
  cells$text <- trimws(as_ascii(cells$given))
  cells <- cells[!is.na(cells$text) & nzchar(cells$text), ]
  cells$odd <- is.na(suppressWarnings(as.double(cells$text))) & !cells$text %in% c("NA", "NaN")
  cells
}

# Ways of writing a number that R does not read, as patterns for what as_ascii() gives. The first
# that matches counts.
number_spellings <- local({
  number <- "[0-9.,]*[0-9]([eE][-+]?[0-9]+)?"
  space <- "( |<c2><a0>|<a0>|<e2><80><(af|89)>)"
  mark <- paste0("(", space, "|'|<e2><80><99>)")
  currency <- "([$]|<e2><82><ac>|<c2><a[35]>)"
  matrix(ncol = 2, byrow = TRUE, dimnames = list(NULL, c("pattern", "reason")), c(
    "^[-+]?[1-9][0-9]{0,2}((,[0-9]{3})+[.][0-9]*|(,[0-9]{3}){2,})$",
    "whose commas separate thousands. Remove them with gsub(\",\", \"\", column).",
    "^[-+]?[1-9][0-9]{0,2},[0-9]{3}$",
    paste(
      "with a comma. If commas separate thousands, remove them with gsub(\",\", \"\", column).",
      "If they are decimal commas, read the file with dec = \",\"."
    ),
    paste0(
      "^[-+]?[1-9][0-9]{0,2}((", mark, "[0-9]{3})+([.,][0-9]+)?|",
      "([.][0-9]{3})+(,[0-9]+|[.][0-9]{3}))$"
    ),
    "whose thousands are set apart. Remove the marks between them with gsub().",
    paste0("^[0-9.eE]*(<e2><88><92>|<e2><80><9[0-5]>|<96>) ?", number, "$"),
    "whose sign is a Unicode minus or a dash. Replace that with \"-\".",
    paste0("^", space, "+-?", number, space, "*$|^-?", number, space, "+$"),
    "with a non-breaking space. Remove it with trimws(column, whitespace = \"\\\\h\").",
    paste0("^-?", number, space, "?(%|", currency, ")$|^-?", currency, " ?-?", number, "$"),
    "with a percent or currency sign. Remove the sign with gsub().",
    paste0("^([<>]=?|<e2><89><a[45]>) ?-?", number, "$"),
    "which is a limit and not a value. Replace it with a number or NA.",
    "^[-+]?[0-9.]*,[0-9]+([eE][-+]?[0-9]+)?$",
    "which suggests decimal commas: read the file with read.csv2() or dec = \",\"."
  ))
})

explain_text <- function(cells, names) {
  odd <- cells[cells$odd, ]
  if (nrow(odd) == 0 && nrow(cells) > 0) {
    return("The numbers are stored as text or factors. Convert them, or remove a column of labels.")
  }
  # Of a column of labels and one of misspelt numbers, the second is the harder to see.
  some <- odd[evenly(seq_len(nrow(odd)), 2000), ]
  explain_separator(some$text) %||% explain_spelling(some, names) %||%
    explain_strays(cells, names) %||% explain_labels(cells)
}

show_cell <- function(cell, names) {
  shown <- if (validUTF8(enc2utf8(cell$given))) cell$given else cell$text
  paste0("Row ", cell$row, ", ", locate("column", cell$column, names), ", holds ", quoted(shown))
}

explain_spelling <- function(odd, names) {
  spelling <- match_spelling(odd$text)
  if (any(!is.na(spelling))) {
    commonest <- which.max(tabulate(spelling))
    first <- odd[match(commonest, spelling), ]
    paste0(show_cell(first, names), ", ", number_spellings[commonest, "reason"])
  }
}

# Words in columns that are mostly numbers.
explain_strays <- function(cells, names) {
  stray <- cells[cells$odd & stats::ave(cells$odd, cells$column, FUN = mean) < 0.5, ]
  if (nrow(stray) == 0) {
    return(NULL)
  }
  across <- length(unique(stray$column)) > max(1, length(unique(cells$column)) / 2)
  paste0(show_cell(stray[1, ], names), ". ", if (across && max(stray$row) <= 3) {
    paste(
      "If the file has a title or a second header row, read it with skip = 1 or more. If t() made",
      "this row of a column of labels, remove that column first."
    )
  } else {
    "Correct it, or list it in `na.strings` if it marks a missing value."
  })
}

explain_labels <- function(cells) {
  paste0(
    "Remove labels, names and dates, or leave them out with a formula and `data`.",
    if (length(unique(cells$column)) > 3 * length(unique(cells$column[cells$odd]))) {
      " If t() made this column of a header below a title, read the file with skip = 1 or more."
    }
  )
}

match_spelling <- function(text) {
  found <- rep(NA_integer_, length(text))
  for (i in rev(seq_len(nrow(number_spellings)))) {
    found[grepl(number_spellings[i, "pattern"], text)] <- i
  }
  found
}

# A wrong separator leaves each line in one piece: as a value, as a row name under row.names = 1,
# or as a column's value or name after t(). The table's size would otherwise get the blame.
check_unsplit <- function(table, arg) {
  if (!any(is.data.frame(table), is.matrix(table)) || min(dim(table)) > 2) {
    return(invisible())
  }
  places <- list(
    "its row names" = if (ncol(table) < 2) rownames(table),
    "its column names" = if (nrow(table) == 0 || is.character(table)) colnames(table),
    "one piece" = first_line(table)
  )
  for (place in names(places)) {
    hint <- explain_separator(as_ascii(utils::head(places[[place]], 100)))
    if (!is.null(hint)) {
      abort("input", "The lines of `", arg, "` ended up in ", place, ". ", hint)
    }
  }
}

# The text along the long side of a narrow table.
first_line <- function(table) {
  if (any(dim(table) == 0)) {
    return(NULL)
  }
  if (is.matrix(table) && nrow(table) < ncol(table)) {
    table <- t(table)
  }
  first <- if (is.data.frame(table)) table[[1]] else table[, 1]
  if (is_text_column(first)) first
}

# Why a table has no columns of these names, if its first rows have them.
explain_title <- function(table, wanted) {
  top <- if (is.data.frame(table) || is.character(table)) as.matrix(utils::head(table, 10))
  cells <- trimws(as_ascii(cbind(rownames(top), top)))
  found <- which(cells %in% as_ascii(wanted) | make.names(cells) %in% wanted)
  if (length(found) > 0) {
    row <- min((found - 1) %% nrow(top)) + 1
    paste0(
      " The header seems to be in row ", row, ". If the file has a title above it, read it with ",
      "skip = ", row, " or more, and header = TRUE."
    )
  }
}

explain_separator <- function(text) {
  # Such as 1,101,500, which is one number.
  whole <- !is.na(match_spelling(text))
  mostly <- function(pattern) length(text) > 0 && mean(grepl(pattern, text) & !whole) > 0.5
  if (mostly("[0-9];|;-?[0-9]")) {
    "The values hold semicolons: read the file with read.csv2() or sep = \";\"."
  } else if (mostly("[0-9]\t|\t-?[0-9]")) {
    "The values hold tabs: read the file with read.delim()."
  } else if (mostly("[0-9][|]-?[0-9]")) {
    "The values hold bars: read the file with sep = \"|\"."
  } else if (mostly(",-?[0-9.]+,-?[0-9.]+(,[^,]*)?$")) {
    "The values hold commas: read the file with read.csv()."
  } else if (mostly(" -?[0-9.]+ +-?[0-9.]+( +[^ ]+)?$")) {
    "The values hold spaces: read the file with read.table()."
  }
}

# Bytes in another encoding would stop the pattern matching.
as_ascii <- function(text) iconv(as.character(text), "UTF-8", "ASCII", "byte")
