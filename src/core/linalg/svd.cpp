#include "core/linalg/svd.h"

namespace deeplrr {

namespace {

// `wide` has no more rows than columns. `largest` is 0 in the first pass.
Basis wide_svd(const Context& context, const Factor<double>& wide, const Accuracy accuracy,
               const double least, double largest) {
  arma::mat square;
  gram(context, square, wide);
  const EigenPairs pairs = largest_eigenpairs(context, std::move(square), wide.rows);
  const arma::vec s = arma::sqrt(arma::clamp(pairs.values, 0.0, arma::datum::inf));
  largest = std::max(largest, s[0]);
  const double floor = std::max({least, accuracy.floor * largest, 1e-140});
  const double reached = accuracy.reach * s[0];
  const uword count = arma::accu(s > std::max(floor, reached));

  Basis basis{pairs.vectors.head_cols(count), s.head(count), {}};
  multiply(context, basis.v, wide.t(), scale_cols(basis.u, 1.0 / basis.s));
  if (reached <= floor || count == wide.rows) {
    return basis;
  }
  const arma::mat others = pairs.vectors.tail_cols(wide.rows - count);
  arma::mat rest = product(context, transposed(others), wide);
  multiply_add(context, rest, product(context, rest, basis.v), transposed(basis.v), -1.0);
  const Basis lower = wide_svd(context, rest, accuracy, least, largest);
  return {arma::join_rows(basis.u, product(context, others, lower.u)),
          arma::join_cols(basis.s, lower.s), arma::join_rows(basis.v, lower.v)};
}

}  // namespace

arma::mat scale_cols(arma::mat matrix, const arma::vec& scales) {
  matrix.each_row() %= scales.t();
  return matrix;
}

arma::mat scale_rows(arma::mat matrix, const arma::vec& scales) {
  matrix.each_col() %= scales;
  return matrix;
}

Basis thin_svd(const Context& context, const arma::mat& matrix, const Accuracy accuracy,
               const double least) {
  if (matrix.is_empty()) {
    return {arma::mat(matrix.n_rows, 0), {}, arma::mat(matrix.n_cols, 0)};
  }
  const bool tall = matrix.n_rows > matrix.n_cols;
  Basis basis = wide_svd(context, {matrix, tall}, accuracy, least, 0.0);
  if (tall) {
    basis.u.swap(basis.v);
  }
  return basis;
}

Basis factored_svd(const Context& context, const arma::mat& left, const arma::mat& right,
                   const Accuracy accuracy) {
  const Basis outer = thin_svd(context, left, accuracy);
  Basis inner = thin_svd(context, product(context, transposed(scale_cols(outer.v, outer.s)), right),
                         accuracy);
  inner.u = product(context, outer.u, inner.u);
  return inner;
}

}  // namespace deeplrr
