// A block's rows at unit length in single precision, laid out for products.
#ifndef DEEPLRR_CORE_DATA_UNIT_ROWS_H
#define DEEPLRR_CORE_DATA_UNIT_ROWS_H

#include <cstdint>
#include <numeric>
#include <vector>

#include "core/data/block.h"
#include "core/linalg/product.h"

namespace deeplrr {

// Missing entries count as zeros.
class UnitRows {
 public:
  // Rows first to end - 1.
  UnitRows(const Context& context, const Block& block, const uword first, const uword end)
      : context_(context),
        cols_(block.cols),
        sparse_(block.sparse()),
        lengths_(end - first, arma::fill::zeros) {
    const auto each_value = [&](const auto& visit) {
      block.each_in_rows(first, end, [&](const uword row, const uword col, const uword at) {
        visit(row, col, std::isnan(block.values[at]) ? 0.0 : block.values[at]);
      });
      context.poll();
    };
    // Dividing by the peak first keeps the squares in range.
    arma::vec inverse(rows(), arma::fill::value(1e-300));
    each_value([&](const uword row, uword, const double value) {
      inverse[row] = std::max(inverse[row], std::abs(value));
    });
    inverse = 1.0 / inverse;
    each_value([&](const uword row, uword, const double value) {
      const double relative = value * inverse[row];
      lengths_[row] += relative * relative;
    });
    lengths_ = arma::sqrt(lengths_) / inverse;
    inverse = 1.0 / arma::clamp(lengths_, 1e-300, HUGE_VAL);
    if (!sparse_) {
      dense_.set_size(rows(), cols_);
      each_value([&](const uword row, const uword col, const double value) {
        dense_.at(row, col) = static_cast<float>(value * inverse[row]);
      });
      return;
    }
    by_column_.start.assign(cols_ + 1, 0);
    each_value([&](const uword row, const uword col, const double value) {
      ++by_column_.start[col + 1];
      by_column_.index.push_back(static_cast<std::uint32_t>(row));
      by_column_.value.push_back(static_cast<float>(value * inverse[row]));
    });
    std::partial_sum(by_column_.start.begin(), by_column_.start.end(), by_column_.start.begin());
    list_rows();
  }

  uword rows() const { return lengths_.n_elem; }
  uword cols() const { return cols_; }
  const arma::vec& lengths() const { return lengths_; }
  const arma::fmat& dense() const { return dense_; }  // empty for a sparse block

  // From a column per feature to a column per row: weights A'.
  arma::fmat to_rows(const arma::fmat& weights) const {
    return times(weights, by_row_, transposed(dense_));
  }

  // From a column per row to a column per feature: weights A.
  arma::fmat to_features(const arma::fmat& weights) const {
    return times(weights, by_column_, dense_);
  }

 private:
  struct Lists {
    std::vector<std::size_t> start;
    std::vector<std::uint32_t> index;
    std::vector<float> value;
  };

  void list_rows() {
    by_row_.start.assign(rows() + 1, 0);
    for (const std::uint32_t row : by_column_.index) {
      ++by_row_.start[row + 1];
    }
    std::partial_sum(by_row_.start.begin(), by_row_.start.end(), by_row_.start.begin());
    by_row_.index.resize(by_column_.index.size());
    by_row_.value.resize(by_column_.index.size());
    std::vector<std::size_t> next = by_row_.start;
    for (uword col = 0; col < cols_; ++col) {
      for (std::size_t at = by_column_.start[col]; at < by_column_.start[col + 1]; ++at) {
        const std::size_t to = next[by_column_.index[at]]++;
        by_row_.index[to] = static_cast<std::uint32_t>(col);
        by_row_.value[to] = by_column_.value[at];
      }
    }
  }

  // Of `lists` and `dense`, which stand for the same matrix, only one is filled.
  arma::fmat times(const arma::fmat& weights, const Lists& lists,
                   const Factor<float>& dense) const {
    arma::fmat out;
    if (!sparse_) {
      multiply(context_, out, weights, dense);
      return out;
    }
    out.set_size(weights.n_rows, lists.start.size() - 1);
    context_.parallel_for(out.n_cols, 128, [&](const uword j) {
      const std::size_t at = lists.start[j];
      context_.kernels().combine(weights.memptr(), to_index(weights.n_rows),
                                 lists.index.data() + at, lists.value.data() + at,
                                 to_index(lists.start[j + 1] - at), out.colptr(j));
    });
    return out;
  }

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
