// Householder's reduction of a symmetric matrix to Q T Q', with T tridiagonal.
//
// Measured on latlrr() of `yale_b_10`, on one thread: the whole fit takes 2.8 times as long with
// LAPACK's dsyevd on R's reference BLAS, 2.7 times with Eigen's solver, and as long on OpenBLAS.
// Unlike LAPACK's reduction, this one can also be interrupted, and starts no threads of a BLAS.
#ifndef DEEPLRR_CORE_LINALG_TRIDIAGONAL_H
#define DEEPLRR_CORE_LINALG_TRIDIAGONAL_H

#include <vector>

#include "core/linalg/kernels.h"
#include "core/runtime/context.h"

namespace deeplrr {

class Tridiagonal {
 public:
  // Reads the lower triangle and overwrites `matrix`, which must outlive this object. The squares
  // of its entries must not overflow.
  Tridiagonal(const Context& context, double* matrix, Index size);

  const double* diagonal() const { return diagonal_.data(); }
  const double* off_diagonal() const { return off_diagonal_.data(); }

  // vectors = Q vectors. Threads may rotate different columns at once.
  void rotate(double* vectors, Index cols) const;

 private:
  static constexpr Index kBlock = 48;

  void reduce();
  void make_reflector(Index column);
  void join_reflectors(Index first);
  Operand<double> reflectors(Index first, bool transposed) const;

  const Context& context_;
  double* matrix_;  // column j holds reflector j, from row j + 1 on
  Index size_;
  std::vector<double> diagonal_;
  std::vector<double> off_diagonal_;
  std::vector<double> factors_;    // reflector j is I - factor v v'
  std::vector<double> triangles_;  // a block V of reflectors is I - V triangle V'
};

}  // namespace deeplrr

#endif
