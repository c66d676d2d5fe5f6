// Stands in for LAPACK on the platforms for which the test has none. With its own kernels the core
// needs only the eigenpairs of a tridiagonal matrix.
#include <Eigen/Eigenvalues>
#include <cstdlib>

// The core passes these their arguments, which C's linkage lets them ignore.
extern "C" {

void dgemm_() { std::abort(); }
void dsyrk_() { std::abort(); }
void dposv_() { std::abort(); }
void dsyevd_() { std::abort(); }

// It finds nothing, so the core turns to dsteqr.
void dstegr_() {}

void dsteqr_(const char* /*job*/, const int* const size, double* const diagonal,
             double* const off_diagonal, double* const vectors, const int* /*stride*/,
             double* /*work*/, int* const info) {
  Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver;
  solver.computeFromTridiagonal(Eigen::VectorXd::Map(diagonal, *size),
                                Eigen::VectorXd::Map(off_diagonal, *size - 1));
  Eigen::VectorXd::Map(diagonal, *size) = solver.eigenvalues();
  Eigen::MatrixXd::Map(vectors, *size, *size) = solver.eigenvectors();
  *info = solver.info() == Eigen::Success ? 0 : 1;
}
}
