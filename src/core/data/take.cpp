#include "core/data/take.h"

#include <climits>
#include <numeric>
#include <stdexcept>
#include <utility>

namespace deeplrr {

void take_dense(const Context& context, const Block& block, const arma::uvec& rows,
                double* const values) {
  context.parallel_for(block.cols, pass_width(rows.n_elem), [&](const uword col) {
    std::transform(rows.begin(), rows.end(), values + col * rows.n_elem,
                   [from = block.values + col * block.rows](const uword row) { return from[row]; });
  });
}

std::vector<int> take_sparse(const Context& context, const Block& block, const arma::uvec& rows,
                             const AllocateEntries& allocate) {
  constexpr uword kColumns = 256;
  constexpr uword kWordBits = 64;
  // A slot is a row of the result. Those that take the same row of the block form a linked list.
  const uword low = rows.min();
  std::vector<int> first_slot(rows.max() - low + 1, -1);
  std::vector<int> next_slot(rows.n_elem);
  for (uword slot = rows.n_elem; slot-- > 0;) {
    next_slot[slot] = std::exchange(first_slot[rows[slot] - low], static_cast<int>(slot));
  }
  const auto each_taken = [&](const uword col, const auto& visit) {
    block.each_entry(col, low, low + first_slot.size(), [&](const uword row, const uword at) {
      for (int slot = first_slot[row - low]; slot >= 0; slot = next_slot[slot]) {
        visit(slot, at);
      }
    });
  };

  std::vector<int> starts(block.cols + 1, 0);
  context.parallel_for(block.cols, kColumns, [&](const uword col) {
    each_taken(col, [&](int, uword) { ++starts[col + 1]; });
  });
  if (std::accumulate(starts.begin(), starts.end(), 0.0) > INT_MAX) {
    throw std::length_error("the rows hold too many values for one sparse matrix");
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());

  const std::pair<double*, int*> out = allocate(starts.back());
  const bool rising = rows.is_sorted();
  context.parallel_blocks(block.cols, kColumns, [&](const uword first, const uword end) {
    std::vector<std::uint64_t> marks(rising ? 0 : rows.n_elem / kWordBits + 1);
    arma::uvec source(rising ? 0 : rows.n_elem, arma::fill::none);
    for (uword col = first; col < end; ++col) {
      int to = starts[col];
      const auto put = [&](const int slot, const uword at) {
        out.first[to] = block.values[at];
        out.second[to++] = slot;
      };
      if (rising) {
        each_taken(col, put);
        continue;
      }
      // A column's slots must rise. Marking them in a row of bits orders them faster than a sort.
      each_taken(col, [&](const int slot, const uword at) {
        marks[slot / kWordBits] |= std::uint64_t{1} << (slot % kWordBits);
        source[slot] = at;
      });
      for (uword word = 0; to < starts[col + 1]; ++word) {
        for (; marks[word] != 0; marks[word] &= marks[word] - 1) {
          const uword slot = word * kWordBits + __builtin_ctzll(marks[word]);
          put(static_cast<int>(slot), source[slot]);
        }
      }
    }
  });
  return starts;
}

}  // namespace deeplrr
