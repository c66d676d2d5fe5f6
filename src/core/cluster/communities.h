// Partitions of high modularity, by the moves, refinement and contraction of the Leiden algorithm.
// Every choice is greedy, so nothing is random.
#ifndef DEEPLRR_CORE_CLUSTER_COMMUNITIES_H
#define DEEPLRR_CORE_CLUSTER_COMMUNITIES_H

#include "core/graph/graph.h"

namespace deeplrr {

// How well a partition fits a graph.
struct Quality {
  double modularity;     // the share of the weight inside the groups, less the share by chance
  double assortativity;  // the same, over the most that groups of these volumes could reach
  double leak;           // the normalised cut: the mean share of a group's weight that leaves it
};

Quality quality(const Graph& graph, const Labels& labels);

// Moves single nodes among the groups while that pays. No group is emptied and none is added.
void polish(const Context& context, const Graph& graph, Labels& labels, double resolution);

// Improves `labels`. A higher resolution gives smaller groups.
Labels communities(const Context& context, const Graph& graph, Labels labels, double resolution);

}  // namespace deeplrr

#endif
