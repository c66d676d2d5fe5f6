#' The features that set each cluster apart
#'
#' Compares each cluster with all other samples, or with those of `versus`, feature by feature, in
#' one pass over the data. Sparse data stays sparse, and data on disk is read in blocks.
#'
#' The `score` is Cohen's d on the prepared values (see `fit$prepare`): the mean inside minus the
#' mean outside, over the root of the average of the two variances. It is at most 100 in size, which
#' a feature reaches if it splits the samples perfectly, and 0 for a constant feature. Features that
#' are low in a cluster have negative scores. In a table, whose columns were standardised or number
#' under 30, a low value marks a cluster as well as a high one. In other data, such as genes, words
#' or pixels, low features come last, and `n = Inf` lists them too. There are no p-values, since the
#' clusters came from the same data and would make them far too small.
#'
#' `share_in` and `share_out` count the samples that show a feature. For counts, text and other data
#' with many zeros, that means a value other than zero. For tables, images and spectra, it means a
#' value above the feature's mean, which is taken over at most 1,000 evenly spaced samples.
#'
#' With `batch`, each cluster is compared with the others within each batch, and the differences and
#' variances are averaged. Only a cluster that shares no batch with another is compared across them.
#' The markers of a factor are its levels, such as `"sex=female"`, and their means are shares.
#'
#' Missing values are left out, and so are rows of zeros, whose cluster is arbitrary. A feature is
#' not listed for a cluster if it was never observed inside it, or never outside. A fit with one
#' cluster therefore has no markers.
#'
#' @param fit A fit from [deeplrr()] or another clustering method.
#' @param n The number of features for each cluster, a whole number or `Inf`.
#' @param ... Must be empty.
#' @param cluster The clusters to list, by number or by name, or `NULL` for all but `versus`.
#' @param versus The clusters to compare with, by number or by name, or `NULL` for all others.
#'   Several are pooled. "Outside" below then means these.
#' @return A data frame, sorted by cluster and then by falling score, or for a table by its size.
#'
#' * `cluster`: a factor, as in [tidy()][tidy.deeplrr].
#' * `feature`, `column`: the feature's name, or its number as text if it has none, and its position
#'   among the fitted columns.
#' * `block`: for [feature_blocks()] only, the feature's block.
#' * `score`: the effect size.
#' * `mean_in`, `mean_out`: the means inside and outside the cluster. They are of the prepared
#'   logarithms for counts and text, and otherwise in the unit of the data.
#' * `share_in`, `share_out`: the shares of the samples inside and outside that show the feature.
#' * `class`: for a fit with `known`, the cluster's class.
#' @examples
#' fit <- deeplrr(iris[1:4], k = 3)
#' cluster_markers(fit, n = 2)
#' cluster_markers(fit, cluster = 1, versus = 2)
#' @export
cluster_markers <- function(fit, n = 10, ..., cluster = NULL, versus = NULL) {
  check_dots(...)
  fit <- check_clusters(fit, "cluster_markers()")
  features <- ncol(fit$data$x)
  n <- if (identical(n, Inf)) features else min(check_count(n, "n"), features)
  versus <- unique(find_clusters(fit, versus, "versus", optional = TRUE))
  listed <- listed_clusters(fit, cluster, versus)
  moments <- cluster_moments(fit)
  weights <- linear_weights(fit$data$recipe)
  within <- if (!is.null(fit$data[["batch"]])) scores_within_batches(fit, versus)
  outside <- other_moments(moments, versus)
  two_sided <- two_sided_columns(fit)
  markers <- do.call(rbind, lapply(listed, function(cluster) {
    inside <- moments_of(moments, cluster)
    rest <- outside[[cluster]]
    score <- effect_size(compare_moments(inside, rest, moments$unit))
    if (!is.null(within)) {
      score <- ifelse(is.na(within[[cluster]]), score, within[[cluster]])
    }
    top <- utils::head(order(-ifelse(two_sided, abs(score), score), na.last = NA), n)
    data.frame(
      cluster = cluster_factor(fit, rep(cluster, length(top))), column = top, score = score[top],
      mean_in = (inside$mean / weights)[top], mean_out = (rest$mean / weights)[top],
      share_in = (inside$shown / inside$count)[top], share_out = (rest$shown / rest$count)[top]
    )
  }))
  names <- colnames(fit$data$x)[markers$column] %||% character(nrow(markers))
  unnamed <- is.na(names) | !nzchar(names)
  names[unnamed] <- markers$column[unnamed]
  markers$class <- class_column(fit, as.integer(markers$cluster))
  name_blocks(data.frame(markers[1], feature = names, markers[-1]), fit$data)
}

# The columns in which a low value marks a cluster too. Of a factor, another level is then high.
two_sided_columns <- function(fit) {
  features <- ncol(fit$data$x)
  if (fit$prepare == "mixed") {
    return(column_kinds(fit$data$schema) %in% c("number", "logical"))
  }
  rep(fit$prepare == "standardise" || (fit$prepare == "none" && features < 30), features)
}

listed_clusters <- function(fit, cluster, versus) {
  listed <- find_clusters(fit, cluster, "cluster", optional = TRUE) %||%
    setdiff(seq_len(fit$k), versus)
  if (length(listed) == 0 || any(listed %in% versus)) {
    abort(
      "argument", "A cluster cannot be compared with itself, so `versus` must leave it out. The ",
      "fit has ", list_clusters(fit), "."
    )
  }
  sort(unique(listed))
}

# What a recipe multiplies each column by, or 1 where it takes logarithms.
linear_weights <- function(recipe) {
  if (recipe$name == "blocks") {
    each <- lapply(unname(recipe$parts), linear_weights)
    return(unlist(Map(rep_len, each, tabulate(recipe$owner))))
  }
  (if (!isTRUE(recipe[["log"]])) recipe[["weights"]]) %||% 1
}

