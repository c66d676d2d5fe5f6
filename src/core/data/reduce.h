// From many features to the few directions that carry the signal.
#ifndef DEEPLRR_CORE_DATA_REDUCE_H
#define DEEPLRR_CORE_DATA_REDUCE_H

#include "core/data/block.h"
#include "core/linalg/svd.h"

namespace deeplrr {

// The leading singular values and directions of the block's rows at unit length. Of at most `most`,
// it keeps twice as many as stand above the noise. `v` is not filled.
Basis leading_directions(const Context& context, const Block& block, uword most);

// Where the results go, with an element or a column per row of the block.
struct Projection {
  float* pcs;       // at unit length, or zero
  double* lengths;  // of the projected rows
  double* outside;  // the share of the squared length that the directions miss
};

// Each row's coordinates in the orthonormal columns of `directions`.
void project_block(const Context& context, const Block& block, const arma::mat& directions,
                   const Projection& out);

// Copies the block's values to `out`, with the missing ones predicted from the basis. Only a few
// incomplete rows are dense at any time.
void complete_block(const Context& context, const Block& block, const Basis& basis, double dof,
                    double* out);

// Each column of `values` at unit length, or as zeros, and its length.
void split_lengths(const arma::mat& values, float* pcs, double* lengths);

}  // namespace deeplrr

#endif
