// One graph's communities at falling resolutions, each started from the one before.
#ifndef DEEPLRR_CORE_CLUSTER_HIERARCHY_H
#define DEEPLRR_CORE_CLUSTER_HIERARCHY_H

#include "core/graph/graph.h"

namespace deeplrr {

struct Level {
  double resolution;
  Labels labels;
};

// From a resolution of 32, which gives about a hundred groups, to 1 / 128 in steps of sqrt(2). It
// ends early, before the first level that has under `fewest` groups.
std::vector<Level> find_levels(const Context& context, const Graph& graph, uword fewest);

// The coarsest level with at least k groups. Finer ones are tried if none has, up to a group for
// each node.
Level level_with(const Context& context, const Graph& graph, uword k);

}  // namespace deeplrr

#endif
