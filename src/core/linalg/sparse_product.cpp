#include "core/linalg/sparse_product.h"

#include "core/linalg/kernel_pack.h"

namespace deeplrr {

void SparseColumns::assign(const arma::mat& matrix) {
  starts_.resize(1);
  std::size_t count = 0;
  for (uword j = 0; j < matrix.n_cols; ++j) {
    rows_.resize(std::max<std::size_t>(rows_.size(), count + matrix.n_rows));
    values_.resize(rows_.size());
    const double* const column = matrix.colptr(j);
    // A zero is written and then overwritten, which spares a branch that is hard to predict.
    for (std::uint32_t i = 0; i < matrix.n_rows; ++i) {
      rows_[count] = i;
      values_[count] = column[i];
      count += column[i] != 0.0 ? 1 : 0;
    }
    starts_.push_back(count);
  }
}

void SparseColumns::multiply_left(const Context& context, arma::mat& out,
                                  const arma::mat& left) const {
  out.set_size(left.n_rows, cols());
  // A panel of rows stays in cache while all columns draw on it.
  context.parallel_blocks(left.n_rows, 64, [&](const uword first, const uword end) {
    const uword height = end - first;
    const Scratch<double> aligned(to_index(height * left.n_cols));
    double* const panel = aligned.data();
    for (uword j = 0; j < left.n_cols; ++j) {
      std::copy_n(left.colptr(j) + first, height, panel + j * height);
    }
    for (uword j = 0; j < cols(); ++j) {
      context.kernels().combine_double(
          panel, to_index(height), rows_.data() + starts_[j], values_.data() + starts_[j],
          to_index(starts_[j + 1] - starts_[j]), out.colptr(j) + first);
    }
  });
}

}  // namespace deeplrr
