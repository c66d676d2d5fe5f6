# The evidence for clusters: whether the density of the samples dips between each cluster and its
# nearest. src/core/cluster/evidence.h has the test. It gives `support`, `structured` and k = 1.

# With fewer distinct samples than this, no gap can be shown.
fewest_tested <- 20L

# The z-scores that noise seldom passes, for the clearest pair of clusters and for all pairs pooled.
# Clustering leaves a shallow dip even in noise, and more samples show it more clearly. In few
# dimensions it also finds gaps by chance, above all in the views that compare directions.
gap_thresholds <- function(seen, view) {
  size <- dim(seen$coordinates$data)
  shallow <- min(3, sqrt(size[2]) / 10)
  chance <- if (seen$views[[view]]$kind == "distance") 0.5 else 20
  limits <- c(pair = 2.25, pooled = shallow) + chance * shallow / max(size[1], 1)
  # The `pooled` threshold ranks the levels. Whether there are `any` clusters is decided by a higher
  # one, which keeps growing from a few hundred samples on.
  growth <- max(0, sqrt(min(size[2], 7200)) - 15) / 8
  c(limits, any = limits[["pooled"]] + chance * growth / max(size[1], 1))
}

# The `labels` are a cut of one `view` of those `seen`. Returns each tested cluster's `support`,
# and the `separation` of all. `pooled` is by how much the z-score of all pairs exceeds its
# threshold. `evidence` is positive if that or the clearest pair shows that there are clusters.
test_gaps <- function(labels, view, seen, graphs, engine, most = max(labels)) {
  if (max(labels) == 1) {
    return(list(support = 0, separation = 0, pooled = -Inf, evidence = -Inf))
  }
  found <- cpp_gaps(seen$tested, graphs[[view]]$broad, labels, most, engine)
  beyond <- c(max(found$scores), found$pooled, found$pooled) - gap_thresholds(seen, view)
  list(
    support = stats::pnorm(found$scores)^found$tests, separation = found$depth,
    pooled = beyond[["pooled"]], evidence = max(beyond[c("pair", "any")])
  )
}

# Whether the samples are `structured`, by the `evidence` of some partitions. Classes that overlap
# have no gap. If one cloud does not fit the samples either, they are `overlapping`, and get
# clusters all the same. Skewed noise in few dimensions is somewhat crowded too.
weigh_evidence <- function(evidence, seen, engine) {
  size <- dim(seen$coordinates$data)
  structured <- if (size[2] < fewest_tested) NA else any(evidence > 0)
  overlapping <- isFALSE(structured) && size[1] > 2 &&
    cpp_crowding(without_depth(seen), engine) > 0.04 + 1.2 / size[1] + 1 / size[2]
  list(structured = structured, overlapping = overlapping)
}

# After a logarithm, counts of one kind lie along a curve, from shallow samples to deep ones.
without_depth <- function(seen) {
  if (!is.numeric(seen[["depths"]])) {
    return(seen$coordinates$data)
  }
  trend <- qr(outer(log(seen$depths / stats::median(seen$depths)), 0:3, "^"))
  cpp_pack(t(qr.resid(trend, t(cpp_unpack(seen$coordinates$data)))))
}

is_one_cloud <- function(fit) isFALSE(fit$structured) && !isTRUE(fit$cut[["overlapping"]])

describe_overlap <- function(fit) {
  if (isFALSE(fit$structured) && !is_one_cloud(fit)) {
    "The evidence is weak: one cloud does not fit the data, but no gap parts any groups."
  }
}