# The `gap` between two groups' means and their average `variance`, each times the `weight` that
# the gap's precision gives it, so that those of several batches can be added.
compare_moments <- function(inside, rest, unit) {
  weight <- 1 / (1 / inside$count + 1 / rest$count)
  gap <- (inside$mean - rest$mean) / unit
  # The means of a constant feature differ by rounding.
  gap[which(abs(gap) <= 1e-12 * abs(inside$mean / unit))] <- 0
  variance <- (inside$squares / inside$count + rest$squares / rest$count) / 2
  weighted <- function(values) replace(weight * values, weight == 0, 0)
  list(weight = weight, gap = weighted(gap), variance = weighted(variance))
}

# Cohen's d, or NaN for a feature that one of the groups lacks.
effect_size <- function(compared) {
  gap <- compared$gap / compared$weight
  replace(gap / pmax(sqrt(compared$variance / compared$weight), abs(gap) / 100), which(gap == 0), 0)
}

# For each cluster, its effect sizes against the others of the same batch.
scores_within_batches <- function(fit, versus) {
  data <- fit$data
  strata <- split(data$rows, data$batch$table[data$rows, , drop = FALSE], drop = TRUE)
  totals <- rep(list(list(weight = double(ncol(data$x)), gap = 0, variance = 0)), fit$k)
  for (rows in Filter(function(rows) length(unique(fit$cluster[rows])) > 1, strata)) {
    moments <- cluster_moments(fit, rows, bars = NULL)
    outside <- other_moments(moments, versus)
    for (cluster in unique(fit$cluster[rows])) {
      compared <- compare_moments(moments_of(moments, cluster), outside[[cluster]], moments$unit)
      totals[[cluster]] <- add_lists(totals[[cluster]], compared)
    }
  }
  lapply(totals, effect_size)
}

# Clusters x features matrices of the prepared values: the `count` of observed ones, their `mean`
# (NaN without any), their `squares` about it in `unit`s, and how many are `shown`.
cluster_moments <- function(fit, rows = embedded_rows(fit), bars = showing_bars(fit$data)) {
  shared <- list(recipe = fit$data$recipe, k = fit$k, unit = max(fit$data$scales), bars = bars)
  join <- function(a, b) join_moments(a, b, shared$unit)
  total <- reduce_blocks(fit, sort(rows), block_moments, join, shared, "comparing the clusters")
  total$mean[total$count == 0] <- NaN
  colnames(total$mean) <- colnames(fit$data$x)
  c(total, unit = shared$unit)
}

# The value above which a sample shows each feature, or NULL if any but zero does.
showing_bars <- function(data) {
  block <- prepared_rows(data, evenly(data$rows, 1000), quiet_engine())
  if (data$count_like && sum(stored_values(block) != 0, na.rm = TRUE) < 0.9 * prod(dim(block))) {
    return(NULL)
  }
  means <- column_spreads(block)$mean
  replace(means + 1e-12 * abs(means), count_like_columns(data, block), 0)
}

block_moments <- function(block, rows, shared, engine) {
  block <- apply_recipe(block, shared$recipe, shared$totals, engine)
  cluster <- shared$cluster
  members <- Matrix::sparseMatrix(cluster, seq_along(rows), x = 1, dims = c(shared$k, length(rows)))
  sums <- function(values) {
    values[is.na(values)] <- 0
    unname(Matrix::as.matrix(members %*% with_values(block, values)))
  }
  values <- stored_values(block)
  sparse <- is_sparse(block)
  column <- rep(seq_len(ncol(block)), if (sparse) diff(block@p) else rep(nrow(block), ncol(block)))
  cell <- (if (sparse) cluster[block@i + 1L] else cluster) + shared$k * (column - 1)
  sizes <- tabulate(cluster, shared$k)
  count <- sizes - sums(is.na(values))
  unstored <- count - sums(!is.na(values))
  mean <- sums(values / shared$unit) / pmax(count, 1)
  shown <- if (is.null(shared$bars)) {
    sums(values != 0)
  } else {
    sums(values > shared$bars[column]) + unstored * rep(shared$bars < 0, each = shared$k)
  }
  squares <- sums((values / shared$unit - mean[cell])^2) + unstored * mean^2
  list(count = count, mean = mean * shared$unit, squares = squares, shown = shown)
}

# Squares about each part's own mean keep their digits when a feature is far from zero.
join_moments <- function(a, b, unit) {
  count <- a$count + b$count
  share <- b$count / pmax(count, 1)
  first <- replace(a$mean, a$count == 0, 0)
  gap <- replace(b$mean, b$count == 0, 0) - first
  list(
    count = count, mean = first + share * gap,
    squares = a$squares + b$squares + (gap / unit)^2 * a$count * share, shown = a$shown + b$shown
  )
}

moments_of <- function(moments, cluster) {
  lapply(moments[names(moments) != "unit"], function(values) unname(values[cluster, ]))
}

# For each cluster, the moments of `versus`, or else of those before it joined with those after it.
other_moments <- function(moments, versus = NULL) {
  join <- function(a, b) join_moments(a, b, moments$unit)
  each <- lapply(seq_len(nrow(moments$mean)), moments_of, moments = moments)
  if (!is.null(versus)) {
    return(rep(list(Reduce(join, each[versus])), length(each)))
  }
  none <- lapply(each[[1]], function(values) double(length(values)))
  before <- Reduce(join, each, none, accumulate = TRUE)
  after <- Reduce(join, each, none, right = TRUE, accumulate = TRUE)
  Map(join, before[-length(before)], after[-1])
}
