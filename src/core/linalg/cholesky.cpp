// The Cholesky factorisation L L' in blocks, so that nearly all of its work is matrix products.
//
// Measured on one layer of `umist_10` under preset = "paper", on one thread: the whole fit takes
// 3.2 times as long with LAPACK's dposv on R's reference BLAS, 1.1 times on OpenBLAS, and 1.2 times
// with Eigen's LLT.
#include <stdexcept>

#include "core/linalg/factorise.h"
#include "core/linalg/lapack.h"

namespace deeplrr {

namespace {

constexpr uword kCholeskyBlock = 24;

// Reads the lower triangle of `a`, and writes there the blocks of L below the diagonal. Returns
// the inverse of each diagonal block of L', or none if `a` is not positive definite.
std::vector<arma::mat> factor_blocks(const Context& context, arma::mat& a) {
  const uword size = a.n_rows;
  std::vector<arma::mat> inverses;
  for (uword first = 0; first < size; first += kCholeskyBlock) {
    context.poll();
    const uword end = std::min(first + kCholeskyBlock, size);
    const Factor<double> done = Factor<double>(a).block(first, 0, size - first, first);
    multiply_add_block(context, {a, first, first}, done, done.block(0, 0, end - first, first).t(),
                       -1.0);
    inverses.push_back(inverse_factor(a.submat(first, first, end - 1, end - 1), 0.0));
    if (inverses.back().is_empty()) {
      return {};
    }
    if (end < size) {
      const arma::mat below = a.submat(end, first, size - 1, end - 1);
      multiply_block(context, {a, end, first}, below, inverses.back());
    }
  }
  return inverses;
}

// x = (L L')^-1 x, by forward and then backward substitution.
void substitute(const Context& context, const Factor<double>& lower,
                const std::vector<arma::mat>& inverses, arma::mat& x) {
  // Solves for one block of rows, given those of the solution that start at `known`.
  const auto solve_rows = [&](const uword first, const Factor<double>& inverse,
                              const Factor<double>& coupling, const uword known) {
    context.poll();
    arma::mat pending = x.rows(first, first + inverse.rows - 1);
    multiply_add_block(context, pending, coupling,
                       Factor<double>(x).block(known, 0, coupling.cols, x.n_cols), -1.0);
    multiply_block(context, {x, first}, inverse, pending);
  };
  for (uword block = 0; block < inverses.size(); ++block) {
    const uword first = block * kCholeskyBlock;
    solve_rows(first, transposed(inverses[block]),
               lower.block(first, 0, inverses[block].n_rows, first), 0);
  }
  for (uword block = inverses.size(); block-- > 0;) {
    const uword first = block * kCholeskyBlock;
    const uword end = first + inverses[block].n_rows;
    solve_rows(first, inverses[block], lower.block(end, first, x.n_rows - end, end - first).t(),
               end);
  }
}

}  // namespace

// Factors the lower triangle, and applies the same eliminations to the identity to invert it.
arma::mat inverse_factor(arma::mat square, const double least) {
  const uword size = square.n_rows;
  const arma::vec least_pivots = least * square.diag();
  arma::mat inverse(size, size, arma::fill::eye);
  for (uword j = 0; j < size; ++j) {
    double* const column = square.colptr(j);
    if (!(column[j] > least_pivots[j])) {
      return {};
    }
    const double scale = 1.0 / std::sqrt(column[j]);
    const auto eliminate = [&](double* const from, const uword first, const double factor) {
      for (uword i = first; i < size; ++i) {
        from[i] -= factor * column[i];
      }
    };
    std::for_each(column + j, column + size, [scale](double& entry) { entry *= scale; });
    for (uword later = j + 1; later < size; ++later) {
      eliminate(square.colptr(later), later, column[later]);
    }
    for (uword earlier = 0; earlier <= j; ++earlier) {
      inverse.at(j, earlier) *= scale;
      eliminate(inverse.colptr(earlier), j + 1, inverse.at(j, earlier));
    }
  }
  return inverse.t();
}

bool is_positive_definite(const Context& context, arma::mat symmetric) {
  return !factor_blocks(context, symmetric).empty();
}

void solve_in_place(const Context& context, arma::mat& system, arma::mat& rhs) {
  const char* const failure = "a linear system is singular to working precision";
  if (rhs.is_empty()) {
    return;
  }
  if (context.use_blas()) {
    if (!lapack::solve_positive(system.memptr(), to_index(system.n_rows), rhs.memptr(),
                                to_index(rhs.n_cols))) {
      throw std::runtime_error(failure);
    }
    return;
  }
  const std::vector<arma::mat> inverses = factor_blocks(context, system);
  if (inverses.empty()) {
    throw std::runtime_error(failure);
  }
  const uword width = tile_length(rhs.n_cols, 288, true);
  context.parallel_blocks(rhs.n_cols, width, [&](const uword first, const uword end) {
    arma::mat shared(rhs.colptr(first), rhs.n_rows, end - first, false, true);
    substitute(context, system, inverses, shared);
  });
}

}  // namespace deeplrr
