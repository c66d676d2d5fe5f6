// Mutual nearest neighbours. Two samples of different batches that are among each other's nearest
// are taken to be of one kind, so that their difference is the batches' own.
#ifndef DEEPLRR_CORE_BATCH_PAIRS_H
#define DEEPLRR_CORE_BATCH_PAIRS_H

#include "core/graph/neighbours.h"

namespace deeplrr {

// Pair p is sample first[p] of one batch and second[p] of the other.
struct Pairs {
  arma::uvec first;
  arma::uvec second;
};

// The neighbours to seek in a batch of this size. A small one must not reach across its own groups.
uword partner_count(uword size);

// By Euclidean distance. The strengths only rank the neighbours.
Neighbours closest_points(const Context& context, const arma::fmat& points,
                          const arma::fmat& queries, uword count);

// `forth` holds the first batch's neighbours in the second, and `back` the reverse. Those of a
// strength up to `least` do not count.
Pairs mutual_pairs(const Neighbours& forth, const Neighbours& back,
                   float least = Neighbours::kNone);

// Without the pairs that are far longer than most, which join groups that each batch has alone.
Pairs usual_pairs(const Pairs& pairs, const arma::fmat& first, const arma::fmat& second);

}  // namespace deeplrr

#endif
