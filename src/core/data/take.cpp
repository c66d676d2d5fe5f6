#include "core/data/take.h"

#include <climits>
#include <numeric>
#include <stdexcept>
#include <utility>

namespace deeplrr {

namespace {

constexpr uword kTakenColumns = 256;
constexpr uword kWordBits = 64;

}  // namespace

template <typename Visit>
void RowTaker::each_taken(const uword col, const Visit& visit) const {
  block_.each_entry(col, low_, low_ + first_.size(), [&](const uword row, const uword at) {
    for (int slot = first_[row - low_]; slot >= 0; slot = next_[slot]) {
      visit(slot, at);
    }
  });
}

RowTaker::RowTaker(const Context& context, const Block& block, arma::uvec rows)
    : context_(context), block_(block), rows_(std::move(rows)) {
  if (arma::any(rows_ >= block.rows)) {
    throw std::out_of_range("a row lies outside the data");
  }
  if (!block.sparse()) {
    return;
  }
  starts_.assign(block.cols + 1, 0);
  if (rows_.is_empty()) {
    return;
  }
  low_ = rows_.min();
  first_.assign(rows_.max() - low_ + 1, -1);
  next_.resize(rows_.n_elem);
  for (uword slot = rows_.n_elem; slot-- > 0;) {
    next_[slot] = std::exchange(first_[rows_[slot] - low_], static_cast<int>(slot));
  }
  context.parallel_blocks(block.cols, kTakenColumns, [&](const uword first, const uword end) {
    for (uword col = first; col < end; ++col) {
      each_taken(col, [&](int, uword) { ++starts_[col + 1]; });
    }
  });
  if (std::accumulate(starts_.begin(), starts_.end(), 0.0) > INT_MAX) {
    throw std::length_error("the rows hold too many values for one sparse matrix");
  }
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
}

void RowTaker::copy_dense(double* const values) const {
  const uword count = rows_.n_elem;
  context_.parallel_blocks(block_.cols, pass_width(count), [&](const uword first, const uword end) {
    for (uword col = first; col < end; ++col) {
      const double* const from = block_.values + col * block_.rows;
      std::transform(rows_.begin(), rows_.end(), values + col * count,
                     [from](const uword row) { return from[row]; });
    }
  });
}

// A column's places must rise. Marking them in a row of bits orders them faster than a sort would.
void RowTaker::copy_sparse(double* const values, int* const row_of) const {
  const bool rising = rows_.is_sorted();
  context_.parallel_blocks(block_.cols, kTakenColumns, [&](const uword first, const uword end) {
    std::vector<std::uint64_t> marks(rising ? 0 : rows_.n_elem / kWordBits + 1);
    arma::uvec source(rising ? 0 : rows_.n_elem, arma::fill::none);
    for (uword col = first; col < end; ++col) {
      int to = starts_[col];
      const auto put = [&](const int slot, const uword at) {
        row_of[to] = slot;
        values[to++] = block_.values[at];
      };
      if (rising) {
        each_taken(col, put);
        continue;
      }
      each_taken(col, [&](const int slot, const uword at) {
        marks[slot / kWordBits] |= std::uint64_t{1} << (slot % kWordBits);
        source[slot] = at;
      });
      for (uword word = 0; to < starts_[col + 1]; ++word) {
        for (; marks[word] != 0; marks[word] &= marks[word] - 1) {
          const uword slot = word * kWordBits + __builtin_ctzll(marks[word]);
          put(static_cast<int>(slot), source[slot]);
        }
      }
    }
  });
}

}  // namespace deeplrr
