# The levels of a fit's hierarchy, and the evidence that it has any.

#' The numbers of clusters that the data supports
#'
#' Real data has clusters at several scales: a few cell types, say, and subtypes within them. This
#' lists the numbers of clusters that turn up from coarse to fine, called levels, and scores each.
#' [recluster()] gives the clusters of any of them, and `plot(fit, "levels")` draws how they split.
#'
#' Without `k`, the default takes the level with the highest score, or one cluster if one cloud of
#' samples fits the data. That level's clusters count as one where they lie in one subspace of low
#' dimension. Scores compare the levels of one fit. They are no evidence that the data has clusters
#' at all, and close scores mean that neighbouring levels differ little or that the data does not
#' decide.
#' `preset = "paper"` chooses `k` by the eigengap, and not by these scores.
#'
#' @param fit A fit from [deeplrr()] or another clustering method.
#' @return A data frame with a row per level, coarsest first. It has a row for the fit's own `k`.
#'
#' * `k`: the number of clusters.
#' * `score`: the level's mean adjusted Rand index with the levels of all views, by their votes.
#' * `chosen`: `TRUE` for the fit's `k`.
#' * `agreement`: its mean adjusted Rand index with each view's level at the same `resolution`.
#' * `persistence`: the same with its own view's levels at half and at twice the `resolution`.
#' * `modularity`: the share of the graph's edges that lie inside the clusters, beyond chance.
#' * `resolution`: the parameter of the Leiden algorithm at which the level was found.
#' * `separation`: how far the density drops between a sample's cluster and the nearest one, from 0
#'   for not at all to 1 for an empty gap, on average over the samples.
#' * `evidence`: a z-score for those drops, less the value that noise seldom passes. Above 0 counts.
#'
#' On a level with over 12 clusters, the last two may come from an evenly spaced part of them.
#'
#' Every view of the data has levels, and the table has those of the view with the best one.
#' `vignette("method")` says how they vote. A saved fit keeps the levels and scores that it had.
#' @examples
#' fit <- deeplrr(optdigits$x[1:600, ])
#' cluster_levels(fit)
#' @export
cluster_levels <- function(fit) {
  fit <- check_clusters(fit, "cluster_levels()")
  with_levels(fit)$levels$table
}

# A level whose clusters are smaller than this, on average, cannot be tested.
fewest_members <- 4

# A dozen of a level's clusters show whether it has gaps, or as many as hold 1,000 nodes.
tested_clusters <- function(labels) max(12, ceiling(1000 * max(labels) / length(labels)))

# The levels of all views that are `seen`: their `labels`, a `table` with a row for each, the
# `verdict` of weigh_evidence() on them, and the `k` that they choose.
find_levels <- function(seen, engine) {
  seen$views <- c(seen$views, tight_views(seen$views))
  levels <- offer_levels(seen, engine)
  votes <- levels$table$votes <- level_votes(levels$table)
  levels$table$score <- elect(compare_partitions(levels$labels, engine), votes)$score
  levels$verdict <- weigh_evidence(levels$table$evidence, seen, engine)
  c(levels, k = best_k(levels, engine))
}

offer_levels <- function(seen, engine) {
  graphs <- view_graphs(seen$views, 1)
  views <- which(!field_of(graphs, "planar"))
  found <- cpp_levels(graphs[views], engine)
  labels <- do.call(c, lapply(found, `[[`, "labels"))
  table <- list2DF(list(
    k = vapply(labels, max, integer(1)), resolution = field_of(found, "resolution"),
    view = rep(views, lengths(lapply(found, `[[`, "labels")))
  ))
  kept <- table$k * fewest_members <= ncol(seen$coordinates$data)
  table <- rate_levels(labels[kept], table[kept, ], seen, graphs, engine)
  list(seen = seen, labels = labels[kept], table = table)
}

# The evidence of the first view whose levels have any. The coarse views are the likeliest.
any_evidence <- function(seen, engine) {
  views <- Filter(function(view) is.null(view[["planar"]]), seen$views)
  for (view in c(rev(views), tight_views(views))) {
    evidence <- offer_levels(replace(seen, "views", list(list(view))), engine)$table$evidence
    if (any(evidence > 0)) {
      return(evidence)
    }
  }
  0
}

# In a group of a few samples, most edges of a broad graph lead out of the group. A view that has
# many such groups offers its levels once more, without those edges.
tight_views <- function(views) {
  tight <- lapply(views, cpp_tight_neighbours)
  found <- lengths(tight) > 0
  Map(replace, views[found], list(neighbour_fields), tight[found])
}

# Adds each level's modularity in the two graphs of its view, and its gaps. A run of levels with one
# number of clusters is tested once.
rate_levels <- function(labels, table, seen, graphs, engine) {
  modularity <- function(kind) {
    cpp_cut_quality(lapply(graphs[table$view], `[[`, kind), labels, engine)$modularity
  }
  first <- diff(c(0, table$k)) != 0 | diff(c(0, table$view)) != 0
  gaps <- lapply(which(first), function(i) {
    test_gaps(labels[[i]], table$view[i], seen, graphs, engine, tested_clusters(labels[[i]]))
  })
  for (measure in c("separation", "pooled", "evidence")) {
    table[[measure]] <- vapply(gaps, `[[`, double(1), measure)[cumsum(first)]
  }
  table$modularity <- modularity("broad")
  table$steep <- modularity("steep")
  table
}

# Labelled data from many fields has its classes near this resolution.
usual_resolution <- 0.35

