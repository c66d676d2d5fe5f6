// Gross errors in single entries, removed from each sample by a robust regression.
#ifndef DEEPLRR_CORE_DATA_CLEAN_H
#define DEEPLRR_CORE_DATA_CLEAN_H

#include "core/data/block.h"

namespace deeplrr {

// A sample x is predicted by U diag(gains) U' x.
struct Signal {
  arma::mat u;
  arma::vec gains;
};

// Copies a dense block without missing values to `out`. An entry that lies far from its prediction,
// for the noise of its own sample, is replaced by that prediction.
void clean_block(const Context& context, const Block& block, const Signal& signal, double* out);

}  // namespace deeplrr

#endif
