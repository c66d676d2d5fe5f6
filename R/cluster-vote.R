# The vote. Each view offers partitions into k clusters, each partition gets votes for how cleanly
# it cuts its own view, and the one that is most like the well-voted ones wins.

# The two graphs of each view; see src/core/graph/weights.h. A node's neighbours in the broad one
# should fit into a cluster.
view_graphs <- function(views, k) {
  count <- broad_count(ncol(views[[1]]$index), k)
  lapply(views, function(view) c(cpp_edges(view, count), planar = isTRUE(view[["planar"]])))
}

broad_count <- function(nodes, k) max(5, min(30, round(min(sqrt(nodes), 0.7 * nodes / k))))

# `seen` is from view_samples(). Returns the candidates' `labels` and `votes`, and the `view` and
# the kind of `cut` that gave each.
find_candidates <- function(seen, graphs, k, engine) {
  offers <- lapply(cpp_candidates(graphs, seen$coordinates$data, k, engine), Filter, f = length)
  labels <- unname(do.call(c, offers))
  view <- rep(seq_along(offers), lengths(offers))
  cuts <- list(
    labels = labels, votes = count_votes(labels, graphs[view], engine), view = view,
    cut = unlist(lapply(offers, names))
  )
  mixture <- offer_mixture(cuts, seen, engine)
  if (is.null(mixture)) cuts else Map(c, cuts, mixture)
}

# Any graph has a few samples that are cheap to cut off, so uneven sizes count against a partition.
# `broad` and `steep` are the shares of edge weight that it cuts, relative to chance. Below the
# small constants, a cut is as good as clean.
votes_for <- function(labels, broad, steep) {
  sizes <- tabulate(labels)
  evenness <- exp(mean(log(sizes / mean(sizes))))
  evenness^2 / ((broad + 0.01) * (steep + 1e-4))
}

# The votes of each of the `partitions`, in the `graphs` beside it. In a plane, a direction is only
# an angle, along which even noise is cut cheaply, so there only a cut of no edges counts.
count_votes <- function(partitions, graphs, engine) {
  crossing <- function(kind) {
    cpp_cut_quality(lapply(graphs, `[[`, kind), partitions, engine)$crossing
  }
  broad <- crossing("broad")
  votes <- mapply(votes_for, partitions, broad, crossing("steep"))
  replace(votes, field_of(graphs, "planar") & broad > 0, 0)
}

# The distance view also offers a mixture of Gaussians, if the data has few directions. It cuts no
# graph, so the overlap of its components stands for the cut edges. Its gain in likelihood over the
# best of the `cuts` counts too, but only if Gaussians fit: they would slice rings and spirals.
offer_mixture <- function(cuts, seen, engine) {
  view <- match("distance", field_of(seen$views, "kind"))
  # Within a level of a factor, its column does not vary, which any likelihood would prize.
  least_variance <- if (seen$has_levels) 0.01 else 0
  # Averaged samples are not independent, so their likelihood would count for far too much.
  found <- if (!is.na(view) && !isTRUE(seen[["averaged"]])) {
    cpp_mixture(seen$coordinates$data, cuts$labels, least_variance, engine)
  }
  if (is.null(found)) {
    return(NULL)
  }
  gain <- found$gains[elect(compare_partitions(cuts$labels, engine), cuts$votes)$winner]
  votes <- votes_for(found$labels, found$overlap, found$overlap)
  weight <- exp(min(5 * gain / (found$misfit + 0.03), 50))
  list(labels = list(found$labels), votes = votes * weight, view = view, cut = "mixture")
}

# Each partition's `score` is its mean adjusted Rand index with all of them, by their `votes`. The
# most votes alone would often be a near tie, which a few samples could turn.
elect <- function(agreement, votes) {
  score <- c(agreement %*% votes) / sum(votes)
  list(winner = which.max(score), score = score)
}

# This many nodes show how far two partitions agree.
compared_nodes <- 3000

compare_partitions <- function(partitions, engine) {
  cpp_agreement(lapply(partitions, evenly, compared_nodes), engine)
}

# The candidates with their `agreement` and `score`, the `winner` among them, and the
# `shares` that the views have of the votes.
hold_vote <- function(candidates, engine) {
  votes <- candidates$votes <- proportions(candidates$votes)
  agreement <- compare_partitions(candidates$labels, engine)
  c(candidates, elect(agreement, votes), list(
    agreement = rowMeans(agreement), shares = c(rowsum(votes, candidates$view))
  ))
}

# The tables of summary().
vote_tables <- function(vote, views) {
  graphs <- list2DF(list(
    layer = field_of(views, "layer"), weight = vote$shares, view = field_of(views, "kind"),
    features = field_of(views, "space")
  ))
  offered_by <- lapply(graphs[c("layer", "view", "features")], `[`, vote$view)
  results <- vote[c("votes", "agreement", "score")]
  list(graphs = graphs, proposals = list2DF(c(list(proposal = vote$cut), offered_by, results)))
}
