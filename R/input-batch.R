# The batch of each sample: as a factor for each variable.

#' Samples from several batches
#'
#' With `batch`, every clustering method takes the differences between donors, runs or sites out of
#' the samples' coordinates before it clusters them. The data may be dense, sparse or on disk.
#'
#' | `batch` | Example |
#' | --- | --- |
#' | a factor, text or whole numbers, one for each sample | `batch = donor` |
#' | a data frame of such variables, nested or crossed | `batch = data.frame(donor, site)` |
#' | columns of `x`, of `data` or of a container's sample table | `batch = c("donor", "site")` |
#'
#' If both it and the samples have names, `batch` is matched by name. A column that gives the batch
#' is no feature. `NA` is an error, and so is a continuous number: give that as `covariates`
#' ([deeplrr-covariates]). `preset = "paper"` takes no batches. Images and series are corrected
#' before their local patterns are taken.
#'
#' @section The correction:
#' Two samples of different batches that are among each other's nearest are taken to be of one kind
#' (Haghverdi et al. 2018). Each batch first moves as a whole by the mean difference of such pairs,
#' and then each sample by the pairs near it. A group that only one batch has moves with its batch,
#' and so stays apart. Several variables are corrected in turn, starting with the fewest batches.
#'
#' Moving batches that hold different classes onto one another would erase those classes. So batches
#' move only if they show the same groups or a similar spread. `print()` says which variables were
#' corrected. These are left as they are:
#'
#' | Batches that | Condition |
#' | --- | --- |
#' | mix already | `deeplrr_message_mixed_batches` |
#' | have fewer than five samples | `deeplrr_message_small_batch` |
#' | share no group with the others | `deeplrr_message_unlinked_batch` |
#' | all share no group, so that batch and class may be confounded | `deeplrr_warning_confounded` |
#'
#' The same warning comes if the clusters follow the batches after a correction. No method can tell
#' a batch's effect from a class that fills the batch. If such classes are close and of similar
#' spread, they are merged without a warning, so compare with a fit without `batch`.
#'
#' @section Results:
#' * `features(fit, "scores")` and `plot(fit, "map")` are corrected.
#' * [fitted()][fitted.deeplrr] is corrected too, in the unit of `x`. The batches' effects are
#'   among the residuals.
#' * `summary(fit)$batches` and `plot(fit, "batches")` show how the batches mix in each cluster.
#' * [cluster_markers()] compares the clusters within each batch.
#'
#' @section New samples:
#' `predict(fit, newdata, batch = )` moves the samples of a fitted batch as their neighbours in it
#' were moved. A new batch is aligned to the fitted samples, even if those needed no correction.
#' Give all of its samples in one call.
#'
#' If the fit took its batches from columns, `newdata` gives them from the same ones.
#' Without any batch, each sample is moved as the nearest fitted ones were, with a message.
#'
#' @references Haghverdi L, Lun ATL, Morgan MD, Marioni JC (2018). Batch effects in single-cell
#'   RNA-sequencing data are corrected by matching mutual nearest neighbors. \doi{10.1038/nbt.4091}
#' @seealso `vignette("studies")`, [feature_blocks()], [deeplrr-mixed].
#' @examples
#' # Every other flower is measured with a ruler that adds 2 cm.
#' ruler <- rep(c("good", "bad"), 75)
#' x <- iris[1:4] + 2 * (ruler == "bad")
#' fit <- deeplrr(x, k = 3, batch = ruler)
#' table(labels(fit), iris$Species)
#' summary(fit)$batches
#' predict(fit, x[c(1, 2, 51, 52), ], batch = ruler[c(1, 2, 51, 52)])
#' @name deeplrr-batch
NULL

# New samples get the `fitted` levels where they have them, and each may be a batch of its own.
batch_factor <- function(values, label, x, fitted = NULL) {
  text <- as.character(values)
  unknown <- which(is.na(values) | is.na(text) | !nzchar(text))
  if (length(unknown) > 0) {
    abort(
      "argument", label, " is NA or empty for ", locate("sample", unknown, rownames(x)),
      ". Remove those samples, or give them a batch of their own."
    )
  }
  check_discrete(values, label, is.null(fitted))
  values <- if (is.character(values)) as_utf8(values) else without_integer64(values)
  distinct <- sort(unique(values))
  levels <- identity_keys(distinct)
  at <- if (!is.null(fitted)) match_levels(distinct, fitted)
  levels[which(!is.na(at))] <- fitted[at[!is.na(at)]]
  factor(match(values, distinct), seq_along(distinct), levels)
}

check_discrete <- function(values, label, fitting) {
  count <- length(unique(values))
  crowded <- all(fitting, count > 2, count > length(values) / 2)
  numbers <- if (is.numeric(values)) without_integer64(values)
  # Whole numbers such as ages take many values, with few samples each.
  spread <- all(fitting, count > 20, length(values) < 10 * count)
  if (!is.null(numbers) && any(numbers != round(numbers), crowded, spread)) {
    abort(
      "argument", label, " looks like a continuous number, with ", count, " values. A batch is a ",
      "group: give it as `covariates`, or use cut() to make groups of it, or factor() if each ",
      "value is one."
    )
  }
  if (fitting && count > 2 && count == length(values)) {
    abort("argument", label, " differs for every sample, so it names samples and not batches.")
  }
}
