// The normalised cut of one graph.
#ifndef DEEPLRR_CORE_CLUSTER_CUT_H
#define DEEPLRR_CORE_CLUSTER_CUT_H

#include "core/cluster/partition.h"
#include "core/graph/spectrum.h"

namespace deeplrr {

struct Cut {
  Partition partition;
  arma::mat embedding;  // N x k
  arma::vec eigenvalues;
  double gap;
};

// How far eigenvalue k + 1 lies above the mean of the first k, relative to that mean.
// `least` is added to that mean.
double eigengap(const arma::vec& values, uword k, double least);

Cut cut_graph(const Context& context, const arma::sp_mat& graph, uword k, double tolerance);

}  // namespace deeplrr

#endif
