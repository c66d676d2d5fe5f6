// Batch correction by mutual nearest neighbours. Two samples of different batches that are among
// each other's nearest are taken to be of one kind, so their difference is the batches' own. A
// group that only one batch has finds no partners, and moves with the samples nearest to it.
#ifndef DEEPLRR_CORE_BATCH_ALIGN_H
#define DEEPLRR_CORE_BATCH_ALIGN_H

#include <vector>

#include "core/linalg/product.h"

namespace deeplrr {

struct Batch {
  arma::uvec members;  // columns of the samples; not empty
  bool moves;
};

// The shift of each sample that brings the batches together.
arma::fmat aligning_shifts(const Context& context, const arma::fmat& samples,
                           const std::vector<Batch>& batches);

// The shift of each query: the mean of those of the samples nearest to it.
arma::fmat borrowed_shifts(const Context& context, const arma::fmat& samples,
                           const arma::fmat& shifts, const arma::fmat& queries);

}  // namespace deeplrr

#endif
