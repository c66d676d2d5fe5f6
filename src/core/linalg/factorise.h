// Symmetric eigenproblems and positive definite systems.
#ifndef DEEPLRR_CORE_LINALG_FACTORISE_H
#define DEEPLRR_CORE_LINALG_FACTORISE_H

#include <optional>

#include "core/linalg/product.h"

namespace deeplrr {

struct EigenPairs {
  arma::vec values;  // falling
  arma::mat vectors;
};

// The `count` largest eigenpairs of a symmetric matrix, as far as their values exceed `floor`.
EigenPairs largest_eigenpairs(const Context& context, arma::mat matrix, uword count,
                              double floor = -arma::datum::inf);

// The same of a matrix that is known only by its products, by Lanczos iteration from `start`.
// `apply(in, out)` multiplies a vector. Gives nothing if the pairs do not converge.
std::optional<EigenPairs> lanczos(const std::function<void(const double*, double*)>& apply,
                                  const arma::vec& start, uword count, double tolerance);

// The upper triangular R with R' square R = I, for a small matrix. It is empty if a pivot is no
// more than the share `least` of its diagonal entry, so that `square` is nearly singular.
arma::mat inverse_factor(arma::mat square, double least = 1e-9);

bool is_positive_definite(const Context& context, arma::mat symmetric);

// rhs = system^-1 rhs. The system is overwritten.
void solve_in_place(const Context& context, arma::mat& system, arma::mat& rhs);

}  // namespace deeplrr

#endif
