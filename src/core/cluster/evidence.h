// Whether two neighbouring clusters are more than two sides of one cloud.
//
// Some of their samples give a direction from one to the other, and a border. The other samples
// are placed along it. If the pair has one mode, whatever its skew and tails, the density on at
// least one side falls away from the border. Evidence is that it rises on both sides.
#ifndef DEEPLRR_CORE_CLUSTER_EVIDENCE_H
#define DEEPLRR_CORE_CLUSTER_EVIDENCE_H

#include "core/cluster/fusion.h"

namespace deeplrr {

struct Evidence {
  arma::vec support;  // per cluster, from 0 to 1: the evidence that it differs from its nearest
  Labels nearest;
  double separation;  // the depth of the dip beside a sample's cluster, from 0 to 1, on average
  double strength;    // of the clearest pair or of all pairs together. Above 0 counts.
};

class PairTest {
 public:
  PairTest(const Context& context, const Fusion& fusion);

  // `links` is the graph with a node for each cluster. Unless `every_cluster` is set, only some of
  // many clusters are tested, and the others' `support` and `nearest` mean nothing.
  Evidence operator()(const Labels& labels, const Graph& links, bool every_cluster) const;

 private:
  struct Points {
    arma::fmat points;  // a column per node
    bool is_signed;
  };

  arma::cube test_pair(const arma::uvec& first, const arma::uvec& second) const;

  const Context& context_;
  const Space& space_;
  // In few dimensions the clusters' borders run through chance gaps in the data. The held-out
  // samples helped to draw those borders, so each z-score is lowered by this much.
  double chance_;
  // Along a curve every border is such a gap, so pooled pairs add up this further bias each.
  double shared_chance_;
  std::vector<Points> views_;
};

}  // namespace deeplrr

#endif
