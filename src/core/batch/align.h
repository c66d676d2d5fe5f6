// Batch correction by mutual nearest neighbours. Each batch first moves as a whole, and then each
// sample by the pairs near it. A group that only one batch has finds no partners, and moves with
// the samples nearest to it.
#ifndef DEEPLRR_CORE_BATCH_ALIGN_H
#define DEEPLRR_CORE_BATCH_ALIGN_H

#include <vector>

#include "core/linalg/product.h"

namespace deeplrr {

struct Batch {
  arma::uvec members;  // columns of the samples; not empty
  bool moves;
};

struct Alignment {
  arma::fmat shifts;  // of each sample
  arma::uvec linked;  // whether each batch shares anything with another; if not, it stays
};

Alignment align_batches(const Context& context, const arma::fmat& samples,
                        const std::vector<Batch>& batches);

// The shift of each query: the mean of those of the samples nearest to it.
arma::fmat borrowed_shifts(const Context& context, const arma::fmat& samples,
                           const arma::fmat& shifts, const arma::fmat& queries);

}  // namespace deeplrr

#endif
