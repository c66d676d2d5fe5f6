// A view whose metric is learned from the known classes.
//
// Directions in which known samples of one class differ are shrunk. What is left is weighted by how
// far the spread of all samples exceeds that within the classes.
#ifndef DEEPLRR_CORE_CLUSTER_METRIC_H
#define DEEPLRR_CORE_CLUSTER_METRIC_H

#include <optional>

#include "core/cluster/spread.h"

namespace deeplrr {

// The samples' `coordinates` less the means of their classes, none of which is empty.
arma::fmat about_class_means(arma::fmat coordinates, const Labels& classes);

// The `count` neighbours in that view, from the nodes' centred `coordinates` of total variance 1.
// Nothing if too few known samples of a class differ.
std::optional<Neighbours> learned_neighbours(const Context& context, const arma::fmat& coordinates,
                                             const Known& known, uword count);

}  // namespace deeplrr

#endif
