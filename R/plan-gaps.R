# Columns that a whole group of samples lacks, as after an outer join. The directions of reduced
# data would follow those gaps, so the reduction leaves such columns out.

# Returns the other columns, or NULL for all. `block` is a few of the samples.
check_unmeasured <- function(x, block, survey) {
  gaps <- unmeasured_columns(block, survey$missing / nrow(x))
  live <- sum(survey$nonzero > 0)
  if (length(gaps) < max(5, 0.01 * live)) {
    return(NULL)
  }
  shared <- setdiff(which(survey$nonzero > 0), gaps)
  enough <- length(shared) >= max(2, 0.05 * live)
  (if (enough) inform else warn)(
    "unmeasured", "A group of samples in `x` has nothing observed in ",
    locate("column", gaps, colnames(x)), ", as after an outer join. ",
    if (enough) {
      paste("The clusters come from the other", length(shared), "columns.")
    } else {
      "The samples share too few columns, so the clusters may follow what was measured."
    }
  )
  if (enough) shared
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
  absent <- absent - rep(colMeans(absent), each = nrow(absent))
  absent <- absent / rep(pmax(sqrt(colSums(absent^2)), 1e-300), each = nrow(absent))
  models <- absent[, evenly(seq_along(open), 100), drop = FALSE]
  alike <- multiply(absent, models, flip_left = TRUE) > 0.7
  groups <- colSums(alike) >= max(5, 0.02 * length(open))
  open[rowSums(alike[, groups, drop = FALSE]) > 0]
}

# A sample's depth must not depend on what was measured either.
with_measured <- function(data, measured, engine) {
  data$measured <- measured
  if (!is.null(data[["totals"]])) {
    data$totals <- unlist(over_blocks(data$x, measured_totals, measured, engine, "summing"))
  }
  data
}

# `measured` is NULL for all columns.
measured_totals <- function(block, rows, measured, engine) {
  block <- if (is.null(measured)) block else block[, measured, drop = FALSE]
  survey_block(block, rows, seq_len(ncol(block)), engine)$rows$total
}
