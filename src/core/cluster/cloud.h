// Whether one cloud of samples fits data that shows no gap.
//
// Classes that overlap leave no dip in the density, but they crowd the samples into some directions
// from the mean. One cloud is a Gaussian with the same principal variances. Only directions are
// compared, so heavy tails and differences in scale do not count against it.
#ifndef DEEPLRR_CORE_CLUSTER_CLOUD_H
#define DEEPLRR_CORE_CLUSTER_CLOUD_H

#include "core/cluster/fusion.h"

namespace deeplrr {

bool is_one_cloud(const Context& context, const Fusion& fusion);

}  // namespace deeplrr

#endif
