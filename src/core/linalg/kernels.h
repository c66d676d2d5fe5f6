// The dense building blocks on raw column-major memory, compiled once per instruction set.
#ifndef DEEPLRR_CORE_LINALG_KERNELS_H
#define DEEPLRR_CORE_LINALG_KERNELS_H

#include <cstddef>
#include <cstdint>
#include <vector>

namespace deeplrr {

using Index = std::ptrdiff_t;

constexpr Index to_index(const std::uint64_t size) { return static_cast<Index>(size); }

template <typename T>
struct Operand {
  const T* data;
  Index stride;
  bool transposed;
};

template <typename T>
Operand<T> shifted(const Operand<T>& matrix, const Index row, const Index col) {
  const Index offset = matrix.transposed ? col + row * matrix.stride : row + col * matrix.stride;
  return {matrix.data + offset, matrix.stride, matrix.transposed};
}

// out = scale * left * right, or out += that. `out` overlaps neither factor.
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

// In one pass over the lower triangle of a symmetric A: A -= v w' + w v', then product += A x.
struct SymmetricSweep {
  double* matrix;
  Index size;
  Index stride;
  const double* v;
  const double* w;
  const double* x;
  double* product;
};

// Every kernel runs on the calling thread, which may be any, and keeps no state.
struct Kernels {
  const char* name;
  void (*gemm_double)(const Gemm<double>&);
  void (*gemm_float)(const Gemm<float>&);
  void (*sweep)(const SymmetricSweep&);

  // out = the sum over i < count of weights[i] * column which[i]. Columns are `width` long.
  void (*combine)(const float* columns, Index width, const std::uint32_t* which,
                  const float* weights, Index count, float* out);
  void (*combine_double)(const double* columns, Index width, const std::uint32_t* which,
                         const double* weights, Index count, double* out);

  void gemm(const Gemm<double>& job) const { gemm_double(job); }
  void gemm(const Gemm<float>& job) const { gemm_float(job); }
};

// Those that this build and this processor can run, fastest first. The last is "portable".
std::vector<const Kernels*> available_kernels();

}  // namespace deeplrr

#endif