# A prior that falls slowly away from the usual resolution. A level with deep gaps and few cut edges
# outweighs it by far. Unions of distinct clusters have gaps too, so more clusters count for more.
level_votes <- function(table) {
  prior <- exp(-0.3 * abs(log2(table$resolution / usual_resolution)))
  cut <- (1.001 - table$modularity) * (1.001 - table$steep)
  prior + 10 * table$separation^2 * pmax(table$pooled, 0) * sqrt(table$k) / cut
}

# Clusters of the best level that lie in one subspace count as one.
best_k <- function(levels, engine) {
  one_cloud <- isFALSE(levels$verdict$structured) && !levels$verdict$overlapping
  if (one_cloud || length(levels$labels) == 0) {
    return(1L)
  }
  best <- levels$labels[[which.max(levels$table$score)]]
  cpp_count_flats(levels$seen$coordinates$data, best, engine)
}

# What cluster_levels() shows: the levels of the best one's view, one for each number of clusters.
# The `own` labels of the fit get a level of their own if none has their number of clusters.
list_levels <- function(levels, own, engine) {
  seen <- levels$seen
  all <- levels$table
  view <- c(all$view[which.max(all$score)], length(seen$views))[1]
  at <- which(all$view == view)
  at <- at[order(all$k[at], -all$score[at])]
  at <- at[!duplicated(all$k[at])]
  columns <- c("k", "score", "modularity", "resolution", "separation", "evidence")
  table <- all[at, columns]
  labels <- levels$labels[at]
  if (!max(own) %in% table$k) {
    resolution <- c(table$resolution[table$k > max(own)], rev(table$resolution), 1)[1]
    added <- list2DF(list(k = max(own), resolution = resolution, view = view, score = 0))
    added <- rate_levels(list(own), added, seen, view_graphs(seen$views, 1), engine)
    table <- rbind(table, added[columns])
    labels <- c(labels, list(own))
  }
  shown <- seq_along(labels)
  likeness <- compare_partitions(c(labels, levels$labels), engine)[shown, -shown, drop = FALSE]
  mean_likeness <- function(weights) {
    pmax(0, rowSums(likeness * weights)) / pmax(rowSums(weights), 1e-9)
  }
  octaves <- abs(log2(outer(table$resolution, all$resolution, "/")))
  table$score <- mean_likeness(outer(rep(1, nrow(table)), all$votes))
  table$agreement <- mean_likeness(octaves < 0.5)
  table$persistence <- mean_likeness(abs(octaves - 1) < 0.5 & all$view[col(octaves)] == view)
  nodes <- evenly(seq_along(own), compared_nodes)
  rising <- order(table$k)
  list(table = table[rising, ], labels = lapply(labels[rising], `[`, nodes), nodes = nodes)
}

# As a fit keeps them. `labels` has a column per level and a row for each of a few `rows` of the
# data.
new_levels <- function(found, fit) {
  table <- found$table
  # Splits, and classes known only for rows of zeros, can make k exceed that of the graph.
  own <- max(which(table$k <= fit$k))
  table$k <- as.integer(replace(table$k, own, fit$k))
  table$chosen <- table$k == fit$k
  rows <- node_rows(fit$data)[found$nodes]
  found$labels[[own]] <- unname(fit$cluster[rows])
  columns <- c(
    "k", "score", "chosen", "agreement", "persistence", "modularity", "resolution", "separation",
    "evidence"
  )
  list(table = list2DF(as.list(table)[columns]), labels = do.call(cbind, found$labels), rows = rows)
}

# What `fit$cut` records about each cluster.
cluster_measures <- c("stability", "support")

# `numbers` are the fit's for the clusters that were `found` among the nodes.
with_assessment <- function(fit, found, numbers) {
  first <- fit$stack[[1]]
  # A layer that keeps nothing has dropped the data's directions too.
  empty <- length(first$s) == 0 || isTRUE(layer_df(first) < 0.5)
  fit$structured <- if (empty) NA else found$structured
  fit$cut$overlapping <- !empty && found$overlapping
  fit["levels"] <- list(if (!is.null(found$levels)) new_levels(found$levels, fit))
  # A cluster without a node in the graph has 0.
  for (measure in cluster_measures) {
    fit$cut[[measure]] <- replace(double(fit$k), numbers, found[[measure]])
  }
  fit
}

# The layer whose view alone assesses a fit's clusters, or NULL for all views.
assessing_layer <- function(fit) if (fit$preset == "paper") fit$layer

# Adds the clusters' stability and support, and leaves the clusters as they are.
assess_clusters <- function(fit, engine) {
  found <- core_clusters(fit, assessing_layer(fit), NULL, NULL, node_clusters(fit), engine)
  with_assessment(fit, found, unique(fit$cluster[node_rows(fit$data)]))
}

node_clusters <- function(fit) {
  clusters <- unname(fit$cluster[node_rows(fit$data)])
  match(clusters, unique(clusters))
}

# A fit of an earlier format gets what it lacks when that is asked for.
with_trust <- function(fit) {
  if (is.null(fit$cut[["support"]])) {
    assessed <- with_engine(new_engine(), function(engine) assess_clusters(fit, engine))
    fit$cut <- utils::modifyList(assessed$cut, fit$cut)
  }
  fit
}

# A fit that was given `k`, or was edited, finds its levels when they are asked for.
with_levels <- function(fit) {
  fit$levels <- fit[["levels"]] %||% with_engine(new_engine(), function(engine) {
    seen <- view_samples(fit, assessing_layer(fit), engine)
    new_levels(list_levels(find_levels(seen, engine), node_clusters(fit), engine), fit)
  })
  fit
}
