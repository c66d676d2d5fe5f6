// Products of a dense matrix with one that is mostly zero. With dense products in their place,
// bdr() takes 1.3 times as long on `yale_b_10`.
#ifndef DEEPLRR_CORE_LINALG_SPARSE_PRODUCT_H
#define DEEPLRR_CORE_LINALG_SPARSE_PRODUCT_H

#include <vector>

#include "core/linalg/product.h"

namespace deeplrr {

// The entries other than zero, in the form that the kernels take.
class SparseColumns {
 public:
  // Reuses its memory.
  void assign(const arma::mat& matrix);

  double mean_count() const { return static_cast<double>(starts_.back()) / cols(); }

  // out = left * this. `out` is not `left`.
  void multiply_left(const Context& context, arma::mat& out, const arma::mat& left) const;

 private:
  uword cols() const { return starts_.size() - 1; }

  std::vector<std::size_t> starts_{0};
  std::vector<std::uint32_t> rows_;
  std::vector<double> values_;
};

}  // namespace deeplrr

#endif
