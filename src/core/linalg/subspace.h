// The smallest eigenpairs of a matrix that has changed little since they were last found.
// With a full decomposition in their place, bdr() takes 1.9 times as long on 800 of `optdigits`.
#ifndef DEEPLRR_CORE_LINALG_SUBSPACE_H
#define DEEPLRR_CORE_LINALG_SUBSPACE_H

#include <functional>

#include "core/linalg/svd.h"

namespace deeplrr {

struct SemidefiniteOperator {
  std::function<arma::mat(const arma::mat&)> apply;  // to each row
  double bound;                                      // on the eigenvalues
};

// Subspace iteration with a Chebyshev filter. `rows` holds orthonormal guesses, more than `count`,
// and gets eigenvectors by rising value. False if the first `count` did not settle.
bool refine_smallest(const Context& context, const SemidefiniteOperator& matrix, uword count,
                     arma::mat& rows);

}  // namespace deeplrr

#endif
