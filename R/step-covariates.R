# The step that takes the effect of numbers such as age out of the samples.

#' Taking out the effect of covariates
#'
#' Age, sequencing depth or the order of a run can shift all samples along a gradient, which
#' stretches the clusters until they overlap. With `covariates`, every clustering method first takes
#' such effects out.
#'
#' | `covariates` | Example |
#' | --- | --- |
#' | numbers, logical values or dates, one for each sample | `covariates = age` |
#' | a data frame or matrix of such variables | `covariates = data.frame(age, log(depth))` |
#' | columns of `x`, of `data` or of a container's sample table | `covariates = c("age", "day")` |
#'
#' They are matched by name as `batch` is, and a column that gives one is no feature. `NA` is an
#' error. For groups such as donors or sites, use `batch` ([deeplrr-batch]); the two combine.
#' `preset = "paper"` takes neither.
#'
#' @section The correction:
#' Each feature gets a slope for each covariate, and each sample is moved to the covariates' mean.
#' The effect is taken to be linear, so give `log(depth)`, or a square as a further column, where it
#' is not. Counts and text are corrected in their coordinates, and so stay sparse.
#'
#' A plain regression would also remove a difference between classes that differ in age. The slopes
#' are therefore those within the components of a Gaussian mixture, each of which has its own mean
#' of the features and of the covariates. Samples far from every component do not count, and up to
#' three wild values of a covariate count as the nearest ordinary one.
#'
#' If groups of corrected samples explain over 30% of a covariate's variance, there is a
#' `deeplrr_warning_confounded`. The data can then hardly tell its effect from that of the classes,
#' so compare with a fit without it. A covariate that does not vary within the classes is removed by
#' plain regression, and the classes with it.
#'
#' @section Results:
#' Scores, maps and [fitted()][fitted.deeplrr] are corrected, and the effects are among the
#' residuals. [cluster_markers()] describes `x` as it was given. `predict(fit, newdata,
#' covariates = )` corrects new samples by the same slopes. If the fit took its covariates from
#' columns, `newdata` gives them from the same ones. Without any, there is a message, and the new
#' samples are not moved. Dates and durations are converted to the fitted unit. A covariate of
#' another name, or far outside the fitted range, is refused.
#'
#' @seealso `vignette("studies")`, [deeplrr-batch].
#' @examples
#' # The flowers are measured over 20 days, and go on growing.
#' set.seed(1)
#' day <- runif(150, 0, 20)
#' x <- iris[1:4] + 0.2 * day
#' table(labels(deeplrr(x, k = 3)), iris$Species)
#' table(labels(deeplrr(x, k = 3, covariates = day)), iris$Species)
#' @name deeplrr-covariates
NULL

step_covariates <- function() {
  new_step(learn_covariates, apply_covariates, function(step) {
    paste("effect of", enumerate(ticked(names(step$centre))), "taken out")
  })
}

# The groups are sought in this many principal components.
grouped_components <- 20L

# More than most data has classes. Small data gets a group for every ten samples.
most_groups <- 12L

# In few dimensions the first groups lie along the gradient, and EM moves them off it only slowly.
mixture_rounds <- 40L

# The share of a covariate's variance between the groups, above which it is confounded with them.
confounded_share <- 0.3

# The weight of the plain regression. It decides only if the covariate is constant in each group.
plain_weight <- 1e-3

# New samples are brought to the fitted `unit`.
covariate_numbers <- function(values, label, x, unit = NULL) {
  if (!is_numbers(values) && !is_time_column(values) && is.null(unit)) {
    abort("argument", label, " must hold numbers. Give groups, such as donors, as `batch`.")
  }
  values <- in_fitted_unit(values, unit, label)
  unknown <- which(!is.finite(values))
  if (length(unknown) > 0) {
    abort(
      "argument", label, " is NA or infinite for ", locate("sample", unknown, rownames(x)),
      ". Remove those samples, or fill in a typical value."
    )
  }
  values
}

varying_covariates <- function(table) names(Filter(function(own) any(own != own[1]), table))

