// Some rows of the caller's table, dense or sparse, in the caller's memory. The host cuts any
// source into such blocks, so nothing later knows how the data is stored.
#ifndef DEEPLRR_CORE_DATA_BLOCK_H
#define DEEPLRR_CORE_DATA_BLOCK_H

#include <algorithm>

#include "core/linalg/matrix.h"
#include "core/runtime/context.h"

namespace deeplrr {

// Stored by columns. NaN is a missing value.
struct Block {
  uword rows;
  uword cols;
  const double* values;
  const int* row_of = nullptr;  // of each value, rising within a column; null if dense
  const int* starts = nullptr;  // of each column, and the end of the last; null if dense

  bool sparse() const { return starts != nullptr; }
  uword stored() const { return sparse() ? static_cast<uword>(starts[cols]) : rows * cols; }

  // Calls visit(row, position in `values`) for what a column stores in rows first to end - 1.
  template <typename Visit>
  void each_entry(const uword col, const uword first, const uword end, const Visit& visit) const {
    if (!sparse()) {
      for (uword row = first; row < end; ++row) {
        visit(row, col * rows + row);
      }
      return;
    }
    const int* const last = row_of + starts[col + 1];
    for (const int* at = std::lower_bound(row_of + starts[col], last, static_cast<int>(first));
         at != last && static_cast<uword>(*at) < end; ++at) {
      visit(static_cast<uword>(*at), static_cast<uword>(at - row_of));
    }
  }

  // The same for all columns, as visit(row - first, column, position).
  template <typename Visit>
  void each_in_rows(const uword first, const uword end, const Visit& visit) const {
    for (uword col = 0; col < cols; ++col) {
      each_entry(col, first, end,
                 [&](const uword row, const uword at) { visit(row - first, col, at); });
    }
  }

  // Rows first to end - 1 as the columns of a dense matrix.
  arma::mat samples(const uword first, const uword end) const {
    arma::mat dense(cols, end - first, arma::fill::zeros);
    each_in_rows(first, end, [&](const uword row, const uword col, const uword at) {
      dense.at(col, row) = values[at];
    });
    return dense;
  }

  // Runs task(first, end) over ranges of rows. Sparse ranges are longer, since each searches
  // every column.
  void each_range(const Context& context,
                  const std::function<void(std::size_t, std::size_t)>& task) const {
    context.parallel_blocks(
        rows, sparse() ? 2048 : std::clamp<uword>(500000 / (cols + 1), 64, 2048), task);
  }
};

}  // namespace deeplrr

#endif
