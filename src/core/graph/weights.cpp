#include "core/graph/weights.h"

namespace deeplrr {

namespace {

// The nearest `count`, at a weight of 1. A missing neighbour has 0.
Neighbours unit_edges(const Neighbours& neighbours, const uword count) {
  const uword kept = std::min(count, neighbours.count());
  return {neighbours.index.head_rows(kept),
          arma::conv_to<arma::fmat>::from(neighbours.strength.head_rows(kept) > Neighbours::kNone)};
}

}  // namespace

Neighbours broad_edges(const Neighbours& neighbours, const uword count) {
  constexpr float kDecay = 2.0F;
  Neighbours edges = unit_edges(neighbours, count);
  arma::fvec weights(edges.count());
  for (uword rank = 0; rank < weights.n_elem; ++rank) {
    weights[rank] = std::exp(-kDecay * static_cast<float>(rank) / static_cast<float>(count));
  }
  if (edges.count() > 0) {
    edges.strength.each_col() %= weights;
  }
  return edges;
}

Neighbours faded_edges(const Neighbours& neighbours, const uword count) {
  Neighbours edges = broad_edges(neighbours, count);
  edges.strength %= arma::square(neighbours.strength.head_rows(edges.count()));
  return edges;
}

Neighbours steep_edges(const Neighbours& neighbours) {
  constexpr uword kCount = 10;
  constexpr float kLeastWeight = 1e-9F;  // leaves no sample without edges
  Neighbours edges = unit_edges(neighbours, kCount);
  if (edges.count() > 0) {
    const arma::fmat squares =
        arma::square(arma::clamp(neighbours.strength.head_rows(edges.count()), 0.0F, 1.0F));
    // The typical nearest angle keeps near-copies from outweighing all else.
    const float typical = arma::median(arma::frowvec(1.0F - squares.row(0))) + kResolved;
    edges.strength %= arma::square(squares / (1.0F - squares + typical)) + kLeastWeight;
  }
  return edges;
}

Neighbours sparse_edges(const Neighbours& steep) {
  constexpr uword kCount = 6;
  const uword kept = std::min(kCount, steep.count());
  return {steep.index.head_rows(kept), arma::sqrt(steep.strength.head_rows(kept))};
}

std::optional<Neighbours> tight_neighbours(const Neighbours& neighbours) {
  constexpr uword kFewest = 10;
  constexpr uword kSure = 5;     // the nearest go by the sample's own step, so that none is cut off
  constexpr float kStep = 1.5F;  // times the whole fall in strength after it
  const uword count = neighbours.count();
  arma::fvec bars(neighbours.samples(), arma::fill::value(Neighbours::kNone));
  for (uword j = 0; j < bars.n_elem && count >= kFewest; ++j) {
    const float* const strength = neighbours.strength.colptr(j);
    for (uword i = 1; i <= count / 2 && strength[count - 1] > Neighbours::kNone; ++i) {
      if (strength[i - 1] - strength[i] > kStep * (strength[i] - strength[count - 1]) + kResolved) {
        bars[j] = strength[i] + kResolved;
      }
    }
  }
  if (3 * arma::accu(bars > Neighbours::kNone) <= bars.n_elem) {
    return std::nullopt;
  }
  Neighbours tight{neighbours.index, neighbours.strength};
  for (uword j = 0; j < bars.n_elem; ++j) {
    for (uword i = 0; i < count; ++i) {
      const bool own = bars[j] > Neighbours::kNone && i < kSure;
      const float bar = own ? bars[j] : std::max(bars[j], bars[tight.index.at(i, j)]);
      if (tight.strength.at(i, j) <= bar) {
        tight.strength.at(i, j) = Neighbours::kNone;
      }
    }
  }
  return tight;
}

Neighbours summed_edges(const Context& context, const std::vector<Neighbours>& views,
                        const arma::vec& weights) {
  const uword samples = views.front().samples();
  const uword count = std::min<uword>(views.size(), 2) * views.front().count();
  const arma::uvec counted = arma::find(weights > 0.0);
  Neighbours sums = Neighbours::empty(count, samples);
  // Few tasks, since each has a tally as long as the data.
  context.parallel_blocks(samples, 256 + samples / 32, [&](const uword first, const uword end) {
    Tally tally(samples);
    std::vector<std::pair<float, Node>> found;
    for (uword j = first; j < end; ++j) {
      for (const uword view : counted) {
        for (uword i = 0; i < views[view].count(); ++i) {
          if (const float weight = views[view].strength.at(i, j); weight > 0.0F) {
            tally.add(views[view].index.at(i, j), weights[view] * weight);
          }
        }
      }
      found.clear();
      for (const Node other : tally.met()) {
        found.emplace_back(static_cast<float>(tally[other]), other);
      }
      // The edges keep the order in which they were met, which is the same on every platform.
      std::pair<float, Node> weakest{0.0F, 0};
      if (found.size() > count) {
        std::nth_element(found.begin(), found.end() - to_index(count), found.end());
        weakest = *(found.end() - to_index(count));
      }
      uword kept = 0;
      for (const Node other : tally.met()) {
        if (const auto sum = static_cast<float>(tally[other]); std::pair(sum, other) >= weakest) {
          sums.index.at(kept, j) = other;
          sums.strength.at(kept++, j) = sum;
        }
      }
      tally.clear();
    }
  });
  return sums;
}

}  // namespace deeplrr
