#include "core/graph/neighbours.h"

#include <algorithm>
#include <array>

#include "core/linalg/lanes.h"

namespace deeplrr {

namespace {

constexpr uword kBarGroups = 64;

// A value that at least `wanted` of the values reach, and few more do: it ranks the peaks of 64
// interleaved groups.
float high_bar(const float* const values, const uword count, const float flip, const uword wanted) {
  std::array<float, kBarGroups> peaks{};
  peaks.fill(Neighbours::kNone);
  for (uword at = 0; at + kBarGroups <= count; at += kBarGroups) {
    for_lanes<float>(kBarGroups, [&](const auto lanes) {
      const Lanes<float> next = lanes.read(values + at);
      lanes.write(peaks.data(), larger(lanes.read(peaks.data()), larger(next, flip * next)));
    });
  }
  std::nth_element(peaks.begin(), peaks.end() - wanted, peaks.end());
  return *(peaks.end() - wanted);
}

}  // namespace

void offer_range(Neighbours& found, const uword sample, const float* const values,
                 const uword first, const uword count, const bool is_signed, const uword skipped) {
  constexpr uword kRun = 16;
  const float& weakest = found.strength.at(found.count() - 1, sample);
  const float flip = is_signed ? 1.0F : -1.0F;
  // An empty list would take in many candidates only to drop them again.
  const bool fresh = weakest == Neighbours::kNone && count >= 4 * kBarGroups && found.count() > 4 &&
                     found.count() < kBarGroups;
  const float bar = fresh ? high_bar(values, count, flip, found.count() + 1) : Neighbours::kNone;
  const auto offer = [&](const uword i) {
    if (const float value = larger(values[i], flip * values[i]);
        value >= bar && first + i != skipped) {
      found.offer(sample, first + i, value);
    }
  };
  uword at = 0;
  // Few candidates beat the weakest neighbour, so most runs are dismissed as a whole.
  for (; at + kRun <= count; at += kRun) {
    const auto part = [&](const uword i) { return Narrow<float>::at(values + at + i)->lanes; };
    const auto best = [&](const uword i) { return larger(part(i), flip * part(i)); };
    const Lanes<float> peaks = larger(larger(best(0), best(4)), larger(best(8), best(12)));
    if (const float least = std::max(weakest, bar); largest_lane<float>(peaks) >= least) {
      for (uword lane = 0; lane < 4; ++lane) {
        for (uword i = lane; i < kRun && peaks[lane] >= least; i += 4) {
          offer(at + i);
        }
      }
    }
  }
  for (; at < count; ++at) {
    offer(at);
  }
}

Neighbours exact_neighbours(const Context& context, const Search& search) {
  constexpr uword kQueries = 96;
  constexpr uword kPoints = 2304;
  const arma::fmat& points = search.points;
  Neighbours found = Neighbours::empty(search.count, search.queries.n_cols);
  if (search.count == 0) {
    return found;
  }
  // Transposed once, since every block of queries would otherwise do so.
  const arma::fmat rows = points.t();
  context.parallel_blocks(found.samples(), kQueries, [&](const uword first, const uword end) {
    arma::fmat tile(std::min(kPoints, points.n_cols), end - first, arma::fill::none);
    const uword tiles = (points.n_cols + kPoints - 1) / kPoints;
    for (uword step = 0; step < tiles; ++step) {
      context.poll();
      // Samples that are close in order tend to be similar, and early finds dismiss later ones.
      const uword from = (step + (search.same_samples() ? first / kPoints : 0)) % tiles * kPoints;
      const uword height = std::min(kPoints, points.n_cols - from);
      multiply_block<float>(
          context, tile, Factor<float>(rows).block(from, 0, height, points.n_rows),
          Factor<float>(search.queries).block(0, first, points.n_rows, end - first));
      for (uword j = first; j < end; ++j) {
        offer_range(found, j, tile.colptr(j - first), from, height, search.is_signed,
                    search.same_samples() ? j : points.n_cols);
      }
    }
  });
  return found;
}

}  // namespace deeplrr
