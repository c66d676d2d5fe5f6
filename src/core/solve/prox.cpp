#include "core/solve/prox.h"

namespace deeplrr {

namespace {

// Whether every eigenvalue is below the level, at a small part of the cost of finding them.
bool all_below(const Context& context, const arma::mat& symmetric, const double level) {
  if (symmetric.diag().max() >= level) {
    return false;
  }
  arma::mat margin = -symmetric;
  margin.diag() += level;
  return is_positive_definite(context, std::move(margin));
}

}  // namespace

arma::vec row_lengths(const arma::mat& matrix) {
  return arma::sqrt(arma::sum(arma::square(matrix), 1));
}

arma::mat shrink_rows(const arma::mat& matrix, const double threshold) {
  arma::vec kept = row_lengths(matrix);
  kept.transform([&](const double length) { return 1.0 - clipped_share(length, threshold); });
  return scale_rows(matrix, kept);
}

Basis shrunk_svd(const Context& context, const arma::mat& matrix, const double threshold) {
  // The Frobenius norm bounds every singular value, which spares the many
  // early iterations their decomposition.
  if (arma::norm(matrix, "fro") <= threshold) {
    return {arma::mat(matrix.n_rows, 0), {}, arma::mat(matrix.n_cols, 0)};
  }
  Basis basis = thin_svd(context, matrix, {kQuick.reach, kExact.floor}, threshold);
  basis.s -= threshold;
  return basis;
}

arma::mat multiply_out(const Context& context, const Basis& basis) {
  return product(context, scale_cols(basis.u, basis.s), transposed(basis.v));
}

arma::mat shrink_singular_values(const Context& context, const arma::mat& matrix,
                                 const double threshold, MixedProduct* const last) {
  const double size = std::sqrt(arma::dot(matrix, matrix));
  if (matrix.n_rows > matrix.n_cols || size <= threshold || threshold < kQuick.reach * size) {
    return multiply_out(context, shrunk_svd(context, matrix, threshold));
  }
  // One Gram matrix resolves all that survives, and the result is a filter on the left.
  arma::mat square;
  gram(context, square, matrix);
  if (all_below(context, square, threshold * threshold)) {
    return arma::zeros(arma::size(matrix));
  }
  const EigenPairs pairs =
      largest_eigenpairs(context, std::move(square), matrix.n_rows, threshold * threshold);
  const arma::vec kept = 1.0 - threshold / arma::sqrt(pairs.values);
  const arma::mat root = scale_cols(pairs.vectors, arma::sqrt(arma::abs(kept)));
  if (3 * root.n_cols < matrix.n_rows) {
    return product(context, root, product(context, transposed(root), matrix));
  }
  arma::mat filter;
  gram(context, filter, root);
  if (last == nullptr) {
    return product(context, filter, matrix);
  }
  arma::mat shrunk;
  (*last)(shrunk, filter, matrix);
  return shrunk;
}

double nuclear_norm(const Context& context, const arma::mat& matrix) {
  return arma::accu(thin_svd(context, matrix, kExact).s);
}

}  // namespace deeplrr