# The step works on the samples' coordinates if the chunk has any, and else on their values.
learn_covariates <- function(chunk, data, seen, engine) {
  some <- evenly(seq_along(chunk$rows), solve_limit)
  table <- take_samples(chunk$covariates, some)
  numbers <- as.matrix(table[varying_covariates(table)])
  if (ncol(numbers) == 0) {
    return(NULL)
  }
  edges <- wild_edges(numbers)
  numbers <- bounded(numbers, edges)
  step <- list(centre = colMeans(numbers), count_like = TRUE, edges = edges)
  values <- if (is.null(chunk[["pcs"]])) chunk$x else t(chunk_coordinates(step, chunk))
  values <- unname(as_dense(rows_in_memory(values, some)))
  units <- if (data$plan$prepare$value %in% c("standardise", "mixed")) column_units(values) else 1
  # Orthonormal, so that neither the covariates' units nor their correlations matter.
  spreads <- column_spreads(numbers)$sd
  standardised <- scale(numbers, step$centre, spreads)
  basis <- svd(standardised)
  kept <- basis$d > 1e-6 * basis$d[1]
  design <- basis$u[, kept, drop = FALSE]
  values <- centred_and_filled(scale_columns(values, 1 / units), design)
  probs <- group_probs(values, design, standardised, engine)
  slopes <- scale_columns(slopes_within(values, design, probs), units)
  map <- scale_columns(basis$v[, kept, drop = FALSE], 1 / basis$d[kept]) / spreads
  c(step, list(slopes = map %*% slopes))
}

# As column_edges(), but only for the covariates that have wild values.
wild_edges <- function(numbers) {
  edges <- column_edges(numbers)
  wild <- bounded(numbers, edges) != numbers
  for (j in which(colSums(wild) > 0)) {
    inform(
      "wild", "The covariate ", ticked(colnames(numbers)[j]), " has ",
      enumerate(format(numbers[wild[, j], j], trim = TRUE)), ", far beyond its other values. It ",
      "counts as the nearest of those."
    )
  }
  edges[, colSums(wild) == 0] <- c(-Inf, Inf)
  edges
}

apply_covariates <- function(step, chunk, engine) {
  if (is.null(chunk[["covariates"]])) {
    return(chunk)
  }
  numbers <- as.matrix(chunk$covariates[names(step$centre)])
  if (!is.null(step[["edges"]])) {
    numbers <- bounded(numbers, step$edges)
  }
  numbers <- scale(numbers, step$centre, FALSE)
  effect <- cpp_product(unname(numbers), FALSE, step$slopes, FALSE, engine)
  if (is.null(chunk[["pcs"]])) {
    return(replace(chunk, "x", list(as_dense(chunk$x) - effect)))
  }
  with_moved(step, chunk, chunk_coordinates(step, chunk) - t(effect))
}

# A gap that was filled with the mean would flatten the slope, so it follows the regression line.
centred_and_filled <- function(values, design) {
  gaps <- which(is.na(values))
  values <- about_means(values)
  for (round in seq_len(if (length(gaps) > 0) 10 else 0)) {
    values[gaps] <- (design %*% crossprod(design, values))[gaps]
  }
  values
}

# A row for each column of the `design`, from the differences within groups. `probs` holds each
# sample's posterior probability of each group, or zeros for a sample that does not count.
slopes_within <- function(values, design, probs) {
  within <- rowSums(probs) * design - probs %*% group_means(design, probs)
  weights <- within + plain_weight * rowSums(probs) * design
  solve(crossprod(weights, design), multiply(weights, values, flip_left = TRUE))
}

group_means <- function(values, probs) crossprod(probs, values) / (colSums(probs) + 1e-9)

