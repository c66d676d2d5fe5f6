# The levels of a fit's hierarchy, and the evidence that it has any.

#' The numbers of clusters that the data supports
#'
#' Real data has clusters at several scales: a few cell types, say, and subtypes within them. This
#' lists the numbers of clusters that turn up from coarse to fine, called levels, and scores each.
#' [recluster()] gives the clusters of any of them, and `plot(fit, "levels")` draws how they split.
#'
#' Without `k`, the default takes the level with the highest score, or one cluster if one cloud of
#' samples fits the data. Scores compare the levels of one fit. They are no evidence that the data
#' has clusters at all, and close scores mean that neighbouring levels differ little or that the
#' data does not decide.
#' `preset = "paper"` chooses `k` by the eigengap, and not by these scores.
#'
#' @param fit A fit from [deeplrr()] or another clustering method.
#' @return A data frame with a row per level, coarsest first. It has a row for the fit's own `k`.
#'
#' * `k`: the number of clusters.
#' * `score`: from 0 to 1, the adjusted Rand index to expect between this level and the right one.
#' * `chosen`: `TRUE` for the fit's `k`.
#' * `agreement`: whether two subsamples of four fifths of the neighbour graph give the same
#'   clusters, as a mean adjusted Rand index.
#' * `persistence`: whether they stay the same at half and at twice the `resolution`, likewise.
#' * `modularity`: the share of the graph's edges that lie inside the clusters, beyond chance.
#' * `resolution`: the parameter of the Leiden algorithm at which the level was found.
#' * `separation`: how far the density drops between a sample's cluster and the nearest one, from 0
#'   for not at all to 1 for an empty gap, on average over the samples.
#' * `evidence`: a z-score for those drops, less the value that noise seldom passes. The data is
#'   `structured` only if some level has more than 0.
#'
#' On a level with over 12 clusters, the last two may come from an evenly spaced part of them.
#'
#' Each level's chance of being the right one comes from these columns and from a prior that favours
#' a resolution near 0.2. The stronger the evidence, the further the choice moves from there;
#' `vignette("method")` has the formula.
#'
#' A saved fit keeps the levels and scores that it had; one of deeplrr 0.2.0 lacks the last two
#' columns.
#' @examples
#' fit <- deeplrr(optdigits$x[1:600, ])
#' cluster_levels(fit)
#' @export
cluster_levels <- function(fit) {
  fit <- check_fit(fit)
  check_clusters(fit, "cluster_levels()")
  with_levels(fit)$levels$table
}

# `labels` has a column per level and a row for each of a few `rows` of the data.
new_levels <- function(found, fit) {
  table <- as.data.frame(found$table)
  names(table) <- c(
    "k", "score", "agreement", "persistence", "modularity", "resolution", "separation", "evidence"
  )
  # Rows that were split off or known make the fit's k larger than the graph's.
  own <- max(which(table$k <= fit$k))
  table$k <- as.integer(replace(table$k, own, fit$k))
  rows <- node_rows(fit$data)[found$nodes]
  found$labels[[own]] <- unname(fit$cluster[rows])
  list(
    table = cbind(table[1:2], chosen = table$k == fit$k, table[-(1:2)]),
    labels = do.call(cbind, found$labels), rows = rows
  )
}

# `numbers` are the fit's for the core's clusters.
with_assessment <- function(fit, found, numbers) {
  first <- fit$stack[[1]]
  # A layer that keeps nothing has dropped the data's directions too.
  empty <- length(first$s) == 0 || isTRUE(layer_df(first) < 0.5)
  fit$structured <- if (empty) NA else found$structured
  fit$cut$overlapping <- !empty && found$overlapping
  fit$levels <- new_levels(found$levels, fit)
  measures <- c("stability", "support")
  fit$cut[measures] <- lapply(found[measures], cluster_values, numbers, fit$k)
  fit
}

# Adds the levels and the trust in the clusters, and leaves the clusters as they are.
assess_clusters <- function(fit, engine) {
  layer <- if (fit$preset == "paper") fit$layer
  found <- core_clusters(fit, layer, NULL, NULL, node_clusters(fit), engine)
  with_assessment(fit, found, unique(fit$cluster[node_rows(fit$data)]))
}

node_clusters <- function(fit) {
  clusters <- unname(fit$cluster[node_rows(fit$data)])
  match(clusters, unique(clusters))
}

# A fit of an earlier format, or one with a split, gets what it lacks when that is asked for.
with_trust <- function(fit) if (is.null(fit$cut[["support"]])) with_levels(fit) else fit

with_levels <- function(fit) {
  if (!is.null(fit$cut[["support"]]) && !is.null(fit[["levels"]])) {
    return(fit)
  }
  assessed <- with_engine(new_engine(), function(engine) assess_clusters(fit, engine))
  fit$levels <- fit$levels %||% assessed$levels
  fit$cut <- utils::modifyList(assessed$cut, fit$cut)
  fit
}
