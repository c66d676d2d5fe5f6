// Known classes spread along the neighbour graphs.
#ifndef DEEPLRR_CORE_CLUSTER_SPREAD_H
#define DEEPLRR_CORE_CLUSTER_SPREAD_H

#include "core/graph/graph.h"

namespace deeplrr {

// Some nodes and their classes, which are numbered from 0 without gaps.
struct Known {
  Labels nodes;
  Labels classes;
};

// Each class's share in each node, a column per node. `views` are broad_edges(). Those in which
// the known samples predict one another count most; `weights` decides where they cannot.
arma::fmat spread_classes(const Context& context, const std::vector<Neighbours>& views,
                          const arma::vec& weights, const Known& known);

}  // namespace deeplrr

#endif
