# The step that transforms the values as suits their kind. Its `recipe` holds a `name` and what was
# learnt, and is also `data$recipe`: markers, plots and the way back all use the prepared values.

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
#' | `"standardise"` | `x` over its column's standard deviation, without centring |
#' | `"mixed"` | a standardised number, or indicators of its level; see [deeplrr-mixed] |
#'
#' `"counts"` and `"text"` refuse negative values. A standard deviation leaves out wild entries,
#' such as mistyped ones. An indicator in a table gets its two values one unit apart, and series of
#' several channels get a unit for each channel.
#'
#' [deeplrr()] centres data that then lies over 100 standard deviations from zero, except under
#' `preset = "paper"` or a given weight. Images and series lose only their common level. The offset
#' comes back in `fitted()` and in the principal features.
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
#'   or looks like counts; or if one channel varies five times as much as another.
#' * `"none"` otherwise.
#'
#' @section Reduction:
#' All but small data is first projected on its leading singular directions, much as by PCA.
#'
#' | Data | The layers are solved on |
#' | --- | --- |
#' | counts, text, mostly zeros | up to 96 directions of the 2,000 most variable features |
#' | larger than about 300 x 400, or over 5,000 samples | up to 256 directions |
#' | with many copies of a row, in [deeplrr()] and [fllrr()] | up to 256 directions |
#' | all else | the data itself |
#'
#' The exact size is `N * n * (min(N, n) + 150) > 5e7`, for `N` samples of `n` features. It is
#' `1e10` for the methods other than [deeplrr()] and [fllrr()].
#'
#' The directions are learnt from up to 20,000 samples. Twice as many are kept as stand above the
#' noise, and at least 64. [deeplrr()] and [fllrr()] then solve on about six samples per direction,
#' at least 1,500: evenly spaced ones, and those that these represent worst. The duality gap in
#' [layers()] refers to those samples and directions.
#'
#' Nothing is reduced under `preset = "paper"`, or if `lambda`, `rho` or `alpha` is given. The
#' solver then holds a dense copy of the data, within the memory limit of [deeplrr-package]. Yet
#' blocks, mixed tables and corrected batches are always reduced, and so is data with gaps for a
#' method that cannot take them. `summary()` gives the reason for each such decision.
#'
#' @section Gross errors:
#' A projection would spread one wrong entry over all coordinates. So dense data of 30 features or
#' more is first checked for them: do the entries that the leading directions predict badly hold
#' over 2% of the variance, beyond what ordinary noise explains? If so, each sample is fitted to
#' those directions by robust regression, and entries over 2.5 standard deviations from the fit are
#' replaced by it. `print()` then says "gross errors replaced", and `residuals()` holds them.
#'
#' @section Over 100,000 samples:
#' The method then clusters a sketch: 95,000 evenly spaced samples, up to 5,000 that are unlike the
#' typical ones but like one another, so that rare groups stay in, and about 100 of each small
#' batch. The slower methods sketch sooner: [ssc()], [ensc()] and [party_ae()] beyond 20,000
#' samples, and [bdr()] beyond 5,000. Every other sample gets its label and confidence as from
#' [predict()][predict.deeplrr]. All results still cover all samples, except that [affinity()] has
#' edges only within the sketch. Where a method stores its coefficients, such a sample has those of
#' the nearest one in the sketch. [recluster()] reads the data again. A fit with `lambda`, `rho`,
#' `alpha` or `preset = "paper"` is never sketched.
#'
#' @examples
#' set.seed(1)
#' rates <- matrix(rlnorm(3 * 200), 3)[rep(1:3, 40), ]
#' deeplrr(matrix(rpois(length(rates), rates), nrow(rates)))
#' @name deeplrr-prepare
NULL

preparations <- c("auto", "none", "counts", "text", "standardise")

# Those that take logarithms.
logged <- c("counts", "text")

step_transform <- function() {
  new_step(learn_transform, apply_transform, function(step) describe_recipe(step$recipe$name))
}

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

learn_transform <- function(chunk, data, seen, engine) {
  name <- data$plan$prepare$value
  survey <- seen$survey
  if (name %in% logged) {
    check_not_negative(data$x, survey, name, "x")
  }
  learnt <- switch(name,
    counts = list(log = TRUE, depth = stats::median(data$totals[node_rows(data)])),
    # A term in every document keeps a little weight, so that the step can be undone.
    text = list(log = TRUE, weights = log((nrow(data$x) + 1) / pmax(survey$nonzero, 1))),
    standardise = list(weights = 1 / column_units(chunk$x, channel_count(data), seen$robust))
  )
  list(
    recipe = c(list(name = name), learnt), count_like = data$count_like,
    measured = data[["measured"]]
  )
}

apply_transform <- function(step, chunk, engine) {
  if (!is.null(step$recipe[["depth"]]) && is.null(chunk[["totals"]])) {
    chunk$totals <- measured_totals(chunk$x, chunk$rows, step[["measured"]], engine)
  }
  block <- if (step$count_like) as_sparse(chunk$x) else chunk$x
  chunk$x <- apply_recipe(block, step$recipe, chunk[["totals"]], engine)
  chunk
}

prepared_rows <- function(data, rows, engine) {
  apply_recipe(read_rows(data$x, rows, engine), data$recipe, data$totals[rows], engine)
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

# `totals` are the sums of the block's rows, as given.
apply_recipe <- function(block, recipe, totals, engine, undo = FALSE) {
  if (recipe$name == "none") {
    return(block)
  }
  if (recipe$name == "blocks") {
    return(apply_joined_recipe(block, recipe, totals, engine, undo))
  }
  depth <- recipe[["depth"]]
  factors <- if (is.null(depth)) rep(1, nrow(block)) else ifelse(totals > 0, depth / totals, 1)
  weights <- recipe[["weights"]] %||% rep(1, ncol(block))
  steps <- list(log = isTRUE(recipe[["log"]]), factors = factors, weights = weights)
  with_values(block, cpp_recipe(block, steps, undo, engine))
}
