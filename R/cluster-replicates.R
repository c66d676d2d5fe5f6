# Replicates: a few samples that are far closer to one another than to any other.
#
# They would take up one another's strongest edges and pass every test for a cluster, so each set
# of them shares a node of the graph.

most_replicates <- 8L

# The samples' nodes, with those of replicates joined. That is done only if most samples have a
# replicate, since in few dimensions some samples are that close by chance.
join_replicates <- function(data, pcs, engine) {
  nodes <- node_samples(data)
  # Samples with close values may have different neighbours in space or time.
  if (length(nodes) < 40 || isTRUE(data$plan[["position"]]$value)) {
    return(data$node)
  }
  pcs <- leading_pcs(pcs)
  view <- cpp_ridge_view(pcs, centrings[["distance"]], 0, TRUE, engine)
  points <- cpp_view_points(view, pcs, nodes, engine)
  # Each query is its own nearest point.
  first_copies <- function(at) {
    near <- cpp_nearest(points, points[, at, drop = FALSE], most_replicates + 1L, TRUE, engine)
    distances <- sqrt(pmax(1 - cpp_unpack(near$strength), 1e-6))
    jumps <- distances[-(1:2), , drop = FALSE] / distances[2:most_replicates, , drop = FALSE]
    sizes <- ifelse(colSums(jumps > 3) > 0, max.col(t(jumps), "first") + 1L, 1L)
    index <- replace(near$index + 1L, row(near$index) > sizes[col(near$index)], NA)
    list(first = pmin(at, apply(index, 2, min, na.rm = TRUE)), share = mean(sizes > 1))
  }
  if (first_copies(evenly(seq_along(nodes), 100))$share < 2 / 3) {
    return(data$node)
  }
  first <- first_copies(seq_along(nodes))$first
  first <- first[first][data$node]
  # Fewer than 20 such sets are more likely the clusters themselves than replicates.
  if (length(unique(first)) < 20) data$node else match(first, unique(first))
}
