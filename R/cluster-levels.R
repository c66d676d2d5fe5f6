# The levels of a fit's hierarchy, and the evidence that it has any.

#' The levels of the hierarchy
#'
#' Real data has clusters at several scales. This lists the numbers of clusters that the neighbour
#' graph falls into as the resolution changes, and how well each is supported. [recluster()] gives
#' the clusters of any of them, and `plot(fit, "levels")` draws how they split.
#'
#' Without `k`, the default takes the level with the highest score, or one cluster if
#' `fit$structured` is `FALSE`. Scores compare the levels of one fit. They are no evidence that the
#' data has clusters at all, and close scores mean that the data does not decide.
#' `preset = "paper"` chooses `k` by the eigengap, and not by these scores.
#'
#' @param fit A fit from [deeplrr()] or another clustering method.
#' @return A data frame with a row per level, coarsest first. It has a row for the fit's own `k`.
#'
#' * `k`: the number of clusters.
#' * `score`: `agreement * (modularity * persistence)^(1/3) * separation^p`, from 0 to 1. For `d`
#'   dimensions, at least 2, `p` is `0.2 + (4 / d)^2`. A separation below 0.02 counts as 0.02. A
#'   negative `evidence` lowers the score by a factor of `exp(0.3 * evidence)`.
#' * `chosen`: `TRUE` for the fit's `k`.
#' * `agreement`: the mean adjusted Rand index with the partitions that two separate parts of the
#'   graph give at the same resolution.
#' * `persistence`: the same with the levels at half and at twice the resolution.
#' * `modularity`: the share of the graph's weight inside the clusters, beyond chance.
#' * `resolution`: the resolution of modularity at which the level was found.
#' * `separation`: how far the density dips between a sample's cluster and the nearest one, from 0
#'   for not at all to 1 for an empty gap, on average over the samples.
#' * `evidence`: a z-score for those dips, less the value that noise seldom passes. The data is
#'   `structured` only if some level has more than 0.
#'
#' A fit saved by deeplrr 0.2.0 keeps the levels that it had, without the last two columns.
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

# A fit of an earlier format gets what it lacks when that is asked for.
with_levels <- function(fit) {
  if (!is.null(fit$cut[["support"]])) {
    return(fit)
  }
  assessed <- with_engine(new_engine(), function(engine) assess_clusters(fit, engine))
  fit$levels <- fit$levels %||% assessed$levels
  fit$cut <- utils::modifyList(assessed$cut, fit$cut)
  fit
}
