// From points to exactly k clusters.
#ifndef DEEPLRR_CORE_CLUSTER_PARTITION_H
#define DEEPLRR_CORE_CLUSTER_PARTITION_H

#include <cstdint>
#include <random>

#include "core/linalg/product.h"

namespace deeplrr {

struct Partition {
  arma::uvec labels;
  arma::vec confidence;  // 1 - (distance to own centre) / (to the next one)
  double scatter;        // mean squared distance to own centre
};

// Rounds k eigenvectors to k clusters without randomness. Pivoting picks k
// samples that point in the most different directions, the rotation nearest
// to them gives each sample a cluster, and k-means refines that on
// the unit sphere. Random starts miss clusters when k is large.
Partition round_embedding(const Context& context, const arma::mat& embedding);

// The best of several runs of k-means++. Points are columns.
Partition k_means(const Context& context, const arma::mat& points, uword k, std::uint32_t seed);

}  // namespace deeplrr

#endif
