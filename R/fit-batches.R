# What a fit says about its batches: how they mix in each cluster, and which of them it corrected.

# For each variable, the counts of clusters by batches. NULL without `batch`.
batch_tables <- function(fit) {
  variables <- fit$data[["batch"]]$table
  if (is.null(variables)) {
    return(NULL)
  }
  clusters <- cluster_factor(fit, unname(fit$cluster))
  Map(function(batch, name) {
    counts <- cross_table(unclass(clusters), unclass(batch), fit$k, nlevels(batch))
    dimnames(counts) <- stats::setNames(list(levels(clusters), levels(batch)), c("cluster", name))
    as.table(counts)
  }, variables, names(variables))
}

# For each cluster, the overlap of its batches' shares with those of all samples: 0 if it has only
# the smallest batch, and 1 if it has each in proportion.
batch_mixing <- function(counts) {
  overall <- colSums(counts) / sum(counts)
  overlap <- colSums(pmin(t(counts / rowSums(counts)), overall))
  chance <- min(overall)
  if (length(overall) == 1) overlap else unname(pmax(overlap - chance, 0) / (1 - chance))
}

mixing_table <- function(fit) {
  tables <- batch_tables(fit)
  do.call(rbind, unname(Map(function(counts, name) {
    top <- max.col(counts, "first")
    data.frame(
      variable = name, cluster = cluster_factor(fit, seq_len(fit$k)),
      batches = unname(rowSums(counts > 0)), largest = colnames(counts)[top],
      share = counts[cbind(seq_along(top), top)] / unname(rowSums(counts)),
      mixing = unname(batch_mixing(counts))
    )
  }, tables, names(tables))))
}

aligned_variables <- function(fit) {
  union(corrected_variables(fit$data), corrected_variables(fit[["local"]]$data))
}

describe_batches <- function(fit) {
  batch <- fit$data[["batch"]]
  if (is.null(batch)) {
    return(NULL)
  }
  corrected <- names(batch$table) %in% aligned_variables(fit)
  state <- ifelse(corrected, "corrected", "not corrected")
  counts <- vapply(batch$table, nlevels, integer(1))
  paste0(
    "Batches: ", paste0(counts, " in ", ticked(names(counts)), ", ", state, collapse = "; "), "."
  )
}

# For clusters that follow the batches in spite of a correction. With positions, none that failed
# has been reported yet.
warn_confounded <- function(fit) {
  tables <- batch_tables(fit)
  for (name in if (is.null(fit$data[["position"]])) aligned_variables(fit) else names(tables)) {
    counts <- tables[[name]]
    purity <- sum(apply(counts, 1, max)) / sum(counts)
    spread <- sum(apply(counts, 2, max)) / sum(counts)
    # Batches of one cluster each, or clusters of one batch each, beyond what a large one explains.
    beyond <- function(share, sizes) 1 - share < 0.05 * (1 - max(sizes) / sum(sizes))
    if (beyond(purity, colSums(counts)) || beyond(spread, rowSums(counts))) {
      warn(
        "confounded", "The clusters are confounded with ", ticked(name), ", so the data cannot ",
        "tell whether they are classes or effects of the batch. See summary(fit)$batches."
      )
    }
  }
}
