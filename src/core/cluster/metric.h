// A view whose metric is learned from the known classes.
//
// Directions in which known samples of one class differ are shrunk. What is left is weighted by how
// far the spread of all samples exceeds that within the classes.
#ifndef DEEPLRR_CORE_CLUSTER_METRIC_H
#define DEEPLRR_CORE_CLUSTER_METRIC_H

#include <optional>

#include "core/cluster/fusion.h"
#include "core/cluster/spread.h"

namespace deeplrr {

// The ranked_edges() of that view. Nothing if too few known samples of a class differ.
std::optional<Neighbours> learned_edges(const Context& context, const Fusion& fusion,
                                        const Known& known);

}  // namespace deeplrr

#endif
