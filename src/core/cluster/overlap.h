// How two partitions of the same items overlap.
#ifndef DEEPLRR_CORE_CLUSTER_OVERLAP_H
#define DEEPLRR_CORE_CLUSTER_OVERLAP_H

#include "core/graph/graph.h"

namespace deeplrr {

// The items of each group, in rising order.
std::vector<arma::uvec> members_of(const Labels& labels);

// For each item, the number of items that share its group in both partitions, itself included.
arma::vec shared_counts(const Labels& first, const Labels& second);

double adjusted_rand_index(const Labels& first, const Labels& second);

// The largest sum of `counts` with at most one from each row and column. That is the assignment
// problem, which is solved by shortest augmenting paths.
double best_matching(const Context& context, const arma::mat& counts);

}  // namespace deeplrr

#endif
