# Rows and columns that are numbers, and still not data: identifiers, labels and totals.
# Only a few rows and columns are ever copied, so sparse and very long data cost little.

# For each column, why it is no feature, or NA. Only a user's own `table` has identifiers, and it
# may have other columns `beside` these.
unusable_numbers <- function(x, table = TRUE, beside = FALSE) {
  reasons <- rep(NA_character_, ncol(x))
  reasons[empty_columns(x)] <- "empty"
  reasons[leftover_reads(colnames(x))] <- "unassigned reads"
  if (table && nrow(x) >= 5 && ncol(x) + beside >= 2) {
    reasons[counting_columns(x)] <- "row numbers"
    named <- named_identifiers(x)
    reasons[named] <- names(named)
    reasons[total_columns(x, which(is.na(reasons)))] <- "totals"
  }
  reasons
}

# Says which columns go for these `reasons`, and returns their indices. Those that a formula has
# `named` stay.
note_left_out <- function(reasons, names, named) {
  gone <- setdiff(which(!is.na(reasons)), which(names %in% named & reasons != "empty"))
  if (length(gone) == 0) {
    return(gone)
  }
  groups <- split(gone, factor(reasons[gone], unique(reasons[gone])))
  found <- vapply(groups, locate, "", noun = "column", names = names)
  found <- paste0(found, " (", names(groups), ")", collapse = "; ")
  if (length(gone) == length(reasons)) {
    abort("input", "`x` has no column to cluster by: ", found, ".")
  }
  usable <- setdiff(names[gone[reasons[gone] != "empty"]], c("", NA))
  inform("left_out", "Left out of the fit: ", found, ".", if (length(usable) > 0) {
    term <- deparse(as.name(usable[1]), backtick = TRUE)
    paste0(" To use a column, name it in a formula, as in ~ . + ", term, ".")
  })
  gone
}

empty_columns <- function(x) {
  if (anyNA(stored_values(x))) which(Matrix::colSums(is.na(x)) == nrow(x))
}

# Patterns for a column's name, once its words are in lower case and joined by "_".
identifier_names <- local({
  unit <- paste0(
    "(patient|subject|subj|participant|sample|specimen|case|record|observation|obs|individual|",
    "person|donor|animal|customer|user|item|cell|image|doc|document|row|serial|batch|plate|run|",
    "respondent|student|employee|member|client|account|household|mouse)"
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
    distinct = paste0(
      "(^|_)(index|key|no|nr|num|number|code|name|accession|tag|timestamp)$|", "^unnamed|^x_1$"
    ),
    few = paste0("(^|_)", label, "(_?(id|no|num|number|code|label|index))?$|^y(_true)?$")
  )
})

# Whole names only, since a "fuel_type" or an "age_group" is a feature.
class_column_names <- paste0(
  "^(true_|cell_|seurat_)?(labels?|class|classes|targets?|groups?|clusters?|category|type|",
  "subtype|celltype|species|outcome|diagnosis|truth|cultivar|variety|y)(_(id|label|name))?$"
)

is_id_name <- function(names) {
  grepl(identifier_names[["repeating"]], column_words(names), perl = TRUE)
}

# In lower case, with "_" between the words.
column_words <- function(names) {
  words <- tolower(gsub("([a-z])([A-Z])", "\\1_\\2", as_ascii(names), perl = TRUE))
  gsub("^_|_$", "", gsub("[^a-z0-9]+", "_", words, perl = TRUE), perl = TRUE)
}

# The columns of whole numbers that are named like an identifier or a label, with that as the name.
named_identifiers <- function(x) {
  words <- column_words(colnames(x))
  # read.csv() calls the row names of a file X.
  words[words == "x" & seq_along(words) == 1 & !"y" %in% words] <- "row"
  # Beside an x, y is a coordinate, and X.1 may be one of a numbered series.
  words[words == "y" & "x" %in% words | words == "x_1" & "x_2" %in% words] <- ""
  patterns <- c(identifier_names[c("repeating", "distinct")], label = class_column_names)
  suspects <- grep(paste(patterns, collapse = "|"), words, perl = TRUE)
  # In a table of word counts, "class" is a word like the rest.
  vocabulary <- length(suspects) > 0 && ncol(x) >= 50 && mean(grepl("^[a-z]+$", words)) > 0.8
  columns <- take_columns(x, suspects)
  reasons <- lapply(seq_along(suspects), function(i) {
    values <- column_values(columns, i)
    word <- words[suspects[i]]
    if (!grepl(class_column_names, word, perl = TRUE)) {
      if (is_numbering(values, word, x, suspects[i])) "identifiers"
    } else if (!vocabulary && are_classes(values)) {
      "labels"
    }
  })
  stats::setNames(suspects[lengths(reasons) > 0], as.character(unlist(reasons)))
}

# The distinct values, if they are whole numbers and several.
whole_levels <- function(values) {
  levels <- unique(values[is.finite(values)])
  if (length(levels) > 1 && all(levels == round(levels))) levels
}

# Classes are few, or numbered one after another from 0 or 1.
are_classes <- function(values) {
  levels <- whole_levels(values)
  count <- length(levels)
  count > 0 && count <= length(values) / 2 && (count <= 10 || max(abs(levels)) < 1.1 * count)
}

