# What cannot be restored, and why.

# The data, the result and a copy in its form, and the codes of the damage.
check_restore_memory <- function(size, arg) {
  check_memory(4 * prod(size), paste0("Restoring `", arg, "`"), "Restore it in parts.")
}

check_restorable <- function(x, arg) {
  refuse <- function(...) abort("input", "`", arg, "` cannot be restored: ", ...)
  if (length(x) == 0) {
    refuse("it is empty.")
  }
  if (anyNA(x)) {
    empty <- which(rowSums(!is.na(x)) == 0)
    if (length(empty) > 0) {
      refuse("there is no value in ", locate("sample", empty, rownames(x)), ".")
    }
  }
  if (!all(is.finite(c(min(x, na.rm = TRUE), max(x, na.rm = TRUE))))) {
    rows <- which(rowSums(is.infinite(x)) > 0)
    refuse(
      "it has infinite values in ", locate("sample", rows, rownames(x)),
      ". Set them to NA to have them filled in."
    )
  }
}

check_table_restorable <- function(x) {
  refuse <- function(...) abort("input", "`x` cannot be restored: ", ...)
  if (nrow(x) < 3) {
    refuse(
      "it has ", c("one row", "two rows")[nrow(x)], " and no `shape`, so there are neither ",
      "similar samples nor neighbouring values to go by. Give `shape` for images or series."
    )
  }
  if (ncol(x) < 2) {
    refuse(
      "it has one column, so a value has no others to be compared with. Give one series as a ",
      "vector, with its length as `shape`."
    )
  }
  empty <- which(colSums(!is.na(x)) == 0)
  if (length(empty) > 0) {
    refuse(
      "there is no value in ", locate("column", empty, colnames(x)),
      ", and without a `shape` a column has no neighbours to be filled from."
    )
  }
}
