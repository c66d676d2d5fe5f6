#include "core/linalg/lapack.h"

#include <algorithm>
#include <limits>
#include <vector>

// Only routines that R's headers declare, since R's own libraries promise no others. The trailing
// arguments are the lengths of Fortran's strings.
extern "C" {
void dgemm_(const char* transa, const char* transb, const int* m, const int* n, const int* k,
            const double* alpha, const double* a, const int* lda, const double* b, const int* ldb,
            const double* beta, double* c, const int* ldc, std::size_t, std::size_t);
void dsyrk_(const char* uplo, const char* trans, const int* n, const int* k, const double* alpha,
            const double* a, const int* lda, const double* beta, double* c, const int* ldc,
            std::size_t, std::size_t);
void dposv_(const char* uplo, const int* n, const int* nrhs, double* a, const int* lda, double* b,
            const int* ldb, int* info, std::size_t);
void dsyevd_(const char* jobz, const char* uplo, const int* n, double* a, const int* lda, double* w,
             double* work, const int* lwork, int* iwork, const int* liwork, int* info, std::size_t,
             std::size_t);
void dstegr_(const char* jobz, const char* range, const int* n, double* d, double* e,
             const double* vl, const double* vu, const int* il, const int* iu, const double* abstol,
             int* m, double* w, double* z, const int* ldz, int* isuppz, double* work,
             const int* lwork, int* iwork, const int* liwork, int* info, std::size_t, std::size_t);
void dsteqr_(const char* compz, const int* n, double* d, double* e, double* z, const int* ldz,
             double* work, int* info, std::size_t);
}

namespace deeplrr::lapack {
namespace {

// Fortran takes integers by address. A temporary lasts until the call has returned.
class Int {
 public:
  explicit Int(const Index value) : value_(static_cast<int>(value)) {}
  operator const int*() const { return &value_; }

 private:
  int value_;
};

const char* flag(const Operand<double>& operand) { return operand.transposed ? "T" : "N"; }

// MRRR takes O(size * count).
bool by_mrrr(std::vector<double> diagonal, std::vector<double> off_diagonal, const Index count,
             double* const values, double* const vectors) {
  const Index size = to_index(diagonal.size());
  std::vector<double> found(size);
  std::vector<double> work(18 * size);
  std::vector<int> int_work(10 * size);
  std::vector<int> support(2 * size);
  const double unused = 0.0;
  int returned = 0;
  int info = 0;
  dstegr_("V", count == size ? "A" : "I", Int(size), diagonal.data(), off_diagonal.data(), &unused,
          &unused, Int(size - count + 1), Int(size), &unused, &returned, found.data(), vectors,
          Int(size), support.data(), work.data(), Int(18 * size), int_work.data(), Int(10 * size),
          &info, 1, 1);
  std::copy_n(found.begin(), count, values);
  return info == 0 && returned == count;
}

bool by_qr(std::vector<double> diagonal, std::vector<double> off_diagonal, const Index count,
           double* const values, double* const vectors) {
  const Index size = to_index(diagonal.size());
  std::vector<double> all(size * size);
  std::vector<double> work(2 * size);
  int info = 0;
  dsteqr_("I", Int(size), diagonal.data(), off_diagonal.data(), all.data(), Int(size), work.data(),
          &info, 1);
  std::copy(diagonal.end() - count, diagonal.end(), values);
  std::copy(all.end() - count * size, all.end(), vectors);
  return info == 0;
}

}  // namespace

bool fits(const Index length) { return length <= std::numeric_limits<int>::max(); }

void multiply(const Gemm<double>& job) {
  const double kept = job.accumulate ? 1.0 : 0.0;
  dgemm_(flag(job.left), flag(job.right), Int(job.rows), Int(job.cols), Int(job.depth), &job.scale,
         job.left.data, Int(job.left.stride), job.right.data, Int(job.right.stride), &kept, job.out,
         Int(job.stride), 1, 1);
}

void lower_gram(const Gemm<double>& job) {
  const double kept = job.accumulate ? 1.0 : 0.0;
  dsyrk_("L", flag(job.left), Int(job.rows), Int(job.depth), &job.scale, job.left.data,
         Int(job.left.stride), &kept, job.out, Int(job.stride), 1, 1);
}

bool symmetric_eigen(double* const matrix, const Index size, double* const rising_values) {
  const Index work_size = 1 + 6 * size + 2 * size * size;
  const Index int_work_size = 3 + 5 * size;
  if (!fits(work_size)) {
    return false;
  }
  std::vector<double> work(work_size);
  std::vector<int> int_work(int_work_size);
  int info = 0;
  dsyevd_("V", "L", Int(size), matrix, Int(size), rising_values, work.data(), Int(work_size),
          int_work.data(), Int(int_work_size), &info, 1, 1);
  return info == 0;
}

bool solve_positive(double* const system, const Index size, double* const rhs, const Index cols) {
  int info = 0;
  dposv_("L", Int(size), Int(cols), system, Int(size), rhs, Int(size), &info, 1);
  return info == 0;
}

bool tridiagonal_eigen(const std::vector<double>& diagonal, const std::vector<double>& off_diagonal,
                       const Index count, double* const values, double* const vectors) {
  // MRRR orders the pairs of a 2 x 2 matrix by magnitude, and it can fail on
  // tight clusters. QR iteration is slower and has neither fault.
  return (diagonal.size() > 2 && by_mrrr(diagonal, off_diagonal, count, values, vectors)) ||
         by_qr(diagonal, off_diagonal, count, values, vectors);
}

}  // namespace deeplrr::lapack
