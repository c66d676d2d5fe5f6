# Rows and columns that are numbers, and still not data: identifiers, labels and totals.
# Only a few rows and columns are ever copied, so sparse and very long data cost little.

# Whether the first column is "data", or row numbers that are "kept" or to be "dropped".
check_row_numbers <- function(x) {
  first <- column_values(x, 1)
  if (any(is.null(colnames(x)), is.na(colnames(x)[1]), ncol(x) < 2, !is.finite(first))) {
    return("data")
  }
  named <- grepl(
    "^(x|\\.\\.\\.1|id|index|row|rowid|unnamed.*|)$", colnames(x)[1], ignore.case = TRUE
  )
  counts <- all(diff(first) == 1, first == round(first))
  # Subsetting or shuffling leaves the numbers distinct, but not consecutive.
  once_counted <- all(named, first == round(first), first >= 0, !anyDuplicated(first))
  if (!counts && !once_counted) {
    return("data")
  }
  drop <- counts && named
  warn(
    "row_numbers", "The first column of `x`, ", ticked(colnames(x)[1]),
    ", looks like row numbers", if (drop) " and was dropped" else ", but was used as a feature",
    ". read.csv(row.names = 1) makes it the row names."
  )
  if (drop) "dropped" else "kept"
}

# `settled` are columns that the user has chosen or has been told about. This and the next
# checks return the columns that they name.
check_identifiers <- function(x, settled) {
  found <- sort(setdiff(c(named_identifiers(x), counting_columns(x)), settled))
  if (length(found) == 0 || ncol(x) < 2) {
    return(integer())
  }
  warn(
    "identifier", "`x` seems to have identifiers or labels in ",
    locate("column", found, colnames(x)), ", which the fit used as data. ", how_to_remove(x, found)
  )
  found
}

how_to_remove <- function(x, columns) {
  name <- c(colnames(x)[columns[1]], "")[1]
  paste0(
    "Remove ", if (length(columns) > 1) "them" else "it",
    if (!is.na(name) && nzchar(name)) {
      paste0(", or use a formula such as ~ . - ", deparse(as.name(name), backtick = TRUE))
    },
    "."
  )
}

# Patterns for a column's name, once its words are in lower case and joined by "_".
identifier_names <- local({
  unit <- paste0(
    "(patient|subject|subj|participant|sample|specimen|case|record|observation|obs|individual|",
    "person|donor|animal|customer|user|item|cell|image|doc|document|row|serial|batch|plate|run)"
  )
  label <- paste0(
    "(labels?|class|classes|targets?|groups?|clusters?|category|type|subtype|celltype|species|",
    "outcome|diagnosis|condition|treatment|truth|digit|cultivar|variety|fold)"
  )
  c(
    # Whole numbers under such a name are identifiers, even if they repeat.
    repeating = paste0(
      "(^|_)(ids?|uid|uuid|pid|idx|barcode|identifier|mrn)$|^id_|^row_?names?$|^",
      unit, "s?_?(id|no|nr|num|number|code|name|index|key)?$"
    ),
    # These also name measurements, which seldom differ in every row.
    distinct = "(^|_)(index|key|no|nr|num|number|code|name|accession)$|^unnamed|^x_1$",
    few = paste0("(^|_)", label, "(_?(id|no|num|number|code|label|index))?$|^y(_true)?$")
  )
})

named_identifiers <- function(x) {
  names <- as_ascii(colnames(x))
  words <- tolower(gsub("([a-z])([A-Z])", "\\1_\\2", names))
  words <- gsub("^_|_$", "", gsub("[^a-z0-9]+", "_", words))
  # Beside an x, y is a coordinate, and X.1 may be one of a numbered series.
  words[words == "y" & "x" %in% words | words == "x_1" & "x_2" %in% words] <- ""
  matches <- lapply(identifier_names, grepl, words, perl = TRUE)
  # In a table of word counts, "patient" and "class" are words like the rest.
  plain_word <- grepl("^[a-z]+$", names)
  vocabulary <- ncol(x) >= 50 && mean(plain_word) > 0.8
  suspects <- which(Reduce(`|`, matches))
  columns <- take_columns(x, suspects)
  suspects[vapply(seq_along(suspects), function(i) {
    j <- suspects[i]
    values <- column_values(columns, i)
    values <- values[is.finite(values)]
    levels <- length(unique(values))
    if (levels < 2 || any(values != round(values))) {
      return(FALSE)
    }
    if (levels == length(values)) {
      return(matches$repeating[j] || matches$distinct[j])
    }
    word_count <- all(vocabulary, plain_word[j], min(values) == 0)
    !word_count && (matches$repeating[j] || (matches$few[j] && levels <= length(values) / 2))
  }, logical(1))]
}

# Columns, under any name, that hold consecutive whole numbers in any order. Fewer than 20 rows
# could do so by chance, and many such columns are ranks.
counting_columns <- function(x) {
  rows <- nrow(x)
  if (rows < 20) {
    return(integer())
  }
  possible <- possible_counters(x)
  if (length(possible) == 0) {
    return(integer())
  }
  values <- as_dense(take_columns(x, possible))
  # All such columns have one variance, which rules out most others at once.
  near <- which(abs(column_spreads(values)$sd / (rows / sqrt(12)) - 1) < 0.05)
  found <- possible[Filter(function(j) {
    own <- values[, j]
    isTRUE(diff(range(own)) == rows - 1) && all(own == round(own)) && !anyDuplicated(own)
  }, near)]
  if (length(found) > 3) integer() else found
}

