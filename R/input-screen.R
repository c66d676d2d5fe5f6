# Mistakes in the data, which are mended or refused if the evidence is certain. The checks
# themselves are in the files input-screen-*.R.

#' Checks of the data
#'
#' Where the data shows for certain that something in it is no measurement, the methods mend that
#' and say so in a message. Where it cannot be mended, they stop, and give the call that works.
#' `options(deeplrr.checks = FALSE)` turns these checks off, except those for `wild` entries and
#' `unmeasured` columns. Columns of text are still chosen as in [deeplrr-mixed].
#'
#' @section What is mended:
#' | Found | Done | `deeplrr_message_` |
#' | --- | --- | --- |
#' | a column of row numbers; whole numbers named like `id` or `class` | left out | `left_out` |
#' | an empty column; one of totals; `__no_feature` or `N_unmapped` | left out | `left_out` |
#' | a row of totals, or of means under that name | left out, with the label `NA` | `totals` |
#' | a code such as -999 or 99, far from its columns' values | taken as `NA` | `missing_code` |
#' | up to three entries far beyond the rest of their column | set to its nearest value | `wild` |
#' | columns that a group of samples lacks | left out of the reduction | `unmeasured` |
#'
#' A name such as `cell_number` may also be that of a count. Such a column is left out only if it is
#' sorted, or has each value equally often and correlates with no other column.
#'
#' To keep a column, name it in a formula: `~ . + class`. The columns of images, series and matrices
#' on disk all stay, and an assay is not searched for identifiers or totals. Wild entries stay in
#' counts, text, images and series, and in a fit that takes the data as it is ([deeplrr-prepare]);
#' elsewhere `residuals()` holds what was cut off.
#'
#' Codes are sought among about 200,000 values and the two most extreme ones, so a rare one can be
#' missed. In a single column of few levels, -1 stays, and so does a 9 or 99 within ten times their
#' range. [denoise()] finds codes in the same way.
#'
#' @section What is refused:
#' * Samples in columns: genes, taxa or terms on the rows, spectra in columns, an array with
#'   samples first.
#' * A square of distances or similarities, or one triangle of it.
#' * A few negative entries among counts, and a code for missing values in a matrix on disk.
#' * Batches in different units, or some as counts and some as logarithms.
#'
#' Numbers that were read as text are always refused. The error shows the row, the column and the
#' value. The usual causes are a wrong separator, a title above the header, and decimal commas.
#' Other text makes a mixed table ([deeplrr-mixed]), except in [robust_pca()].
#'
#' @section New samples:
#' [predict()][predict.deeplrr] compares features, covariates and batches with the fitted ones.
#'
#' | Compared | How |
#' | --- | --- |
#' | names | as [make.names()] leaves them, so `HLA-DRA` is `HLA.DRA` |
#' | automatic names | `V1` to `V30` are refused for a fit of `V2` to `V31` |
#' | levels | as text in any case, also if [read.csv()] has made `FALSE` of `"F"` or 1 of `"01"` |
#' | dates, times and durations | converted to the fitted unit |
#' | codes for missing values | taken as `NA`, as above |
#' | range | refused if clearly in another unit, or if only one side was scaled or logged |
#'
#' Fewer than five samples far outside the fitted range may just be of a new class, and so may more
#' that are not very far. They are labelled, with a `deeplrr_warning_unlike`. The range of the
#' features is not checked for `type = "outlier"` or `reject = TRUE`, which look for such samples.
#'
#' @examples
#' table <- data.frame(id = sample(1000, 150), iris[1:4])
#' table[c(3, 70), 2] <- -999
#' fit <- deeplrr(table, k = 3)
#'
#' try(deeplrr(as.matrix(dist(iris[1:4])), k = 3))
#' @name deeplrr-checks
NULL

is_checking <- function() check_flag(getOption("deeplrr.checks", TRUE), "deeplrr.checks")

# For data that has passed the checks before.
unchecked <- function(code) {
  before <- options(deeplrr.checks = FALSE)
  on.exit(options(before))
  code
}

# Stops at data that could be used, and would give a wrong result.
refuse_data <- function(...) {
  if (is_checking()) {
    abort("input", ..., " To go on as it is, set options(deeplrr.checks = FALSE).")
  }
}

# Checks what as_samples() gave for a new fit, and mends it. Data on disk is not read for this.
# `left_out` are the indices of the columns that were dropped. Rows that are `positioned` in space
# or time may rightly form a curve.
screen_table <- function(samples, clusters = TRUE, positioned = FALSE) {
  named <- samples[["named"]]
  oriented <- isTRUE(samples[["oriented"]])
  samples[c("named", "oriented")] <- NULL
  if (!oriented) {
    check_orientation(dimnames(samples$x))
  }
  if (!is_checking() || is_delayed(samples$x) || is_ordered(samples$order)) {
    return(samples)
  }
  if (!oriented) {
    if (!positioned) check_curves_in_columns(samples$x)
    check_distances(samples$x)
  }
  samples <- without_codes(samples)
  gone <- note_left_out(unusable_numbers(samples$x, !oriented), colnames(samples$x), named)
  if (length(gone) > 0) {
    samples[c("x", "left_out")] <- list(samples$x[, -gone, drop = FALSE], gone)
  }
  if (!oriented) {
    samples$x <- without_totals(samples$x, clusters = clusters)
  }
  samples
}

# Checks the values of a new fit, in a few of its rows. `seen` is from look_at(), whose training
# samples stand for data on disk. Adds `profile`, for screen_new(), and `measured` if the fit should
# use only those columns.
screen_values <- function(data, seen, request, engine) {
  few <- if (!is_source(data$x)) {
    few_samples(data$x, data$rows)
  } else if (!is.null(seen$training)) {
    few_samples(seen$training, seq_along(seen$indices))
  }
  data$profile <- value_profile(few, seen$survey)
  check_batch_scales(data, seen$survey)
  if (is.null(few) || !is.null(data$shape) || !is.null(data[["series"]])) {
    return(data)
  }
  if (is_source(data$x)) {
    check_no_codes(seen$training, "`x`")
  }
  if (asked_preparation(request) == "auto") {
    check_stray_negatives(data$x, few, seen$survey)
  }
  # Data that is not reduced has its gaps filled in well enough.
  gapped <- !seen$complete && decide_reduction(data, seen, request)$value
  if (gapped) with_measured(data, few, seen$survey, engine) else data
}

few_samples <- function(x, rows) rows_in_memory(x, evenly(rows, max(100, 2e4 %/% ncol(x))))
