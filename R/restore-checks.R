# What cannot be restored, and why.

# Restoring holds about 8 copies of the data: its values, their indices, the samples in order, the
# result, and that in the form of the data.
check_restore_memory <- function(size, arg) {
  check_memory(8 * prod(size), paste0("Restoring `", arg, "`"), "Restore it in parts.")
}

refuse_restoring <- function(arg, ...) abort("input", "`", arg, "` cannot be restored: ", ...)

check_restorable <- function(x, arg) {
  if (all(is.na(x))) {
    refuse_restoring(arg, "it has no measured value.")
  }
  if (any(is.infinite(x))) {
    rows <- which(rowSums(is.infinite(x)) > 0)
    refuse_restoring(
      arg, "it has infinite values in ", locate("sample", rows, rownames(x)),
      ". Set them to NA to have them filled in."
    )
  }
}

check_table_restorable <- function(rows, columns, arg) {
  if (rows < 3) {
    refuse_restoring(
      arg, "it has ", c("one row", "two rows")[rows], " and no `shape`, so there are neither ",
      "similar samples nor neighbouring values to go by. Give `shape` for images or series."
    )
  }
  if (columns < 2) {
    refuse_restoring(
      arg, "it has one column of measurements, so a value has no others to be compared with. ",
      "Give one series as a vector, with its length as `shape`."
    )
  }
}
