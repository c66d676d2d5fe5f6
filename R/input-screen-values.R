# Entries that are no measurements: codes for missing values, and gaps that follow a batch.

# A few negative entries keep counts from being prepared as counts. Returns whether it warned.
check_stray_negatives <- function(x, block, survey) {
  rows <- which(survey$lowest < 0)
  values <- if (length(rows) > 0) stored_values(block)
  some <- evenly(values, 1e5)
  if (length(rows) == 0 || !isTRUE(sum(some < 0, na.rm = TRUE) <= 0.1 * sum(some > 0, na.rm = TRUE))) {
    return(FALSE)
  }
  first <- rows[which.min(survey$lowest[rows])]
  lowest <- survey$lowest[first]
  # Measurements about a baseline have many different negative values.
  if (length(unique(survey$lowest[rows])) > 5) {
    return(FALSE)
  }
  survey$lowest[] <- 0
  kind <- detect_kind(with_values(block, pmax(values, 0)), survey)$name
  if (!kind %in% c("counts", "text")) {
    return(FALSE)
  }
  warn(
    "negative", "`x` looks like ", kind, ", but has ", format(lowest), " in ",
    locate_entry(x, first, function(values) values == lowest),
    if (length(rows) > 1) paste(", and negative values in", length(rows), "rows in all"),
    ". So it was not prepared as ", kind, ". Correct such entries, or set them to NA."
  )
  TRUE
}

# What surveys, instruments and file formats write for a missing value.
usual_codes <- local({
  runs <- outer(c(7, 8, 9), (10^(2:9) - 1) / 9)
  nines <- 10^(2:6) - 1
  codes <- c(9, runs, nines - 1, nines - 2, nines + 0.9, nines + 0.99, 999.25, 32767, 32768, 65535)
  c(codes, -codes)
})

# Returns whether it warned. `few` is from few_samples().
check_missing_codes <- function(x, few) {
  values <- few$corner
  seen <- values[!is.na(values)]
  suspects <- union(usual_codes[usual_codes %in% seen], range(seen))
  codes <- Filter(function(code) is_missing_code(code, values, seen, suspects), setdiff(suspects, 0))
  if (length(codes) == 0) {
    return(FALSE)
  }
  at <- which(values == codes[1], arr.ind = TRUE)
  at <- at[which.min(few$rows[at[, 1]]), ]
  shown <- vapply(codes, format, "", digits = 10)
  warn(
    "missing_code", "`x` has ", enumerate(shown), " far from its other values, as in ",
    locate("row", few$rows[at[1]], rownames(x)), ", ",
    locate("column", few$columns[at[2]], colnames(x)),
    ". The fit used that as data. If it marks a missing value, set it to NA: x[x == ", shown[1],
    "] <- NA."
  )
  TRUE
}

# A code lies far outside the other values of most of the columns that have it. Any value that
# repeats may be one. A single entry must be a usual code, and no count that chance could give.
is_missing_code <- function(code, values, seen, suspects) {
  at <- which(values == code)
  usual <- code %in% usual_codes
  beside <- seen[seen != code]
  if (length(at) < 3 && !(usual && abs(code) > 9 && is_apart(code, beside))) {
    return(FALSE)
  }
  if (length(at) >= 3 && code < 0 && all(beside >= 0) && length(unique(beside)) > 20) {
    return(TRUE)
  }
  columns <- evenly((at - 1) %/% nrow(values) + 1, 15)
  fellows <- c(code, suspects[suspects %in% usual_codes & abs(suspects) > 9])
  far <- vapply(columns, function(j) {
    others <- values[!values[, j] %in% c(NA, NaN, fellows), j]
    length(unique(others)) >= (if (usual) 2 else 3) &&
      max(code - max(others), min(others) - code) >= (if (usual) 1 else 3) * diff(range(others))
  }, logical(1))
  mean(far) > 0.6
}

is_apart <- function(code, others) {
  mean(others == round(others)) < 0.5 || (code < 0 && all(others >= 0)) ||
    abs(code) > 2 * max(abs(others))
}

# An outer join leaves columns that a whole group of samples lacks. No filling-in hides which group
# a sample is in, so the fit leaves those columns out. Returns the others, or NULL for all.
check_unmeasured <- function(x, block, survey, can_leave_out) {
  gaps <- unmeasured_columns(block, survey$missing / nrow(x))
  live <- sum(survey$nonzero > 0)
  if (length(gaps) < max(5, 0.05 * live)) {
    return(NULL)
  }
  shared <- setdiff(which(survey$nonzero > 0), gaps)
  leave_out <- can_leave_out && length(shared) >= max(2, 0.1 * live)
  warn(
    "unmeasured", "A group of samples in `x` has nothing observed in ",
    locate("column", gaps, colnames(x)), ", as after an outer join. ",
    if (leave_out) {
      paste("The clusters come from the other", length(shared), "columns.")
    } else {
      "The clusters may follow what was measured. Keep only columns that all samples have."
    }
  )
  if (leave_out) shared
}

# Columns that are missing in a twentieth of the samples or more, and in much the same ones as
# several other columns.
unmeasured_columns <- function(block, shares) {
  open <- which(shares >= 0.05)
  if (length(open) < 5) {
    return(integer())
  }
  absent <- is.na(as_dense(block[evenly(seq_len(nrow(block)), 200), open, drop = FALSE])) + 0
  absent <- absent - rep(colMeans(absent), each = nrow(absent))
  absent <- absent / rep(pmax(sqrt(colSums(absent^2)), 1e-300), each = nrow(absent))
  models <- absent[, evenly(seq_along(open), 100), drop = FALSE]
  alike <- multiply(absent, models, flip_left = TRUE) > 0.7
  groups <- colSums(alike) >= max(5, 0.01 * length(open))
  open[rowSums(alike[, groups, drop = FALSE]) > 0]
}

# A sample's depth must not depend on what was measured either.
measured_totals <- function(block, rows, measured, engine) {
  survey_block(block[, measured, drop = FALSE], rows, seq_along(measured), engine)$rows$total
}
