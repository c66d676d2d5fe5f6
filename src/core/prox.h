// Proximal operators, and the norms they belong to.
#ifndef DEEPLRR_CORE_PROX_H
#define DEEPLRR_CORE_PROX_H

#include "svd.h"

namespace deeplrr {

// Soft thresholding is x - clip(x, bound). Written to vectorise.
template <typename T>
T clip(const T x, const T bound) {
  const T capped = x < bound ? x : bound;
  return capped > -bound ? capped : -bound;
}

// What group shrinkage removes from a vector of this length, as a share.
inline double clipped_share(const double length, const double bound) {
  return length > bound ? bound / length : 1.0;
}

inline arma::vec row_lengths(const arma::mat& matrix) {
  return arma::sqrt(arma::sum(arma::square(matrix), 1));
}

inline arma::mat shrink_rows(const arma::mat& matrix, const double threshold) {
  arma::vec kept = row_lengths(matrix);
  kept.transform([&](const double length) { return 1.0 - clipped_share(length, threshold); });
  return scale_rows(matrix, kept);
}

// Singular value thresholding, as factors.
inline Basis shrunk_svd(const Context& context, const arma::mat& matrix, const double threshold) {
  // The Frobenius norm bounds every singular value, which spares the many
  // early iterations their decomposition.
  if (arma::norm(matrix, "fro") <= threshold) {
    return {arma::mat(matrix.n_rows, 0), {}, arma::mat(matrix.n_cols, 0)};
  }
  Basis basis = thin_svd(context, matrix, {kQuick.reach, kExact.floor}, threshold);
  basis.s -= threshold;
  return basis;
}

inline arma::mat multiply_out(const Context& context, const Basis& basis) {
  return product(context, scale_cols(basis.u, basis.s), transposed(basis.v));
}

inline arma::mat shrink_singular_values(const Context& context, const arma::mat& matrix,
                                        const double threshold) {
  return multiply_out(context, shrunk_svd(context, matrix, threshold));
}

inline double nuclear_norm(const Context& context, const arma::mat& matrix) {
  return arma::accu(thin_svd(context, matrix, kExact).s);
}

}  // namespace deeplrr

#endif
