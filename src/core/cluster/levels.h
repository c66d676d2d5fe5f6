// The numbers of clusters that the fused graph falls into, and how well each is supported.
#ifndef DEEPLRR_CORE_CLUSTER_LEVELS_H
#define DEEPLRR_CORE_CLUSTER_LEVELS_H

#include "core/cluster/evidence.h"

namespace deeplrr {

struct Level {
  Clustering clustering;
  double modularity;
  double agreement;    // with the partitions of the graph's two parts
  double persistence;  // agreement with the levels at half and twice the resolution
  Evidence evidence;
  double score;
};

Level rate_level(const Context& context, const Fusion& fusion, const PairTest& test,
                 Clustering clustering);

// The best level for each number of groups above one that occurs, coarsest first.
std::vector<Level> find_levels(const Context& context, const Fusion& fusion, const PairTest& test);

}  // namespace deeplrr

#endif
