// Rows of a block as small images or series, in bundles: each lane of a register holds one sample.
// All lanes go through the same steps, so a sample's features do not depend on the other rows.
#ifndef DEEPLRR_CORE_DATA_BUNDLE_H
#define DEEPLRR_CORE_DATA_BUNDLE_H

#include <cmath>
#include <vector>

#include "core/data/block.h"
#include "core/linalg/lanes.h"

namespace deeplrr {

using Floats = Lanes<float>;
using Bundle = std::vector<Floats>;
constexpr uword kBundleSize = Narrow<float>::kLanes;

// An axis of `stored` positions, averaged down to `length`.
struct Axis {
  uword stored;
  uword length;

  // A stored position adds `share` of its value to `first`, and `rest` to the one after.
  struct Overlap {
    uword first;
    double share;
    double rest;
  };

  Overlap overlap(const uword at) const {
    const uword first = at * length / stored;
    const uword inside = std::min(length, (first + 1) * stored - at * length);
    const auto whole = static_cast<double>(stored);
    return {first, static_cast<double>(inside) / whole,
            static_cast<double>(length - inside) / whole};
  }
};

// A row holds its channels one after another, each by columns. A series is one column wide.
struct Layout {
  Axis down;
  Axis across;
  arma::vec offsets;  // per channel; a value becomes (value - offset) / scale
  arma::vec scales;
  arma::vec fill;  // per column of the block, in place of a missing value

  uword channels() const { return offsets.n_elem; }
  uword plane() const { return down.length * across.length; }
};

// Rows first to end - 1 at the layout's reduced size, with a column per position.
inline arma::mat shrink_rows(const Block& block, const Layout& layout, const uword first,
                             const uword end) {
  arma::mat sums(end - first, layout.plane() * layout.channels(), arma::fill::zeros);
  const auto add = [&](const uword col, const uword target, const double weight) {
    if (weight == 0.0) {
      return;
    }
    double* const to = sums.colptr(target);
    const double fill = layout.fill[col];
    block.each_entry(col, first, end, [&](const uword row, const uword at) {
      to[row - first] += weight * (std::isnan(block.values[at]) ? fill : block.values[at]);
    });
  };
  const uword height = layout.down.length;
  uword col = 0;
  for (uword channel = 0; channel < layout.channels(); ++channel) {
    for (uword j = 0; j < layout.across.stored; ++j) {
      const Axis::Overlap across = layout.across.overlap(j);
      for (uword i = 0; i < layout.down.stored; ++i, ++col) {
        const Axis::Overlap down = layout.down.overlap(i);
        const uword target = channel * layout.plane() + across.first * height + down.first;
        add(col, target, down.share * across.share);
        add(col, target + 1, down.rest * across.share);
        add(col, target + height, down.share * across.rest);
        add(col, target + height + 1, down.rest * across.rest);
      }
    }
  }
  return sums;
}

// The bundle that starts at row `first` of `shrunk`. Lanes past the end repeat the last row.
inline Bundle bundle_at(const arma::mat& shrunk, const Layout& layout, const uword first) {
  // Far enough out that no real value is cut, and near enough that no sum overflows.
  constexpr double kBound = 1e12;
  Bundle bundle(shrunk.n_cols);
  for (uword channel = 0; channel < layout.channels(); ++channel) {
    const double offset = layout.offsets[channel];
    const double factor = 1.0 / layout.scales[channel];
    for (uword at = channel * layout.plane(); at < (channel + 1) * layout.plane(); ++at) {
      const double* const values = shrunk.colptr(at);
      Floats lanes{};
#pragma GCC unroll 4
      for (uword lane = 0; lane < kBundleSize; ++lane) {
        const double value = values[std::min(first + lane, shrunk.n_rows - 1)];
        lanes[lane] = static_cast<float>(clip((value - offset) * factor, kBound));
      }
      bundle[at] = lanes;
    }
  }
  return bundle;
}

// Writes the square roots of describe(bundle) to `out`, which has a row for each of the block's.
// The root keeps a few strong patterns from outweighing the rest.
template <typename Describe>
void describe_rows(const Context& context, const Block& block, const Layout& layout,
                   double* const out, const Describe& describe) {
  context.parallel_blocks(block.rows, 16 * kBundleSize, [&](const uword first, const uword end) {
    const arma::mat shrunk = shrink_rows(block, layout, first, end);
    std::vector<Bundle> found;
    for (uword row = 0; row < shrunk.n_rows; row += kBundleSize) {
      context.poll();
      found.push_back(describe(bundle_at(shrunk, layout, row)));
    }
    for (uword feature = 0; feature < found.front().size(); ++feature) {
      double* const to = out + feature * block.rows + first;
      for (uword row = 0; row < shrunk.n_rows; ++row) {
        to[row] = std::sqrt(found[row / kBundleSize][feature][row % kBundleSize]);
      }
    }
  });
}

}  // namespace deeplrr

#endif
