// Samples that have a position: each one's neighbour in every direction, and means over those.
#ifndef DEEPLRR_CORE_DATA_STENCIL_H
#define DEEPLRR_CORE_DATA_STENCIL_H

#include "core/linalg/matrix.h"
#include "core/runtime/context.h"

namespace deeplrr {

// A row for each direction and a column for each sample. Samples are counted from 1, and anything
// less stands for none.
using Stencil = arma::Mat<int>;

// `positions` has two or three rows. The directions lead from a cell of a grid to the 8 or 26
// around it, and the last is opposite to the first. Each gets the nearest sample that way, among
// twice as many nearest samples as there are directions. A k-d tree finds those in O(N log N).
Stencil find_stencil(const Context& context, const arma::mat& positions);

// Writes each column's mean with its neighbours. One at a squared distance d has the weight
// exp(-d / bandwidth), so that little is averaged across a border.
void average_neighbours(const Context& context, const arma::fmat& values, const Stencil& stencil,
                        float bandwidth, float* out);

}  // namespace deeplrr

#endif
