// The steps of subspace iteration in single precision. Vectors are rows, so that each sample's
// entries lie together.
#ifndef DEEPLRR_CORE_LINALG_ROW_VECTORS_H
#define DEEPLRR_CORE_LINALG_ROW_VECTORS_H

#include <cstdint>

#include "core/linalg/factorise.h"

namespace deeplrr {

// Uniform on -1 to 1, and the same on every platform.
arma::fmat fixed_noise(uword rows, uword cols, std::uint32_t seed);

// vectors vectors', in double precision.
arma::mat row_gram(const Context& context, const arma::fmat& vectors);

// Orthonormal rows of the same span, without the directions that rounding has swamped.
arma::fmat orthonormal_rows(const Context& context, const arma::fmat& vectors);

// weights' vectors: a new row for each column of `weights`.
arma::fmat mix_rows(const Context& context, const arma::mat& weights, const arma::fmat& vectors);

}  // namespace deeplrr

#endif
