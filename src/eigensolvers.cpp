// Calls into Spectra and LAPACK for the eigenproblems that need no fast BLAS.
#include "core/eigen.h"
// Spectra must find Eigen already set up.
#include <Spectra/SymEigsSolver.h>

#include <algorithm>
#include <stdexcept>
#include <vector>

#include "core/lanczos.h"

extern "C" void dstemr_(const char* jobz, const char* range, const int* n, double* d, double* e,
                        const double* vl, const double* vu, const int* il, const int* iu, int* m,
                        double* w, double* z, const int* ldz, const int* nzc, int* isuppz,
                        int* tryrac, double* work, const int* lwork, int* iwork, const int* liwork,
                        int* info, std::size_t jobz_length, std::size_t range_length);

namespace deeplrr {
namespace {

struct SpectraOperator {
  const SymmetricOperator& matrix;
  Index rows() const { return matrix.size; }
  Index cols() const { return matrix.size; }
  void perform_op(const double* const in, double* const out) const { matrix.apply(in, out); }
};

// MRRR takes O(size * count) and calls no matrix product.
bool by_mrrr(const Reduction& reduction, const Index count, double* const values,
             double* const vectors) {
  const auto length = static_cast<std::size_t>(reduction.size);
  std::vector<double> diagonal(reduction.diagonal, reduction.diagonal + length);
  std::vector<double> off_diagonal(reduction.off_diagonal, reduction.off_diagonal + length);
  std::vector<double> found(length);
  std::vector<double> work(18 * length);
  std::vector<int> int_work(10 * length);
  std::vector<int> support(2 * length);
  const auto size = static_cast<int>(length);
  const auto wanted = static_cast<int>(count);
  const auto work_size = static_cast<int>(work.size());
  const auto int_work_size = static_cast<int>(int_work.size());
  const int first = size - wanted + 1;
  const double unused = 0.0;
  int returned = 0;
  int relative_accuracy = 0;
  int info = 0;
  dstemr_("V", wanted == size ? "A" : "I", &size, diagonal.data(), off_diagonal.data(), &unused,
          &unused, &first, &size, &returned, found.data(), vectors, &size, &wanted, support.data(),
          &relative_accuracy, work.data(), &work_size, int_work.data(), &int_work_size, &info, 1,
          1);
  std::copy_n(found.begin(), count, values);
  return info == 0 && returned == wanted;
}

}  // namespace

void tridiagonal_eigen(const Reduction& reduction, const Index count, double* const values,
                       double* const vectors) {
  const Index size = reduction.size;
  // dstemr orders the pairs of a 2 x 2 matrix by magnitude, and it can fail on
  // tight clusters. QR iteration is slower and has neither fault.
  if (size > 2 && by_mrrr(reduction, count, values, vectors)) {
    return;
  }
  Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver;
  solver.computeFromTridiagonal(Eigen::VectorXd::Map(reduction.diagonal, size),
                                Eigen::VectorXd::Map(reduction.off_diagonal, size - 1));
  if (solver.info() != Eigen::Success) {
    throw std::runtime_error("an eigendecomposition did not converge");
  }
  Eigen::VectorXd::Map(values, count) = solver.eigenvalues().tail(count);
  Eigen::MatrixXd::Map(vectors, size, count) = solver.eigenvectors().rightCols(count);
}

bool lanczos(const SymmetricOperator& matrix, const LanczosJob& job) {
  constexpr Index kRestarts = 300;
  SpectraOperator op{matrix};
  const Index width = std::min(matrix.size, 2 * job.count + 16);
  Spectra::SymEigsSolver<double, Spectra::LARGEST_ALGE, SpectraOperator> solver(&op, job.count,
                                                                                width);
  solver.init(job.start);
  if (solver.compute(kRestarts, job.tolerance) < job.count) {
    return false;
  }
  Eigen::VectorXd::Map(job.values, job.count) = solver.eigenvalues();
  Eigen::MatrixXd::Map(job.vectors, matrix.size, job.count) = solver.eigenvectors();
  return true;
}

}  // namespace deeplrr
