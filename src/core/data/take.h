// Some rows of a block, in any order and with repeats, stored as the block is.
#ifndef DEEPLRR_CORE_DATA_TAKE_H
#define DEEPLRR_CORE_DATA_TAKE_H

#include <vector>

#include "core/data/block.h"

namespace deeplrr {

class RowTaker {
 public:
  RowTaker(const Context& context, const Block& block, arma::uvec rows);

  // Where each column of the result starts, and where the last one ends. Empty if it is dense.
  const std::vector<int>& starts() const { return starts_; }

  void copy_dense(double* values) const;
  void copy_sparse(double* values, int* row_of) const;

 private:
  // Calls visit(place in the result, position in the block's values) for what a column stores.
  template <typename Visit>
  void each_taken(uword col, const Visit& visit) const;

  const Context& context_;
  Block block_;
  arma::uvec rows_;
  uword low_ = 0;
  std::vector<int> first_;  // per row of the block from low_ on: its first place, or -1
  std::vector<int> next_;   // per place: the next one of the same row, or -1
  std::vector<int> starts_;
};

}  // namespace deeplrr

#endif
