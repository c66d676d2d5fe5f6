# What a fit says about its batches: how they mix in each cluster, and which of them it corrected.

# For each variable, the counts of clusters by batches. NULL without `batch`.
batch_tables <- function(fit) {
  variables <- fit$data[["batch"]]$table
  if (is.null(variables)) {
    return(NULL)
  }
  clusters <- cluster_factor(fit, unname(fit$cluster))
  Map(function(batch, name) {
    # table() would copy both variables several times.
    k <- nlevels(clusters)
    cells <- tabulate(unclass(clusters) + k * (unclass(batch) - 1L), k * nlevels(batch))
    sides <- stats::setNames(list(levels(clusters), levels(batch)), c("cluster", name))
    as.table(array(cells, unname(lengths(sides)), sides))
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

# Cohen's d with each cluster compared to the others within each batch, as features by clusters. A
# cluster that shares no batch with another has NA.
scores_within_batches <- function(fit, versus = NULL) {
  data <- fit$data
  strata <- split(data$rows, data$batch$table[data$rows, , drop = FALSE], drop = TRUE)
  gap <- variance <- weight <- matrix(0, ncol(data$x), fit$k)
  for (rows in Filter(function(rows) length(unique(fit$cluster[rows])) > 1, strata)) {
    moments <- cluster_moments(fit, rows, showing = FALSE)
    outside <- other_moments(moments, versus)
    for (cluster in unique(fit$cluster[rows])) {
      inside <- moments_of(moments, cluster)
      rest <- outside[[cluster]]
      seen <- which(inside$count > 0 & rest$count > 0)
      # The precision of a difference of two means.
      own <- (1 / (1 / inside$count + 1 / rest$count))[seen]
      difference <- (inside$mean - rest$mean) / moments$unit
      difference[which(abs(difference) <= 1e-12 * abs(inside$mean / moments$unit))] <- 0
      spread <- (inside$squares / inside$count + rest$squares / rest$count) / 2
      weight[seen, cluster] <- weight[seen, cluster] + own
      gap[seen, cluster] <- gap[seen, cluster] + own * difference[seen]
      variance[seen, cluster] <- variance[seen, cluster] + own * spread[seen]
    }
  }
  gap <- gap / weight
  replace(gap / pmax(sqrt(variance / weight), abs(gap) / 100), which(gap == 0), 0)
}
