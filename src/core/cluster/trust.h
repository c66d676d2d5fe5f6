// How far each sample's cluster, and each cluster, can be trusted.
#ifndef DEEPLRR_CORE_CLUSTER_TRUST_H
#define DEEPLRR_CORE_CLUSTER_TRUST_H

#include "core/graph/graph.h"

namespace deeplrr {

struct Trust {
  arma::vec confidence;
  Labels rival;         // the other cluster that a sample is tied to most, or its own
  arma::vec stability;  // per cluster: the mean Jaccard index of its best match in the candidates
};

// A sample's confidence is the chance that a short random walk from it stays in its cluster, times
// how well the candidates reproduce that cluster around it.
Trust assess(const Context& context, const Graph& graph, const Labels& labels,
             const std::vector<Labels>& candidates);

}  // namespace deeplrr

#endif
