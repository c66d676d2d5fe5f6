#include "core/linalg/factorise.h"

// Spectra brings in Eigen, which must start no threads of its own.
#define EIGEN_DONT_PARALLELIZE
#include <Spectra/SymEigsSolver.h>

namespace deeplrr {
namespace {

struct SpectraOperator {
  Index size;
  const std::function<void(const double*, double*)>& perform_op;
  Index rows() const { return size; }
  Index cols() const { return size; }
};

}  // namespace

std::optional<EigenPairs> lanczos(const std::function<void(const double*, double*)>& apply,
                                  const arma::vec& start, const uword count,
                                  const double tolerance) {
  constexpr Index kRestarts = 300;
  SpectraOperator matrix{to_index(start.n_elem), apply};
  const Index wanted = to_index(count);
  Spectra::SymEigsSolver<double, Spectra::LARGEST_ALGE, SpectraOperator> solver(
      &matrix, wanted, std::min(matrix.size, 2 * wanted + 16));
  solver.init(start.memptr());
  if (solver.compute(kRestarts, tolerance) < wanted) {
    return std::nullopt;
  }
  return EigenPairs{arma::vec(solver.eigenvalues().data(), count),
                    arma::mat(solver.eigenvectors().data(), start.n_elem, count)};
}

}  // namespace deeplrr
