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
#' are therefore measured within small groups of similar samples, which leaves the differences
#' between the groups alone.
#'
#' If those groups explain over 30% of a covariate's variance, it follows the classes, and there is
#' a `deeplrr_warning_confounded`. The data then says little about the slope, so compare with a fit
#' without the covariate. One that hardly varies within the groups is removed by plain regression,
#' and the classes with it.
#'
#' @section Results:
#' Scores, maps and [fitted()][fitted.deeplrr] are corrected, and the effects are among the
#' residuals. [cluster_markers()] describes `x` as it was given. `predict(fit, newdata,
#' covariates = )` corrects new samples by the same slopes. If the fit took its covariates from
#' columns, `newdata` gives them from the same ones. Without any, there is a message, and the new
#' samples are not moved.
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

# The groups are sought among this many samples, in this many principal components.
grouped_samples <- 1500L
grouped_components <- 20L

# More than most data has classes. Small data gets a group for every ten samples.
most_groups <- 16L

# In few dimensions the groups slice the gradient, and give it up only slowly.
most_rounds <- 20L

# The share of a covariate's variance between the groups, above which it follows them.
following_share <- 0.3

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

# The step works on the samples' coordinates if the flow has any, and else on their values.
learn_covariates <- function(flow, data, seen, engine) {
  some <- evenly(seq_along(flow$rows), solve_limit)
  table <- take_samples(flow$covariates, some)
  numbers <- as.matrix(table[varying_covariates(table)])
  if (ncol(numbers) == 0) {
    return(NULL)
  }
  step <- list(centre = colMeans(numbers), scattered = TRUE)
  values <- if (is.null(flow[["codes"]])) flow$x else t(flow_coordinates(step, flow))
  values <- unname(as_dense(rows_in_memory(values, some)))
  units <- if (data$plan$prepare$value %in% c("standardise", "mixed")) column_units(values) else 1
  # Orthonormal, so that neither the covariates' units nor their correlations matter.
  spreads <- column_spreads(numbers)$sd
  basis <- svd(scale(numbers, step$centre, spreads))
  kept <- basis$d > 1e-6 * basis$d[1]
  design <- basis$u[, kept, drop = FALSE]
  values <- centred_and_filled(scale_columns(values, 1 / units), design)
  groups <- groups_beside(values, design, scale(numbers, step$centre, spreads), engine)
  slopes <- scale_columns(slopes_within(values, design, groups), units)
  map <- scale_columns(basis$v[, kept, drop = FALSE], 1 / basis$d[kept]) / spreads
  c(step, list(slopes = map %*% slopes))
}

apply_covariates <- function(step, flow, engine) {
  if (is.null(flow[["covariates"]])) {
    return(flow)
  }
  numbers <- scale(as.matrix(flow$covariates[names(step$centre)]), step$centre, FALSE)
  effect <- cpp_product(unname(numbers), FALSE, step$slopes, FALSE, engine)
  if (is.null(flow[["codes"]])) {
    return(replace(flow, "x", list(as_dense(flow$x) - effect)))
  }
  with_moved(step, flow, flow_coordinates(step, flow) - t(effect))
}

# A gap that was filled with the mean would flatten the slope, so it follows the regression line.
centred_and_filled <- function(values, design) {
  values <- values - rep(colMeans(values, na.rm = TRUE), each = nrow(values))
  gaps <- which(is.na(values))
  values[gaps] <- 0
  for (round in seq_len(if (length(gaps) > 0) 10 else 0)) {
    values[gaps] <- (design %*% crossprod(design, values))[gaps]
  }
  values
}

about_groups <- function(values, groups) {
  values - (rowsum(values, groups) / c(table(groups)))[as.character(groups), , drop = FALSE]
}

# A row for each column of the `design`, from the differences within the `groups`.
slopes_within <- function(values, design, groups) {
  weights <- about_groups(design, groups) + plain_weight * design
  solve(crossprod(weights, design), multiply(weights, values, flip_left = TRUE))
}

# Groups of samples that are alike but for the covariates. The groups and the slopes improve each
# other. Starting without slopes keeps the classes that a covariate follows. Once the groups show
# that it follows none, the plain regression is the better start.
groups_beside <- function(values, design, numbers, engine) {
  scores <- multiply(values, cpp_directions(values, grouped_components + ncol(design), engine)$u)
  scores <- scores / max(abs(scores), 1e-300)
  plain <- crossprod(design, scores)
  slopes <- 0 * plain
  for (round in seq_len(most_rounds)) {
    groups <- small_groups(scores - design %*% slopes, engine)
    shares <- share_between(numbers, groups)
    if (all(shares <= following_share)) {
      return(small_groups(scores - design %*% plain, engine))
    }
    # Groups in which a covariate is constant would be lost in the next round.
    if (any(shares > 1 - plain_weight)) break
    slopes <- slopes_within(scores, design, groups)
  }
  warn(
    "confounded", "The samples fall into groups that differ in ",
    enumerate(ticked(colnames(numbers)[shares > following_share])), ", so the data can hardly ",
    "tell its effect from that of the classes. Compare with a fit without it."
  )
  groups
}

small_groups <- function(scores, engine) {
  some <- scores[evenly(seq_len(nrow(scores)), grouped_samples), , drop = FALSE]
  count <- min(most_groups, max(2L, nrow(some) %/% 10L))
  groups <- cpp_k_means(t(some), count, 1L, engine)$cluster
  centres <- rowsum(some, groups) / c(table(groups))
  max.col(t(tcrossprod(centres, scores) - rowSums(centres^2) / 2), "first")
}

# For each column, the share of its variance that lies between the groups, beyond chance.
share_between <- function(numbers, groups) {
  freedom <- max(1, length(groups) - length(unique(groups)))
  1 - colSums(about_groups(numbers, groups)^2) / freedom / apply(numbers, 2, stats::var)
}
