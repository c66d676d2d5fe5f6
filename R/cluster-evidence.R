# The evidence for clusters: whether the density of the samples dips between each cluster and its
# nearest. src/core/cluster/evidence.h has the test. It gives `support`, `structured` and k = 1.

# Fewer distinct samples cannot show a gap.
fewest_tested <- 20L

# The z-scores that noise seldom passes, for the clearest pair and for all pairs together.
# Clustering leaves a shallow dip even in noise, which shows the more clearly the more samples
# are pooled.
gap_bars <- function(nodes) c(pair = 2.25, pooled = min(3, sqrt(nodes) / 10 - 0.75))

# `seen` is from view_samples(), and `graphs` are those of one view. Returns each tested cluster's
# `support`, the `separation` and `pooled` z-score of all, and the `evidence`, which counts above 0.
test_gaps <- function(labels, seen, graphs, engine, most = max(labels)) {
  if (max(labels) == 1) {
    return(list(support = 0, separation = 0, pooled = -Inf, evidence = -Inf))
  }
  found <- cpp_gaps(seen$tested, graphs$broad, labels, most, engine)
  list(
    support = stats::pnorm(found$scores)^found$tests, separation = found$depth,
    pooled = found$pooled,
    evidence = max(c(max(found$scores), found$pooled) - gap_bars(length(labels)))
  )
}
