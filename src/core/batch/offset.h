// The shift between two batches as wholes, if they can be seen to hold the same kinds of sample.
//
// Any two clouds can be pushed onto one another. Where each batch has classes of its own, that
// would erase them, so a shift needs evidence, and a long one needs more.
#ifndef DEEPLRR_CORE_BATCH_OFFSET_H
#define DEEPLRR_CORE_BATCH_OFFSET_H

#include <optional>

#include "core/linalg/product.h"

namespace deeplrr {

// What takes `first` onto `second`. `axes` are the directions in which samples vary within batches.
std::optional<arma::fvec> batch_offset(const Context& context, const arma::fmat& first,
                                       const arma::fmat& second, const arma::mat& axes);

}  // namespace deeplrr

#endif