# By the first rows. Wide data loses nearly all of its columns in the first step or two.
possible_counters <- function(x) {
  rows <- nrow(x)
  possible <- if (is_sparse(x)) which(diff(x@p) >= rows - 1) else seq_len(ncol(x))
  # Such a sparse column has at most one zero, so its first stored values tell as much.
  row <- function(i) if (is_sparse(x)) x@x[x@p[possible] + i] else x[i + rows * (possible - 1)]
  for (i in 2:19) {
    for (before in seq_len(i - 1)[length(possible) > 0]) {
      steps <- abs(row(i) - row(before))
      possible <- possible[which(steps >= 1 & steps < rows)]
    }
  }
  possible
}

check_totals <- function(x, settled) {
  # A few rows show a column of totals, and a few columns a row of them.
  block <- rows_in_memory(x, evenly(seq_len(nrow(x)), max(10, 2e4 %/% ncol(x))))
  sizes <- Matrix::colSums(block, na.rm = TRUE)
  part <- if (ncol(x) > 200) take_columns(x, evenly(which(sizes != 0), 200)) else x
  # Summing millions of rows takes seconds, and cannot be interrupted.
  seen <- evenly(seq_len(nrow(x)), 1e5)
  sums <- Matrix::colSums(part, na.rm = TRUE)
  summary_name <- "^((grand|col|column)[ ._]?)?(totals?|sums?|means?|averages?)$"
  rows <- Filter(function(i) {
    any(grepl(summary_name, rownames(x)[i], ignore.case = TRUE, useBytes = TRUE)) ||
      is_total(part[i, ], sums)
  }, seen[likely_totals(Matrix::rowSums(rows_in_memory(part, seen), na.rm = TRUE))])
  if (length(rows) > 0) {
    warn(
      "totals", "`x` seems to have totals or means of the other rows in ",
      locate("row", rows, rownames(x)), ", which the fit used as a sample. Remove it."
    )
  }
  columns <- if (ncol(x) >= 4) setdiff(likely_totals(sizes), settled)
  sums <- Matrix::rowSums(block, na.rm = TRUE)
  columns <- Filter(function(j) is_total(column_values(block, j), sums), columns)
  if (length(columns) > 0) {
    warn(
      "totals", "`x` seems to have totals of the other columns in ",
      locate("column", columns, colnames(x)), ", which the fit used as a feature. Remove it."
    )
  }
  columns
}

# Totals are written first or last, and are the largest wherever sorting has moved them.
likely_totals <- function(sums) unique(unname(c(1, which.max(abs(sums)), length(sums))))

# `sums` include `values`, so totals are half of them. Totals may be rounded, and some cells, as
# under a column of labels, hold something else.
is_total <- function(values, sums) {
  live <- is.finite(values) & (values != 0 | sums != 0)
  agree <- sum(abs(sums - 2 * values)[live] <= 0.005 * abs(values[live]), na.rm = TRUE)
  agree >= max(2, min(3, length(values))) && agree > sum(live) / 2
}

# HTSeq, STAR and HUMAnN list the reads that they could not assign as if those were a gene.
# read.csv() puts an X before an underscore.
check_leftover_reads <- function(x, settled) {
  pattern <- paste0(
    "^(X?__|N_)?(no_?feature|too_low_aQual|not_aligned|alignment_not_unique|multimapping|",
    "unmapped)$|^(X?__|N_)ambiguous$"
  )
  found <- grep(pattern, colnames(x), ignore.case = TRUE, perl = TRUE, useBytes = TRUE)
  found <- setdiff(found, settled)
  if (length(found) > 0) {
    warn(
      "dominant", "`x` counts unassigned reads in ", locate("column", found, colnames(x)),
      ", which the fit used as a gene. Remove ", if (length(found) > 1) "them." else "it."
    )
  }
  found
}

# Up to five columns that are far larger than all others. A few columns may well have different
# units, which the preparation evens out, so there it takes something like a timestamp.
check_dominant <- function(block, settled) {
  sizes <- unname(Matrix::colMeans(abs(block), na.rm = TRUE))
  live <- which(sizes > 0)
  top <- live[utils::head(order(sizes[live], decreasing = TRUE), min(6, 1 + length(live) %/% 3))]
  ratios <- sizes[top[-length(top)]] / sizes[top[-1]]
  far <- which(ratios > if (length(live) >= 50) 8 else 1e4)
  found <- setdiff(top[seq_len(max(far, 0))], settled)
  # A time or a total is large in every sample, and the commonest taxon only in some.
  found <- Filter(function(j) {
    stats::quantile(abs(column_values(block, j)), 0.1, na.rm = TRUE) > sizes[j] / 100
  }, found)
  if (length(found) > 0 && sum(sizes[found]) > 0.1 * sum(sizes[setdiff(live, settled)])) {
    warn(
      "dominant", "`x` has values in ", locate("column", found, colnames(block)), " that are ",
      format(signif(ratios[max(far)], 2), big.mark = ","), " times those of the next largest, ",
      "and may decide the clusters. Is that a time, a code or a total? ",
      how_to_remove(block, found)
    )
  }
}
