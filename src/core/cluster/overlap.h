// How two partitions of the same items overlap.
#ifndef DEEPLRR_CORE_CLUSTER_OVERLAP_H
#define DEEPLRR_CORE_CLUSTER_OVERLAP_H

#include "core/graph/graph.h"

namespace deeplrr {

class Overlap {
 public:
  Overlap(const Labels& first, const Labels& second);

  // The adjusted Rand index.
  double agreement() const;

  // For each group of the first partition, the Jaccard index of its best match.
  const arma::vec& matches() const { return matches_; }

  // For each item, the share of its first group that is in its second, times the root of the
  // reverse share. Being parted from its group says more against an item than gaining new members.
  const arma::vec& company() const { return company_; }

 private:
  arma::vec first_sizes_;
  arma::vec second_sizes_;
  arma::vec matches_;
  arma::vec company_;
  double shared_pairs_ = 0.0;
};

}  // namespace deeplrr

#endif
