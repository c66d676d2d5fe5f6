// Clusters that respect known classes, and leave room for new ones.
#ifndef DEEPLRR_CORE_CLUSTER_KNOWN_H
#define DEEPLRR_CORE_CLUSTER_KNOWN_H

#include <optional>

#include "core/cluster/spread.h"

namespace deeplrr {

// The known classes come first, with their own numbers. The clusters of `blind` that hold few
// known samples become new classes, as far as k allows. `shares` is from spread_classes().
Labels respect_known(const Context& context, const Graph& graph, const arma::fmat& coordinates,
                     const Labels& blind, const Known& known, const arma::fmat& shares,
                     std::optional<uword> k);

}  // namespace deeplrr

#endif
