// The numbers of clusters that the fused graph falls into, and how well each is supported.
//
// A level's weight is its merit times a prior on its resolution. The weights say which levels are
// plausible, and the best level is the one that is most like those. So no near tie decides alone.
#ifndef DEEPLRR_CORE_CLUSTER_LEVELS_H
#define DEEPLRR_CORE_CLUSTER_LEVELS_H

#include "core/cluster/evidence.h"

namespace deeplrr {

struct Level {
  Clustering clustering;
  double modularity = 0.0;
  double agreement = 0.0;    // with the subsamples' partitions at the same resolution
  double persistence = 0.0;  // agreement with the levels at half and twice the resolution
  Evidence evidence{};
  double weight = 0.0;  // those of all levels add up to 1
  double score = 0.0;   // the weighted mean of its adjusted Rand index with the levels
};

// The best level for each number of groups above one that occurs, coarsest first.
std::vector<Level> find_levels(const Context& context, const Fusion& fusion, const PairTest& test);

// A level for a number of groups that is not among the `levels`. It has no weight.
Level further_level(const Context& context, const Fusion& fusion, const PairTest& test,
                    const std::vector<Level>& levels, uword k);

// The adjusted Rand index to expect between these labels of the nodes and a subsample's clusters.
double recurrence(const Fusion& fusion, const std::vector<Level>& levels, const Labels& labels);

}  // namespace deeplrr

#endif
