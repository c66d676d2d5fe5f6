// Some rows of a block, in any order and with repeats, stored as the block is.
#ifndef DEEPLRR_CORE_DATA_TAKE_H
#define DEEPLRR_CORE_DATA_TAKE_H

#include <vector>

#include "core/data/block.h"

namespace deeplrr {

void take_dense(const Context& context, const Block& block, const arma::uvec& rows, double* values);

// Gives the memory for this many values, and for their rows.
using AllocateEntries = std::function<std::pair<double*, int*>(uword count)>;

// Returns where each column of the result starts, and where the last one ends.
std::vector<int> take_sparse(const Context& context, const Block& block, const arma::uvec& rows,
                             const AllocateEntries& allocate);

}  // namespace deeplrr

#endif
