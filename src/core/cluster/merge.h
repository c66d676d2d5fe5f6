// Fewer groups, by joining those that are most linked.
#ifndef DEEPLRR_CORE_CLUSTER_MERGE_H
#define DEEPLRR_CORE_CLUSTER_MERGE_H

#include "core/graph/graph.h"

namespace deeplrr {

// Joins the two groups that are most linked for their volumes until k are left. Groups without
// links are joined by Ward's rule on the nodes' `coordinates`. The first `apart` groups, at most k,
// never join one another and keep their numbers.
Labels merge_down(const Context& context, const Graph& graph, const Labels& labels,
                  const arma::fmat& coordinates, uword k, uword apart = 0);

}  // namespace deeplrr

#endif
