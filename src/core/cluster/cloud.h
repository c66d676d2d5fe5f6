// How badly one cloud of samples fits data that shows no gap.
//
// Classes that overlap leave no dip in the density, but they crowd the samples into some directions
// from the mean. One cloud is a Gaussian with the same principal variances. Only directions are
// compared, so heavy tails and differences in scale do not count against it.
#ifndef DEEPLRR_CORE_CLUSTER_CLOUD_H
#define DEEPLRR_CORE_CLUSTER_CLOUD_H

#include "core/graph/neighbours.h"

namespace deeplrr {

// The logarithm of how much nearer the samples' directions lie to their neighbours than the
// cloud's do. The `coordinates` are columns, at least 20 of them.
double crowding(const Context& context, const arma::fmat& coordinates);

}  // namespace deeplrr

#endif
