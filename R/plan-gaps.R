# Columns that a whole group of samples lacks, as after an outer join. The directions of reduced
# data would follow those gaps, so the reduction leaves such columns out.

# If a `few` of its samples show such columns, `data` gets the others as `measured`.
with_measured <- function(data, few, survey, engine) {
  gaps <- unmeasured_columns(few, survey$missing / nrow(data$x))
  live <- sum(survey$nonzero > 0)
  if (length(gaps) < max(5, 0.01 * live)) {
    return(data)
  }
  found <- paste0(
    "A group of samples in `x` has nothing observed in ", locate("column", gaps, colnames(data$x)),
    ", as after an outer join. "
  )
  shared <- setdiff(which(survey$nonzero > 0), gaps)
  if (length(shared) < max(2, 0.05 * live)) {
    warn(
      "unmeasured", found,
      "The samples share too few columns, so the clusters may follow what was measured."
    )
    return(data)
  }
  inform("unmeasured", found, "The clusters come from the other ", length(shared), " columns.")
  data$measured <- shared
  # A sample's depth must not depend on what was measured either.
  if (!is.null(data[["totals"]])) {
    data$totals <- unlist(over_blocks(data$x, measured_totals, shared, engine, "summing"))
  }
  data
}

# Columns that are missing in a fiftieth of the samples or more, and in much the same ones as
# several other columns.
unmeasured_columns <- function(block, shares) {
  open <- which(shares >= 0.02)
  if (length(open) < 5) {
    return(integer())
  }
  absent <- is.na(as_dense(block[evenly(seq_len(nrow(block)), 200), open, drop = FALSE])) + 0
  # Gaps in one or two samples coincide by chance.
  absent[, colSums(absent) < 4] <- 0
  absent <- centred_to_unit_length(absent)
  models <- absent[, evenly(seq_along(open), 100), drop = FALSE]
  alike <- multiply(absent, models, flip_left = TRUE) > 0.7
  groups <- colSums(alike) >= max(5, 0.02 * length(open))
  open[rowSums(alike[, groups, drop = FALSE]) > 0]
}

# `measured` is NULL for all columns.
measured_totals <- function(block, rows, measured, engine) {
  block <- if (is.null(measured)) block else block[, measured, drop = FALSE]
  survey_block(block, rows, seq_len(ncol(block)), engine)$rows$total
}