# The posterior probabilities of groups of samples that are alike but for the covariates, which are
# the standardised `numbers`. The likeliest of three runs of EM wins. One starts without slopes, and
# keeps classes that differ in a covariate. One starts from the plain regression, and finds a steep
# gradient. The third does too, but takes the covariates to be independent of the groups.
group_probs <- function(values, design, numbers, engine) {
  scores <- multiply(values, cpp_directions(values, grouped_components + ncol(design), engine)$u)
  scores <- scores / max(abs(scores), 1e-300)
  starts <- lapply(list(scores, scores - design %*% crossprod(design, scores)), k_groups, engine)
  # A covariate of few values would get groups of its own, within which it has no slope.
  distinct <- apply(numbers, 2, function(own) length(unique(own)))
  continuous <- numbers[, distinct > most_groups, drop = FALSE]
  ends <- lapply(starts, mixture_em, scores, design, continuous)
  if (ncol(continuous) > 0) {
    ends[[3]] <- mixture_em(starts[[2]], scores, design, continuous[, 0, drop = FALSE])
  }
  best <- ends[[which.max(vapply(ends, `[[`, double(1), "likelihood"))]]
  confounded <- share_between(numbers, k_groups(best$corrected, engine)) > confounded_share |
    share_between(numbers, starts[[1]]) > 1 - plain_weight
  if (any(confounded)) {
    warn(
      "confounded", "The samples fall into groups that differ in ",
      enumerate(ticked(colnames(numbers)[confounded])), ", so the data can hardly tell its effect ",
      "from that of the classes. Compare with a fit without it."
    )
  }
  misfit <- rowSums((best$corrected - best$probs %*% group_means(best$corrected, best$probs))^2)
  far <- misfit > 9 * stats::quantile(misfit, 0.75) + 1e-12
  kept <- best$probs * !far
  # The far samples may be the only ones in which a covariate varies.
  if (qr(cbind(1, design[!far, , drop = FALSE]))$rank > ncol(design)) kept else best$probs
}

# EM for a mixture of regressions with common slopes. Each group is a spherical Gaussian of the
# corrected `scores`, and a Gaussian of the `continuous` covariates. Hard assignments would put some
# samples into another class's group, and that class's difference into the slopes.
#
# The `likelihood` is that of the scores given the covariates, less BIC's penalty for their means.
mixture_em <- function(probs, scores, design, continuous) {
  count <- nrow(scores)
  covariance <- function(values) {
    (crossprod(values) - crossprod(sqrt(colSums(probs)) * group_means(values, probs))) / count
  }
  for (round in seq_len(mixture_rounds)) {
    corrected <- scores - design %*% slopes_within(scores, design, probs)
    spread <- sqrt(max(mean(diag(covariance(corrected))), 1e-12))
    logs <- matrix(log(colMeans(probs) + 1e-300), count, ncol(probs), byrow = TRUE)
    if (ncol(continuous) > 0) {
      root <- chol(covariance(continuous) + diag(plain_weight, ncol(continuous)))
      logs <- logs + log_densities(continuous %*% solve(root), probs)
    }
    logs <- logs - log_row_sums(logs) + log_densities(corrected / spread, probs)
    sums <- log_row_sums(logs)
    probs <- exp(logs - sums)
  }
  penalty <- ncol(continuous) * ncol(probs) * log(count) / 2
  likelihood <- sum(sums) - length(scores) * log(spread) - penalty
  list(probs = probs, corrected = corrected, likelihood = likelihood)
}

# The log density of each point in each group, for a variance of 1 and without its constant.
log_densities <- function(points, probs) {
  centres <- group_means(points, probs)
  tcrossprod(points, centres) - outer(rowSums(points^2), rowSums(centres^2), "+") / 2
}

log_row_sums <- function(logs) {
  top <- logs[cbind(seq_len(nrow(logs)), max.col(logs, "first"))]
  top + log(rowSums(exp(logs - top)))
}

# An indicator column for each group that k-means finds.
k_groups <- function(scores, engine) {
  count <- min(most_groups, max(2L, nrow(scores) %/% 10L))
  groups <- cpp_k_means(t(scores), count, 1L, engine)$cluster
  outer(groups, unique(groups), "==") + 0
}

# For each column, the share of its variance that lies between the groups, beyond chance.
share_between <- function(numbers, probs) {
  within <- colSums((numbers - probs %*% group_means(numbers, probs))^2)
  1 - within / max(1, nrow(probs) - ncol(probs)) / apply(numbers, 2, stats::var)
}
