// Groups that lie in one affine subspace, such as the parts of an object that moves.
//
// A group's dimension is the degrees of freedom of a ridge filter on its covariance, so that a
// faint direction counts in part. Two groups are joined if their union has hardly more dimensions
// than they have, but fewer than the data. Round clumps fill all dimensions, and are never joined.
// Nor is anything in data of many directions.
#ifndef DEEPLRR_CORE_CLUSTER_FLATS_H
#define DEEPLRR_CORE_CLUSTER_FLATS_H

#include "core/graph/graph.h"

namespace deeplrr {

// How many groups are left of the `labels`. `coordinates` are PCA scores in columns.
uword count_flats(const Context& context, const arma::fmat& coordinates, const Labels& labels);

}  // namespace deeplrr

#endif
