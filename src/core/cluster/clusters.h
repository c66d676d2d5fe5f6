// From the views' neighbours to the clusters: their number, their members and the trust in them.
#ifndef DEEPLRR_CORE_CLUSTER_CLUSTERS_H
#define DEEPLRR_CORE_CLUSTER_CLUSTERS_H

#include <optional>

#include "core/cluster/judge.h"
#include "core/cluster/levels.h"
#include "core/cluster/spread.h"
#include "core/cluster/trust.h"

namespace deeplrr {

struct ClusterOptions {
  std::optional<uword> k;  // at most the number of nodes. Without it, the evidence decides.
  Labels given;            // clusters found elsewhere, which then stand in for the judge's
  Known known;
};

struct Clusters {
  Labels labels;
  Trust trust;
  arma::vec support;
  std::optional<bool> structured;  // whether there are gaps; nothing if too few nodes can tell
  bool overlapping = false;        // there are none, but one cloud does not fit either
  double recurrence = 0.0;
  Proposals proposals;
  Verdict verdict;
  std::vector<Level> levels;  // with one for the clusters' own number; labels are of `level_nodes`
  arma::uvec level_nodes;
  arma::vec view_weights;
  uword leading_view = 0;  // the one whose graph fits the clusters best
  arma::vec eigenvalues;   // of the fused graph; empty if k is too large
};

Clusters find_clusters(const Context& context, const Views& views, const ClusterOptions& options);

}  // namespace deeplrr

#endif
