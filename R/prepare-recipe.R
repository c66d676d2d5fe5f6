# The transformation that suits the kind of data. A recipe holds its `name` and what was learnt
# from the fitted data, so that it can be replayed on new samples and undone.

#' Preparing and reducing the data
#'
#' Every clustering method first transforms the data as `prepare` says. The fit records what was
#' done, `print()` says it, and [predict()][predict.deeplrr] does the same to new samples. Results
#' come back in the unit of `x`. Zeros stay zeros, so sparse data stays sparse.
#'
#' | `prepare` | An entry `x` becomes |
#' | --- | --- |
#' | `"none"` | `x` |
#' | `"counts"` | `log1p(x * median(depths) / depth)`, where the depth is the sample's total |
#' | `"text"` | `log1p(x) * log((N + 1) / n)`, where `n` of the `N` samples have the term |
#' | `"standardise"` | `x` over its column's standard deviation; the centred views centre it |
#' | `"mixed"` | a standardised number, or indicators of its level; see [deeplrr-mixed] |
#'
#' `"counts"` and `"text"` refuse negative values.
#'
#' @section What "auto" chooses:
#' It looks at the values alone.
#'
#' * `"mixed"`, for a data frame with factors, text or logical columns.
#' * `"counts"`, for at least 100 non-negative features that are small counts or have a long tail,
#'   unless adjacent columns resemble one another as pixels and wavelengths do.
#' * `"text"` instead, if no feature occurs in half of the samples. Other text is taken as counts,
#'   which serves it about as well, whereas the weights for text harm cells.
#' * `"standardise"`, if a few columns hold nearly all of the variance, unless the data is centred
#'   or looks like counts.
#' * `"none"` otherwise.
#'
#' @section Reduction:
#' | Data | The layers are solved on |
#' | --- | --- |
#' | counts, text, mostly zeros | up to 96 directions of the 2,000 most variable features |
#' | over 5,000 samples, or too large a product of the two sizes | up to 256 directions |
#' | all else, which keeps the pixels of corrupted images | the data itself |
#'
#' The directions come from a randomised SVD of up to 20,000 samples. Twice as many are kept as
#' stand above the noise, and at least 64. [deeplrr()] and [fllrr()] then solve on about ten samples
#' per direction, at least 2,000: evenly spaced ones, and those that these represent worst. Every
#' sample still gets coordinates and enters the graph. The duality gap in [layers()] covers the
#' problem that was solved, and not the samples and directions that were left out.
#'
#' Nothing is reduced under `preset = "paper"`, or if `lambda`, `rho` or `alpha` is given. The
#' solver then holds a dense copy of the data, within the memory limit of [deeplrr-package].
#'
#' @examples
#' set.seed(1)
#' rates <- matrix(rlnorm(3 * 200), 3)[rep(1:3, 40), ]
#' deeplrr(matrix(rpois(length(rates), rates), nrow(rates)))
#' @name deeplrr-prepare
NULL

preparations <- c("auto", "none", "counts", "text", "standardise")

describe_recipe <- function(name) {
  switch(name,
    none = "none",
    counts = "counts (equal depth, then log)",
    text = "text (log, then inverse document frequency)",
    standardise = "standardise (each column over its standard deviation)",
    mixed = "mixed (numbers standardised, levels as indicators)",
    blocks = "blocks (each for its own kind, then weighted)"
  )
}

# `training` is a block of the samples, and `survey` is of all.
new_recipe <- function(name, x, training, survey) {
  if (name %in% c("counts", "text")) {
    check_not_negative(x, survey, name, "x")
  }
  switch(name,
    none = list(name = name),
    counts = list(name = name, log = TRUE, depth = stats::median(survey$total[survey$peak > 0])),
    # A term in every document keeps a little weight, so that the step can be undone.
    text = list(name = name, log = TRUE, weights = log((nrow(x) + 1) / pmax(survey$nonzero, 1))),
    standardise = list(name = name, weights = 1 / column_units(training))
  )
}

check_not_negative <- function(x, survey, name, arg) {
  negative <- which(survey$lowest < 0)
  if (length(negative) > 0) {
    abort(
      "input", "prepare = ", quoted(name), " takes logarithms, and `", arg,
      "` has negative values, first in ",
      locate_entry(x, negative[1], function(values) values < 0), ". ",
      if (arg == "x") "Give the raw counts, or use prepare = \"none\"." else "Give raw counts."
    )
  }
}

column_spreads <- function(block) cpp_spreads(block, quiet_engine())

# A constant column becomes 1.
column_units <- function(block) {
  spread <- column_spreads(block)
  units <- ifelse(spread$sd > 1e-7 * abs(spread$mean), spread$sd, abs(spread$mean))
  replace(units, units == 0, max(units))
}

# `totals` are the sums of the block's rows, as given. The block has these `columns` of the data.
apply_recipe <- function(block, recipe, totals, engine, columns = NULL, undo = FALSE) {
  if (recipe$name == "none") {
    return(block)
  }
  if (recipe$name == "blocks") {
    return(apply_joined_recipe(block, recipe, totals, engine, undo))
  }
  weights <- recipe[["weights"]]
  steps <- list(
    log = isTRUE(recipe[["log"]]),
    factors = if (is.null(recipe[["depth"]])) {
      rep(1, nrow(block))
    } else {
      ifelse(totals > 0, recipe$depth / totals, 1)
    },
    weights = if (is.null(weights)) rep(1, ncol(block)) else weights[columns %||% TRUE]
  )
  with_values(block, cpp_recipe(block, steps, undo, engine))
}
