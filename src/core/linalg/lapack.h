// The routines taken from the host's BLAS and LAPACK, on plain C++ arguments.
#ifndef DEEPLRR_CORE_LINALG_LAPACK_H
#define DEEPLRR_CORE_LINALG_LAPACK_H

#include "core/linalg/kernels.h"

namespace deeplrr::lapack {

// Whether a length fits the 32-bit integers of these libraries.
bool fits(Index length);

// These four may start the library's own threads: call them only if Context::use_blas().
void multiply(const Gemm<double>& job);
void lower_gram(const Gemm<double>& job);
bool symmetric_eigen(double* matrix, Index size, double* rising_values);
bool solve_positive(double* system, Index size, double* rhs, Index cols);

// The `count` largest eigenpairs of a tridiagonal matrix, in rising order. `off_diagonal` ends
// with a spare entry. It calls no matrix product, so it is quick on any BLAS and starts no threads.
bool tridiagonal_eigen(const std::vector<double>& diagonal, const std::vector<double>& off_diagonal,
                       Index count, double* values, double* vectors);

}  // namespace deeplrr::lapack

#endif
