// Whether two neighbouring clusters are more than two sides of one cloud.
//
// Some of their samples give a direction from one to the other, and a border. The other samples
// are projected on it. If the pair has one mode, whatever its skew and tails, the density on at
// least one side falls away from the border. Evidence is that it rises on both sides.
#ifndef DEEPLRR_CORE_CLUSTER_EVIDENCE_H
#define DEEPLRR_CORE_CLUSTER_EVIDENCE_H

#include "core/graph/graph.h"

namespace deeplrr {

// The nodes in one view, as from view_points().
struct Points {
  arma::fmat values;
  bool is_signed;
};

// Each z-score is the best of `tests`, one for each view and kind of border.
struct Evidence {
  arma::vec scores;  // for each tested cluster, of a dip between it and its nearest
  double pooled;     // of all those pairs together
  double depth;      // of the dip beside a sample's cluster, from 0 to 1, on average
  uword tests;
};

// There are at least two clusters. `edges` say which is nearest to each. At most `most` of them
// are tested, evenly spaced.
Evidence test_gaps(const Context& context, const std::vector<Points>& views,
                   const Neighbours& edges, const Labels& labels, uword most);

}  // namespace deeplrr

#endif
