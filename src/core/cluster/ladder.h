// One graph's partitions at falling resolutions, each started from the one before.
#ifndef DEEPLRR_CORE_CLUSTER_LADDER_H
#define DEEPLRR_CORE_CLUSTER_LADDER_H

#include "core/graph/graph.h"

namespace deeplrr {

struct Rung {
  double resolution;
  Labels labels;
  uword k;
};

class Ladder {
 public:
  Ladder() = default;
  Ladder(const Context& context, Graph graph);

  const Graph& graph() const { return graph_; }
  const std::vector<Rung>& rungs() const { return rungs_; }

  // Exactly k groups, or one per node if there are fewer nodes. It merges the coarsest rung that
  // has enough.
  Rung cut(const Context& context, uword k) const;

 private:
  Graph graph_;
  std::vector<Rung> rungs_;
};

}  // namespace deeplrr

#endif
