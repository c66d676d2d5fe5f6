# From the restored terms of a formula, such as log(a), back to the columns that they came from.

# For each computed term whose columns are not all restored as terms of their own: its `call`, its
# `cells`, and the indices of its column's values, `source`, if it has just one column.
locate_terms <- function(computed, cells, given) {
  computed <- Filter(function(call) !all(all.vars(call) %in% colnames(cells)), computed)
  Map(function(call, name) {
    # A term such as poly(a, 2) has several columns.
    own <- if (name %in% colnames(cells)) name else startsWith(colnames(cells), name)
    column <- all.vars(call)
    single <- is.character(own) && length(column) == 1 && column %in% colnames(given)
    list(name = name, call = call, cells = c(cells[, own]), source = if (single) given[, column])
  }, computed, names(computed))
}

from_terms <- function(found, form) {
  values <- found$values
  for (term in form$terms) {
    old <- form$values[term$cells]
    new <- values[term$cells]
    changed <- which(!is.na(new) & (is.na(old) | new != old))
    inverse <- if (length(changed) > 0) invert_term(term, form$values[term$source], old)
    if (!is.null(inverse)) {
      values[term$source[changed]] <- inverse(new[changed])
    } else if (any(found$damage[term$cells[changed]] != 0)) {
      refuse_restoring(
        "newdata", "the computed term ", ticked(term$name), " is damaged, and its value does not ",
        "tell those of its columns. Use denoise(), or fit the term as a column of its own."
      )
    }
  }
  values
}

# The inverse of a term that rises or falls with its column, for all or for positive values, from a
# table with steps of 0.1%. It must give back the column's own `values` from their `results`.
invert_term <- function(term, values, results) {
  if (is.null(term$source)) {
    return(NULL)
  }
  positive <- 10^seq(-12, 15, by = 0.0005)
  for (grid in list(c(-rev(positive), 0, positive), positive)) {
    given <- stats::setNames(list(grid), all.vars(term$call))
    table <- suppressWarnings(as.double(eval(term$call, given, globalenv())))
    known <- which(is.finite(table))
    monotone <- !is.unsorted(table[known]) || !is.unsorted(-table[known])
    if (monotone && length(unique(table[known])) > 1000) {
      inverse <- stats::approxfun(table[known], grid[known], rule = 2, ties = min)
      close <- abs(inverse(results) - values) <= 1e-4 * abs(values) + 1e-9
      return(if (all(close, na.rm = TRUE)) inverse)
    }
  }
  NULL
}
