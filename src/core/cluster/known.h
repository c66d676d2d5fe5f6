// Classes that are known for some nodes: label propagation, and a metric that is learnt from them.
#ifndef DEEPLRR_CORE_CLUSTER_KNOWN_H
#define DEEPLRR_CORE_CLUSTER_KNOWN_H

#include <optional>

#include "core/graph/graph.h"

namespace deeplrr {

// Some nodes and their classes, which are numbered from 0 without gaps.
struct Known {
  Labels nodes;
  Labels classes;
};

// Each class's share in each node, a column per node. `views` are broad_edges(). Those in which
// the known samples predict one another count most; `weights` decides where they cannot.
arma::fmat spread_classes(const Context& context, const std::vector<Neighbours>& views,
                          const arma::vec& weights, const Known& known);

// The samples' `coordinates` less the means of their classes, none of which is empty.
arma::fmat about_class_means(arma::fmat coordinates, const Labels& classes);

// The `count` neighbours in a view that shrinks the directions in which known samples of one class
// differ. What is left is weighted by how far the variance of all samples exceeds that within the
// classes. `coordinates` are centred, with a total variance of 1. Nothing if too few known samples
// of a class differ.
std::optional<Neighbours> learned_neighbours(const Context& context, const arma::fmat& coordinates,
                                             const Known& known, uword count);

}  // namespace deeplrr

#endif
