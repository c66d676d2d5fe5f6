// One graph's partitions at falling resolutions, each started from the one before.
#ifndef DEEPLRR_CORE_CLUSTER_HIERARCHY_H
#define DEEPLRR_CORE_CLUSTER_HIERARCHY_H

#include "core/graph/graph.h"

namespace deeplrr {

struct Clustering {
  double resolution;
  Labels labels;
  uword k;
};

// The resolution at which a large graph falls into some hundred small groups.
inline constexpr double kSmallGroups = 128.0;

class Hierarchy {
 public:
  Hierarchy() = default;
  Hierarchy(const Context& context, Graph graph);

  const Graph& graph() const { return graph_; }
  const std::vector<Clustering>& clusterings() const { return clusterings_; }

  // Exactly k groups, or one per node if there are fewer nodes. It merges the coarsest clustering
  // that has enough.
  Clustering cut(const Context& context, uword k) const;

 private:
  Graph graph_;
  std::vector<Clustering> clusterings_;
};

}  // namespace deeplrr

#endif
