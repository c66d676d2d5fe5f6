// The thin SVD that reduces a problem to the row and column spaces of its data.
#ifndef DEEPLRR_CORE_SVD_H
#define DEEPLRR_CORE_SVD_H

#include "factorise.h"

namespace deeplrr {

// u diag(s) v', with s falling.
struct Basis {
  arma::mat u;
  arma::vec s;
  arma::mat v;

  uword rank() const { return s.n_elem; }

  void keep(const uword count) {
    if (count < rank()) {
      u.shed_cols(count, rank() - 1);
      v.shed_cols(count, rank() - 1);
      s.resize(count);
    }
  }

  void keep_above(const double level) { keep(arma::accu(s > level)); }
};

// A Gram matrix resolves singular values down to `reach` of its largest. What
// lies below is decomposed again, down to `floor` of the largest of all.
struct Accuracy {
  double reach;
  double floor;
};

inline constexpr Accuracy kExact{1e-3, 1e-11};
inline constexpr Accuracy kQuick{1e-6, 1e-6};

inline arma::mat scale_cols(arma::mat matrix, const arma::vec& scales) {
  matrix.each_row() %= scales.t();
  return matrix;
}

inline arma::mat scale_rows(arma::mat matrix, const arma::vec& scales) {
  matrix.each_col() %= scales;
  return matrix;
}

namespace detail {

// `wide` has no more rows than columns. `largest` is 0 in the first pass.
inline Basis wide_svd(const Context& context, const Factor<double>& wide, const Accuracy accuracy,
                      const double least, double largest) {
  arma::mat square;
  gram(context, square, wide);
  const EigenPairs pairs = largest_eigenpairs(context, std::move(square), wide.rows());
  const arma::vec s = arma::sqrt(arma::clamp(pairs.values, 0.0, arma::datum::inf));
  largest = std::max(largest, s[0]);
  const double floor = std::max({least, accuracy.floor * largest, 1e-140});
  const double reached = accuracy.reach * s[0];
  const uword count = arma::accu(s > std::max(floor, reached));

  Basis basis{pairs.vectors.head_cols(count), s.head(count), {}};
  multiply(context, basis.v, {wide.matrix, !wide.transposed}, scale_cols(basis.u, 1.0 / basis.s));
  if (reached <= floor || count == wide.rows()) {
    return basis;
  }
  const arma::mat others = pairs.vectors.tail_cols(wide.rows() - count);
  arma::mat rest = product(context, transposed(others), wide);
  multiply_add(context, rest, product(context, rest, basis.v), transposed(basis.v), -1.0);
  const Basis lower = wide_svd(context, rest, accuracy, least, largest);
  return {arma::join_rows(basis.u, product(context, others, lower.u)),
          arma::join_cols(basis.s, lower.s), arma::join_rows(basis.v, lower.v)};
}

}  // namespace detail

// The singular triplets above `least`. Only the smaller Gram matrix is formed.
inline Basis thin_svd(const Context& context, const arma::mat& matrix, const Accuracy accuracy,
                      const double least = 0.0) {
  if (matrix.is_empty()) {
    return {arma::mat(matrix.n_rows, 0), {}, arma::mat(matrix.n_cols, 0)};
  }
  const bool tall = matrix.n_rows > matrix.n_cols;
  Basis basis = detail::wide_svd(context, {matrix, tall}, accuracy, least, 0.0);
  if (tall) {
    basis.u.swap(basis.v);
  }
  return basis;
}

// The SVD of left * right, in time linear in both outer dimensions.
inline Basis factored_svd(const Context& context, const arma::mat& left, const arma::mat& right,
                          const Accuracy accuracy) {
  const Basis outer = thin_svd(context, left, accuracy);
  Basis inner = thin_svd(context, product(context, transposed(scale_cols(outer.v, outer.s)), right),
                         accuracy);
  inner.u = product(context, outer.u, inner.u);
  return inner;
}

}  // namespace deeplrr

#endif
