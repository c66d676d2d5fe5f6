// The Cholesky factorisation in blocks, so that nearly all of its work is matrix products.
//
// Measured on one layer of `umist_10` under preset = "paper", on one thread: the whole fit takes
// 3.2 times as long with LAPACK's dposv on R's reference BLAS, 1.1 times on OpenBLAS, and 1.2 times
// with Eigen's LLT.
#ifndef DEEPLRR_CORE_LINALG_CHOLESKY_H
#define DEEPLRR_CORE_LINALG_CHOLESKY_H

#include <vector>

#include "core/linalg/kernels.h"
#include "core/runtime/context.h"

namespace deeplrr {

class Cholesky {
 public:
  // Reads the lower triangle and overwrites `matrix`, which must outlive this object.
  Cholesky(const Context& context, double* matrix, Index size);

  // False if the matrix is not positive definite to working precision.
  bool succeeded() const { return succeeded_; }

  // rhs = matrix^-1 rhs. Threads may solve for different columns at once.
  void solve(double* rhs, Index cols) const;

 private:
  static constexpr Index kBlock = 24;

  bool factor_block(Index first, Index width);
  Operand<double> factor(Index row, Index col, bool transposed) const;
  Operand<double> inverse(Index first, bool transposed) const;

  const Context& context_;
  double* matrix_;
  Index size_;
  std::vector<double> inverses_;  // of the factor's diagonal blocks, side by side
  bool succeeded_ = false;
};

}  // namespace deeplrr

#endif
