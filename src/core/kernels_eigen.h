// The kernels in Eigen. The including file includes Eigen first and names the
// namespace, so that each instruction set gets symbols of its own.
#ifndef DEEPLRR_CORE_KERNELS_EIGEN_H
#define DEEPLRR_CORE_KERNELS_EIGEN_H

#include "kernels.h"

namespace deeplrr::DEEPLRR_KERNEL_SET {

template <typename T>
using Matrix = Eigen::Matrix<T, Eigen::Dynamic, Eigen::Dynamic>;
template <typename M>
using Strided = Eigen::Map<M, Eigen::Unaligned, Eigen::OuterStride<>>;
using Vector = Eigen::Map<Eigen::VectorXd>;

template <typename T>
Strided<const Matrix<T>> stored(const Operand<T>& operand, const Index rows, const Index cols) {
  return {operand.data, operand.transposed ? cols : rows, operand.transposed ? rows : cols,
          Eigen::OuterStride<>(operand.stride)};
}

template <typename T>
void gemm(const Gemm<T>& job) {
  const auto left = stored(job.left, job.rows, job.depth);
  const auto right = stored(job.right, job.depth, job.cols);
  Strided<Matrix<T>> out(job.out, job.rows, job.cols, Eigen::OuterStride<>(job.stride));
  if (!job.accumulate) {
    out.setZero();
  }
  if (job.left.transposed && job.right.transposed) {
    out.noalias() += job.scale * left.transpose() * right.transpose();
  } else if (job.left.transposed) {
    out.noalias() += job.scale * left.transpose() * right;
  } else if (job.right.transposed) {
    out.noalias() += job.scale * left * right.transpose();
  } else {
    out.noalias() += job.scale * left * right;
  }
}

inline bool cholesky(double* const matrix, const Index size) {
  Eigen::Map<Eigen::MatrixXd> in_place(matrix, size, size);
  const Eigen::LLT<Eigen::Ref<Eigen::MatrixXd>> factor(in_place);
  return factor.info() == Eigen::Success;
}

inline void cholesky_solve(const double* const factor, const Index size, double* const rhs,
                           const Index cols) {
  const Eigen::Map<const Eigen::MatrixXd> lower(factor, size, size);
  Eigen::Map<Eigen::MatrixXd> solution(rhs, size, cols);
  lower.triangularView<Eigen::Lower>().solveInPlace(solution);
  lower.transpose().triangularView<Eigen::Upper>().solveInPlace(solution);
}

// One Householder step. The previous step's rank-two update is still pending
// and is applied while each column is in cache for this step's product, which
// halves the memory traffic. A step at a time lets the caller poll.
inline void reduce_column(const Reduction& job, const Index column) {
  const Index size = job.size;
  Eigen::Map<Eigen::MatrixXd> a(job.matrix, size, size);
  Vector pending_v(job.work, size);
  Vector pending_w(job.work + size, size);
  Vector product(job.work + 2 * size, size);

  const Index below = size - column - 1;
  a.col(column).tail(below + 1) -=
      pending_w[column] * pending_v.tail(below + 1) + pending_v[column] * pending_w.tail(below + 1);
  job.diagonal[column] = a(column, column);
  if (below == 0) {
    return;
  }
  auto v = a.col(column);
  v.tail(below).makeHouseholderInPlace(job.factors[column], job.off_diagonal[column]);
  v[column + 1] = 1.0;

  product.tail(below).setZero();
  for (Index j = column + 1; j < size; ++j) {
    double* const entries = &a(0, j);
    const double* const old_v = pending_v.data();
    const double* const old_w = pending_w.data();
    const double* const new_v = v.data();
    double* const sums = product.data();
    const double old_vj = old_v[j];
    const double old_wj = old_w[j];
    const double new_vj = new_v[j];
    double sum = 0.0;
#pragma omp simd reduction(+ : sum)
    for (Index i = j; i < size; ++i) {
      const double entry = entries[i] - old_wj * old_v[i] - old_vj * old_w[i];
      entries[i] = entry;
      sum += entry * new_v[i];
      sums[i] += entry * new_vj;
    }
    sums[j] += sum - entries[j] * new_vj;
  }
  const double factor = job.factors[column];
  const double along = 0.5 * factor * product.tail(below).dot(v.tail(below));
  pending_v.tail(below) = v.tail(below);
  pending_w.tail(below) = factor * (product.tail(below) - along * v.tail(below));
}

inline void undo_reduction(const Reduction& job, double* const vectors, const Index cols) {
  const Index size = job.size;
  const Eigen::Map<const Eigen::MatrixXd> reflectors(job.matrix, size, size);
  const Eigen::Map<const Eigen::VectorXd> factors(job.factors, size - 1);
  Eigen::Map<Eigen::MatrixXd> target(vectors, size, cols);
  auto rotation = Eigen::householderSequence(reflectors, factors);
  rotation.setLength(size - 1).setShift(1).applyThisOnTheLeft(target);
}

inline constexpr Kernels kKernels{gemm<double>,   gemm<float>,   cholesky,
                                  cholesky_solve, reduce_column, undo_reduction};

}  // namespace deeplrr::DEEPLRR_KERNEL_SET

#endif
