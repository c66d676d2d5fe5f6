// The partitions that one view offers to the vote, and how cleanly a partition cuts that view.
#ifndef DEEPLRR_CORE_CLUSTER_CANDIDATES_H
#define DEEPLRR_CORE_CLUSTER_CANDIDATES_H

#include "core/graph/graph.h"

namespace deeplrr {

// See weights.h.
struct ViewEdges {
  Neighbours broad;
  Neighbours steep;
};

struct Candidates {
  Labels communities;   // Leiden's in the broad graph, merged down to k
  Labels eigenvectors;  // the normalised cut of the steep graph; empty if arbitrary or too costly
  Labels nearest;       // the same of the sparse graph; empty also if the clusters are large
};

// Each has k groups. k is at most the number of nodes, whose `coordinates` are columns.
Candidates find_candidates(const Context& context, const ViewEdges& edges,
                           const arma::fmat& coordinates, uword k);

// The broad graph's first k + 1 Laplacian eigenvalues. Empty if k is too large to afford them.
arma::vec view_eigenvalues(const Context& context, const ViewEdges& edges, uword k);

struct Level {
  double resolution;
  Labels labels;
};

// The broad graph's levels that have several groups, each at half the resolution of the last.
std::vector<Level> view_levels(const Context& context, const ViewEdges& edges);

struct CutQuality {
  double crossing;    // the weight between the groups, over what chance would put there
  double modularity;  // the share of the weight inside the groups, less the share by chance
};

CutQuality cut_quality(const Context& context, const Neighbours& edges, const Labels& labels);

}  // namespace deeplrr

#endif