# The `values` are this `column` of `x`, whose name is `word`. An "id" is never a measurement, but a
# "cell_number" or a "case" may be a count. Then its values must look like a numbering too.
is_numbering <- function(values, word, x, column) {
  levels <- whole_levels(values)
  if (is.null(levels) || grepl("id$|(^|_)(ids|idx|barcode|identifier|mrn)$|^id_", word)) {
    return(!is.null(levels))
  }
  seen <- values[is.finite(values)]
  repeats <- tabulate(match(seen, levels))
  # A bare "run" or "case" that repeats is a variable of the design.
  numbered <- is_id_name(word) && grepl("_", word)
  if (max(repeats) > 1 && !numbered) {
    return(FALSE)
  }
  sorted <- !is.unsorted(seen) || !is.unsorted(rev(seen))
  sorted || (all(repeats == repeats[1]) && !follows_another(x, column))
}

# Whether the column's rank correlation with some other one is far beyond chance.
follows_another <- function(x, column) {
  rows <- rows_in_memory(x, evenly(seq_len(nrow(x)), 1000))
  some <- as_dense(take_columns(rows, c(column, evenly(seq_len(ncol(x))[-column], 50))))
  ranks <- centred_to_unit_length(apply(some, 2, rank, na.last = "keep"))
  any(abs(crossprod(ranks[, 1], ranks[, -1])) > 4 / sqrt(nrow(ranks)))
}

# Columns, under any name, that hold consecutive whole numbers in any order. Fewer than 20 rows
# could do so by chance, and many such columns are ranks.
counting_columns <- function(x) {
  rows <- nrow(x)
  possible <- if (rows >= 20) possible_counters(x)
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

# A few rows show a column of the totals of the other `columns`.
total_columns <- function(x, columns) {
  if (length(columns) < 4) {
    return(integer())
  }
  block <- rows_in_memory(x, evenly(seq_len(nrow(x)), max(10, 2e4 %/% ncol(x))))
  block <- take_columns(block, columns)
  sums <- Matrix::rowSums(block, na.rm = TRUE)
  likely <- likely_totals(Matrix::colSums(block, na.rm = TRUE))
  columns[Filter(function(j) is_total(column_values(block, j), sums, 0.9), likely)]
}

# `x` with NA in a row that sums up the others, so that the rows keep their numbers. A few of the
# `columns` show such a row.
without_totals <- function(x, columns = seq_len(ncol(x)), clusters = TRUE) {
  if (nrow(x) < 5 || length(columns) == 0) {
    return(x)
  }
  # Most columns of sparse data say nothing, so the fullest are taken.
  if (is_sparse(x) && ncol(x) > 200) {
    columns <- utils::head(columns[order(-diff(x@p)[columns])], 200)
  }
  columns <- evenly(columns, 200)
  part <- if (length(columns) < ncol(x)) take_columns(x, columns) else x
  # Summing millions of rows takes seconds, and cannot be interrupted.
  seen <- evenly(seq_len(nrow(x)), 1e5)
  likely <- seen[likely_totals(Matrix::rowSums(rows_in_memory(part, seen), na.rm = TRUE))]
  named <- named_summaries(rownames(x), likely)
  # In parts, since colSums() would copy a matrix that shares its values with an array.
  add_up <- function(rows) Matrix::colSums(rows_in_memory(part, rows), na.rm = TRUE)
  sums <- Reduce(`+`, lapply(in_groups(seq_len(nrow(x)), 1e5), add_up)) - add_up(named)
  rows <- sort(c(named, Filter(function(i) is_total(part[i, ], sums, 0.5), setdiff(likely, named))))
  if (length(rows) > 0) {
    found <- paste0("`x` sums up its other rows in ", locate("row", rows, rownames(x)), ".")
    if (!clusters) {
      gone <- if (length(rows) == 1) rows else paste0("c(", toString(rows), ")")
      refuse_data(found, " Give x[-", gone, ", ].")
    }
    inform("totals", found, " That is no sample, so it counts as empty.")
    x[rows, ] <- NA
  }
  x
}

# The rows among the `likely` and the last ones that are named as totals or means. "SD" or "Max" may
# be a sample's name, so those count only after such a row.
named_summaries <- function(names, likely) {
  rows <- sort(union(likely, utils::tail(seq_along(names), 6)))
  called <- function(pattern) {
    rows[grep(paste0("^((grand|col|column)_?)?(", pattern, ")s?$"), column_words(names[rows]))]
  }
  sure <- called("total|sum|mean|average")
  others <- called("median|sd|std|st_?dev|sem?|var|variance|min|max|n|count")
  c(sure, others[others > max(length(names) - 6, min(sure, Inf))])
}

# Totals are written first or last, and are the largest wherever sorting has moved them.
likely_totals <- function(sums) unique(unname(c(1, which.max(abs(sums)), length(sums))))

# `sums` include `values`, so totals are half of them, in more than this `share`. Totals may be
# rounded, and some cells, as under a column of labels, hold something else.
is_total <- function(values, sums, share) {
  live <- is.finite(values) & (values != 0 | sums != 0)
  agree <- sum(abs(sums - 2 * values)[live] <= 0.005 * abs(values[live]), na.rm = TRUE)
  agree >= max(2, min(3, length(values))) && agree > share * sum(live)
}

# HTSeq, STAR and HUMAnN list the reads that they could not assign as if those were a gene.
# read.csv() puts an X before an underscore.
leftover_reads <- function(names) {
  pattern <- paste0(
    "(?i)^(X?__|N_)(no_?feature|too_low_aQual|not_aligned|alignment_not_unique|multimapping|",
    "unmapped|ambiguous)$|(?-i)^UNMAPPED$"
  )
  grep(pattern, names, perl = TRUE, useBytes = TRUE)
}
