// Whether two groups of counted samples are one kind, read to different depths.
//
// After a logarithm, shallow samples differ from deep ones of their kind by a smooth function of
// each feature's abundance in that kind. Samples of two kinds differ feature by feature.
#ifndef DEEPLRR_CORE_CLUSTER_DEPTH_H
#define DEEPLRR_CORE_CLUSTER_DEPTH_H

#include "core/cluster/fusion.h"

namespace deeplrr {

// `first` and `second` are nodes. False unless the space has depths.
bool differ_by_depth(const Context& context, const Space& space, const arma::uvec& first,
                     const arma::uvec& second);

}  // namespace deeplrr

#endif
