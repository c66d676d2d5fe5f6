// The eigenpairs of a symmetric matrix, through Householder's reduction to Q T Q' with T
// tridiagonal.
//
// Measured on latlrr() of `yale_b_10`, on one thread: the whole fit takes 2.8 times as long with
// LAPACK's dsyevd on R's reference BLAS, 2.7 times with Eigen's solver, and as long on OpenBLAS.
// Unlike LAPACK's reduction, this one can also be interrupted, and starts no threads of a BLAS.
#include <numeric>
#include <stdexcept>

#include "core/linalg/factorise.h"
#include "core/linalg/lapack.h"

namespace deeplrr {

namespace {

constexpr uword kReflectorBlock = 48;

struct Tridiagonal {
  std::vector<double> diagonal;
  std::vector<double> off_diagonal;
  std::vector<double> factors;  // reflector j is I - factor v v'
};

// Replaces column j by the reflector that clears it below its off-diagonal entry.
void make_reflector(arma::mat& a, const uword j, Tridiagonal& reduced) {
  double* const head = a.colptr(j) + j + 1;
  double* const end = a.end_col(j);
  const double rest = std::inner_product(head + 1, end, head + 1, 0.0);
  if (rest <= std::numeric_limits<double>::min()) {
    reduced.off_diagonal[j] = *head;
  } else {
    const double image = -std::copysign(std::sqrt(*head * *head + rest), *head);
    const double scale = 1.0 / (*head - image);
    std::transform(head + 1, end, head + 1, [scale](const double entry) { return scale * entry; });
    reduced.factors[j] = (image - *head) / image;
    reduced.off_diagonal[j] = image;
  }
  std::fill(a.colptr(j), head, 0.0);
  *head = 1.0;
}

// Reads the lower triangle of `a`, whose squares must not overflow, and leaves reflector j in
// column j. Each step's update, by v w' + w v', is left pending and applied while the next step's
// product has the matrix in cache. That halves the memory traffic.
Tridiagonal tridiagonalise(const Context& context, arma::mat& a) {
  const uword size = a.n_rows;
  const std::vector<double> zeros(size);
  Tridiagonal reduced{zeros, zeros, zeros};
  std::vector<double> v = zeros;
  std::vector<double> w = zeros;
  std::vector<double> image = zeros;
  for (uword j = 0;; ++j) {
    context.poll();
    double* const column = a.colptr(j);
    for (uword i = j; i < size; ++i) {
      column[i] -= w[j] * v[i] + v[j] * w[i];
    }
    reduced.diagonal[j] = column[j];
    const uword next = j + 1;
    if (next == size) {
      return reduced;
    }
    make_reflector(a, j, reduced);
    std::fill_n(&image[next], size - next, 0.0);
    context.kernels().sweep({a.colptr(next) + next, to_index(size - next), to_index(size), &v[next],
                             &w[next], column + next, &image[next]});
    const double factor = reduced.factors[j];
    const double along =
        factor / 2 * std::inner_product(column + next, column + size, &image[next], 0.0);
    for (uword i = next; i < size; ++i) {
      v[i] = column[i];
      w[i] = factor * (image[i] - along * column[i]);
    }
  }
}

// Consecutive reflectors, whose product is I - V triangle V'.
struct Reflectors {
  Factor<double> v;
  arma::mat triangle;
};

// In the order in which Q applies them.
std::vector<Reflectors> join_reflectors(const Context& context, const Factor<double>& a,
                                        const std::vector<double>& factors) {
  std::vector<Reflectors> blocks;
  for (uword first = 0; first + 1 < a.rows; first += kReflectorBlock) {
    const uword width = std::min(kReflectorBlock, a.rows - 1 - first);
    const Factor<double> v = a.block(first + 1, first, a.rows - 1 - first, width);
    arma::mat overlaps(width, width, arma::fill::none);
    multiply_block(context, {overlaps}, v.t(), v);
    arma::mat triangle(width, width, arma::fill::zeros);
    for (uword j = 0; j < width; ++j) {
      multiply_add_block(context, {triangle, 0, j}, Factor<double>(triangle).block(0, 0, j, j),
                         Factor<double>(overlaps).block(0, j, j, 1), -factors[first + j]);
      triangle.at(j, j) = factors[first + j];
    }
    blocks.push_back({v, std::move(triangle)});
  }
  std::reverse(blocks.begin(), blocks.end());
  return blocks;
}

// Multiplies `cols` of the vectors by Q, from column `first` on.
void rotate(const Context& context, const std::vector<Reflectors>& blocks, arma::mat& vectors,
            const uword first, const uword cols) {
  for (const auto& [v, triangle] : blocks) {
    context.poll();
    const uword top = vectors.n_rows - v.rows;
    arma::mat along(v.cols, cols, arma::fill::none);
    arma::mat weighted(v.cols, cols, arma::fill::none);
    multiply_block(context, {along}, v.t(),
                   Factor<double>(vectors).block(top, first, v.rows, cols));
    multiply_block(context, {weighted}, triangle, along);
    multiply_add_block(context, {vectors, top, first}, v, weighted, -1.0);
  }
}

EigenPairs rising_eigenpairs(const Context& context, arma::mat& matrix, const uword count,
                             const double floor) {
  const char* const failure = "an eigendecomposition did not converge";
  EigenPairs pairs{arma::vec(count), {}};
  if (context.use_blas() && count == matrix.n_rows) {
    if (!lapack::symmetric_eigen(matrix.memptr(), to_index(count), pairs.values.memptr())) {
      throw std::runtime_error(failure);
    }
    pairs.vectors.swap(matrix);
    return pairs;
  }
  const Tridiagonal reduced = tridiagonalise(context, matrix);
  pairs.vectors.zeros(matrix.n_rows, count);
  if (!lapack::tridiagonal_eigen(reduced.diagonal, reduced.off_diagonal, to_index(count),
                                 pairs.values.memptr(), pairs.vectors.memptr())) {
    throw std::runtime_error(failure);
  }
  const std::vector<Reflectors> blocks = join_reflectors(context, matrix, reduced.factors);
  // Those below the floor are about to be dropped.
  const uword kept = std::max<uword>(arma::accu(pairs.values > floor), 1);
  context.parallel_blocks(
      kept, tile_length(kept, 288, true), [&](const uword first, const uword end) {
        rotate(context, blocks, pairs.vectors, count - kept + first, end - first);
      });
  return pairs;
}

}  // namespace

EigenPairs largest_eigenpairs(const Context& context, arma::mat matrix, const uword count,
                              const double floor) {
  if (!matrix.is_finite()) {
    throw std::runtime_error("the numbers overflowed");
  }
  const double peak = matrix.is_empty() ? 0.0 : std::max(matrix.max(), -matrix.min());
  if (count == 0 || peak == 0.0) {
    const uword zeros = floor < 0.0 ? count : 0;
    return {arma::zeros<arma::vec>(zeros), arma::eye(matrix.n_rows, zeros)};
  }
  matrix /= peak;
  const EigenPairs rising = rising_eigenpairs(context, matrix, count, floor / peak);
  const uword kept = count - arma::accu(rising.values <= floor / peak);
  return {peak * arma::reverse(rising.values.tail(kept)),
          arma::fliplr(rising.vectors.tail_cols(kept))};
}

}  // namespace deeplrr
