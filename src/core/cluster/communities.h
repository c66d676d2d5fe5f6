// Partitions of high modularity, by the moves, refinement and contraction of the Leiden algorithm.
// Every choice is greedy, so nothing is random.
#ifndef DEEPLRR_CORE_CLUSTER_COMMUNITIES_H
#define DEEPLRR_CORE_CLUSTER_COMMUNITIES_H

#include "core/graph/graph.h"

namespace deeplrr {

// Moves single nodes among the groups while that pays. No group is emptied and none is added.
void polish(const Context& context, const Graph& graph, Labels& labels, double resolution);

// Improves `labels`. A higher resolution gives smaller groups.
Labels communities(const Context& context, const Graph& graph, Labels labels, double resolution);

}  // namespace deeplrr

#endif
