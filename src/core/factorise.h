// Symmetric eigenproblems and positive definite systems.
#ifndef DEEPLRR_CORE_FACTORISE_H
#define DEEPLRR_CORE_FACTORISE_H

#include "product.h"

namespace deeplrr {

struct EigenPairs {
  arma::vec values;  // falling
  arma::mat vectors;
};

namespace detail {

inline uword solve_width(const uword cols) {
  return std::max<uword>(48, tile_length(cols, 288, true));
}

inline EigenPairs rising_eigenpairs(const Context& context, arma::mat& matrix, const uword count) {
  const uword size = matrix.n_rows;
  EigenPairs pairs{arma::vec(count), arma::mat(size, count)};
  if (context.use_blas() && count == size) {
    if (!arma::eig_sym(pairs.values, pairs.vectors, matrix)) {
      throw std::runtime_error("an eigendecomposition did not converge");
    }
    return pairs;
  }
  arma::mat scratch(size, 6, arma::fill::zeros);
  const Reduction reduction{matrix.memptr(),   to_index(size),    scratch.colptr(0),
                            scratch.colptr(1), scratch.colptr(2), scratch.colptr(3)};
  for (uword column = 0; column < size; ++column) {
    context.poll();
    context.kernels().reduce_column(reduction, to_index(column));
  }
  tridiagonal_eigen(reduction, to_index(count), pairs.values.memptr(), pairs.vectors.memptr());
  context.parallel_blocks(count, solve_width(count), [&](const uword first, const uword end) {
    context.kernels().undo_reduction(reduction, pairs.vectors.colptr(first), to_index(end - first));
  });
  return pairs;
}

}  // namespace detail

// The `count` largest eigenpairs of a symmetric matrix.
inline EigenPairs largest_eigenpairs(const Context& context, arma::mat matrix, const uword count) {
  if (!matrix.is_finite()) {
    throw std::runtime_error("the numbers overflowed");
  }
  const double peak = matrix.is_empty() ? 0.0 : std::max(matrix.max(), -matrix.min());
  if (count == 0 || peak == 0.0) {
    return {arma::zeros<arma::vec>(count), arma::eye(matrix.n_rows, count)};
  }
  matrix /= peak;
  const EigenPairs rising = detail::rising_eigenpairs(context, matrix, count);
  return {peak * arma::reverse(rising.values), arma::fliplr(rising.vectors)};
}

// rhs = system^-1 rhs. The system is overwritten.
inline void solve_in_place(const Context& context, arma::mat& system, arma::mat& rhs) {
  const char* const failure = "a linear system is singular to working precision";
  if (context.use_blas()) {
    arma::mat inverse;
    if (!arma::inv_sympd(inverse, arma::symmatl(system))) {
      throw std::runtime_error(failure);
    }
    rhs = inverse * rhs;
    return;
  }
  if (!context.kernels().cholesky(system.memptr(), to_index(system.n_rows))) {
    throw std::runtime_error(failure);
  }
  context.parallel_blocks(
      rhs.n_cols, detail::solve_width(rhs.n_cols), [&](const uword first, const uword end) {
        context.kernels().cholesky_solve(system.memptr(), to_index(system.n_rows),
                                         rhs.colptr(first), to_index(end - first));
      });
}

}  // namespace deeplrr

#endif
