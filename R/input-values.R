# The first pass over the data, and the values that a method cannot use: infinite, missing, zero
# or out of range.

# The core's survey, with an element per row, and `nonzero` and `missing` per column.
survey_samples <- function(x, engine, indices = seq_len(ncol(x))) {
  join_surveys(over_blocks(x, survey_block, indices, engine, "surveying the data"))
}

survey_block <- function(block, rows, indices, engine) cpp_survey(block, as.double(indices), engine)

join_surveys <- function(parts) {
  total <- function(name) Reduce(`+`, lapply(parts, `[[`, name))
  rows <- do.call(Map, c(list(c), lapply(parts, `[[`, "rows")))
  c(rows, list(nonzero = total("nonzero"), missing = total("missing")))
}

# "row 2, column `b`" for the first entry of this row that passes `test`.
locate_entry <- function(x, row, test) {
  column <- which(test(as_dense(read_rows(x, row))))[1]
  paste0(locate("row", row, rownames(x)), ", ", locate("column", column, colnames(x)))
}

# An empty row is refused unless the method `clusters`, and so can give it the label NA.
check_values <- function(x, survey, arg, clusters = FALSE) {
  infinite <- which(is.infinite(survey$peak))
  if (length(infinite) > 0) {
    abort(
      "input", "`", arg, "` has infinite values, first in ",
      locate_entry(x, infinite[1], is.infinite), ". Set them to NA if they are unknown."
    )
  }
  if (!all(is.finite(survey$length))) {
    abort("input", "`", arg, "` has values so large that a row's length overflows. Rescale it.")
  }
  if (any(survey$observed == 0)) {
    note_empty_rows(x, empty_rows(survey), arg, clusters)
  }
}

note_empty_rows <- function(x, empty, arg, clusters) {
  found <- paste0("`", arg, "` has nothing observed in ", locate("row", empty, rownames(x)))
  if (!clusters || (arg == "x" && length(empty) == nrow(x))) {
    abort("input", found, ". Remove the empty rows.")
  }
  inform("empty_rows", found, ". Such a row is left out, and its label is NA.")
}

empty_rows <- function(survey) if (any(survey$observed == 0)) which(survey$observed == 0)

# The survey of the data of a new fit, whose values must suit the method. Its `missing` does not
# count the rows that are left out as empty.
survey_data <- function(x, request, engine) {
  method <- find_method(request$method)
  survey <- survey_samples(x, engine)
  survey$missing <- survey$missing - sum(survey$observed == 0)
  check_values(x, survey, "x", method$clusters)
  if (sum(survey$missing) > 0) {
    check_missing(x, survey, request)
  }
  if (all(survey$peak == 0)) {
    abort("input", "`x` is all zero, so it has no subspaces to find.")
  }
  if (request$settings$paper && !method$scale_free) {
    check_range(max(survey$peak))
  }
  survey
}

check_missing <- function(x, survey, request) {
  empty <- which(survey$missing == sum(survey$observed > 0))
  if (length(empty) > 0) {
    abort(
      "input", "`x` has nothing observed in ", locate("column", empty, colnames(x)),
      ". Remove the empty columns."
    )
  }
  # Under any other preset, the reduction fills the gaps for such a method.
  if (request$settings$paper && !find_method(request$method)$takes_missing) {
    abort(
      "unsupported", request$method, "() cannot handle missing values, which `x` has in ",
      locate("column", which(survey$missing > 0), colnames(x)),
      ". Use deeplrr(), or pass its fitted() values."
    )
  }
  inform("missing", sprintf(
    "Treating %.0f missing of %.0f values as unobserved.", sum(survey$missing), prod(dim(x))
  ))
}

check_range <- function(peak) {
  if (peak > 1e60 || peak < 1e-60) {
    abort(
      "input", "preset = \"paper\" takes `x` as given, and values near ", format(peak, digits = 2),
      " are beyond its range. Rescale `x`, or use preset = \"auto\"."
    )
  }
}
