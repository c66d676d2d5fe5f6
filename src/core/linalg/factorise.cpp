#include "core/linalg/factorise.h"

#include <algorithm>
#include <stdexcept>

#include "core/linalg/cholesky.h"
#include "core/linalg/lapack.h"
#include "core/linalg/tridiagonal.h"

namespace deeplrr {

namespace {

uword solve_width(const uword cols) { return tile_length(cols, 288, true); }

EigenPairs rising_eigenpairs(const Context& context, arma::mat& matrix, const uword count,
                             const double floor) {
  const char* const failure = "an eigendecomposition did not converge";
  const Index size = to_index(matrix.n_rows);
  EigenPairs pairs{arma::vec(count), {}};
  if (context.use_blas() && count == matrix.n_rows) {
    if (!lapack::symmetric_eigen(matrix.memptr(), size, pairs.values.memptr())) {
      throw std::runtime_error(failure);
    }
    pairs.vectors.swap(matrix);
    return pairs;
  }
  const Tridiagonal reduced(context, matrix.memptr(), size);
  pairs.vectors.zeros(matrix.n_rows, count);
  if (!lapack::tridiagonal_eigen(reduced.diagonal(), reduced.off_diagonal(), size, to_index(count),
                                 pairs.values.memptr(), pairs.vectors.memptr())) {
    throw std::runtime_error(failure);
  }
  // Those below the floor are about to be dropped.
  const uword skipped = std::min<uword>(arma::accu(pairs.values <= floor), count - 1);
  context.parallel_blocks(
      count - skipped, solve_width(count - skipped), [&](const uword first, const uword end) {
        reduced.rotate(pairs.vectors.colptr(skipped + first), to_index(end - first));
      });
  return pairs;
}

}  // namespace

EigenPairs largest_eigenpairs(const Context& context, arma::mat matrix, const uword count,
                              const double floor) {
  if (!matrix.is_finite()) {
    throw std::runtime_error("the numbers overflowed");
  }
  const double peak = matrix.is_empty() ? 0.0 : std::max(matrix.max(), -matrix.min());
  if (count == 0 || peak == 0.0) {
    const uword zeros = floor < 0.0 ? count : 0;
    return {arma::zeros<arma::vec>(zeros), arma::eye(matrix.n_rows, zeros)};
  }
  matrix /= peak;
  const EigenPairs rising = rising_eigenpairs(context, matrix, count, floor / peak);
  const uword kept = count - arma::accu(rising.values <= floor / peak);
  return {peak * arma::reverse(rising.values.tail(kept)),
          arma::fliplr(rising.vectors.tail_cols(kept))};
}

void solve_in_place(const Context& context, arma::mat& system, arma::mat& rhs) {
  const char* const failure = "a linear system is singular to working precision";
  const Index size = to_index(system.n_rows);
  if (rhs.is_empty()) {
    return;
  }
  if (context.use_blas()) {
    if (!lapack::solve_positive(system.memptr(), size, rhs.memptr(), to_index(rhs.n_cols))) {
      throw std::runtime_error(failure);
    }
    return;
  }
  const Cholesky factor(context, system.memptr(), size);
  if (!factor.succeeded()) {
    throw std::runtime_error(failure);
  }
  context.parallel_blocks(rhs.n_cols, solve_width(rhs.n_cols),
                          [&](const uword first, const uword end) {
                            factor.solve(rhs.colptr(first), to_index(end - first));
                          });
}

}  // namespace deeplrr
