// A block's rows at unit length in single precision, laid out for products.
#ifndef DEEPLRR_CORE_DATA_UNIT_ROWS_H
#define DEEPLRR_CORE_DATA_UNIT_ROWS_H

#include <cstdint>
#include <vector>

#include "core/data/block.h"
#include "core/linalg/product.h"

namespace deeplrr {

// Missing entries count as zeros.
class UnitRows {
 public:
  // Rows first to end - 1.
  UnitRows(const Context& context, const Block& block, uword first, uword end);

  uword rows() const { return lengths_.n_elem; }
  uword cols() const { return cols_; }
  const arma::vec& lengths() const { return lengths_; }
  const arma::fmat& dense() const { return dense_; }  // empty for a sparse block

  // From a column per feature to a column per row: weights A'.
  arma::fmat to_rows(const arma::fmat& weights) const;

  // From a column per row to a column per feature: weights A.
  arma::fmat to_features(const arma::fmat& weights) const;

 private:
  struct Lists {
    std::vector<std::size_t> start;
    std::vector<std::uint32_t> index;
    std::vector<float> value;
  };

  void list_rows();
  arma::fmat combine(const Lists& lists, const arma::fmat& weights) const;

  const Context& context_;
  uword cols_;
  bool sparse_;
  arma::vec lengths_;
  arma::fmat dense_;
  Lists by_column_;
  Lists by_row_;
};

}  // namespace deeplrr

#endif
