// The dense building blocks on raw column-major memory. They are compiled once
// per instruction set, so no Armadillo or Eigen type crosses this interface.
#ifndef DEEPLRR_CORE_KERNELS_H
#define DEEPLRR_CORE_KERNELS_H

#include <cstddef>
#include <cstdint>

namespace deeplrr {

using Index = std::ptrdiff_t;

constexpr Index to_index(const std::uint64_t size) { return static_cast<Index>(size); }

template <typename T>
struct Operand {
  const T* data;
  Index stride;
  bool transposed;
};

// out = scale * left * right, or out += that.
template <typename T>
struct Gemm {
  Operand<T> left;
  Operand<T> right;
  Index rows;
  Index cols;
  Index depth;
  T scale;
  bool accumulate;
  T* out;
  Index stride;
};

// A symmetric matrix on its way to tridiagonal form. The reflectors replace
// the lower triangle, in LAPACK's layout.
struct Reduction {
  double* matrix;
  Index size;
  double* diagonal;
  double* off_diagonal;
  double* factors;
  double* work;  // 3 * size zeros before the first column
};

// Every kernel runs on the calling thread.
struct Kernels {
  void (*gemm_double)(const Gemm<double>&);
  void (*gemm_float)(const Gemm<float>&);
  bool (*cholesky)(double* matrix, Index size);
  void (*cholesky_solve)(const double* factor, Index size, double* rhs, Index cols);
  void (*reduce_column)(const Reduction&, Index column);
  void (*undo_reduction)(const Reduction&, double* vectors, Index cols);
};

const Kernels& portable_kernels();

// Null unless this build and this processor both have AVX2 and FMA.
const Kernels* avx2_kernels();

// The `count` largest eigenpairs of a tridiagonal matrix, in rising order.
void tridiagonal_eigen(const Reduction& reduction, Index count, double* values, double* vectors);

}  // namespace deeplrr

#endif
