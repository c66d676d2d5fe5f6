#include "core/restore/strata.h"

#include <map>
#include <numeric>

namespace deeplrr::restore {

namespace {

// Roughness is compared between tiles of this side, and needs this many to be known.
constexpr Index kTileSide = 4;
constexpr std::size_t kLeastTiles = 9;
// Noise has the same variance in middle and high frequencies. Pictures have about twice as much.
constexpr double kMostSlope = 1.4;
// The variance of the tile at the lower quartile over the mean. It is 0.55 for noise.
constexpr double kLeastEvenness = 0.3;
// A sample stands out if it is twice as rough as the smoothest tenth.
constexpr double kQuietShare = 0.1;
constexpr double kStandingOut = 2.0;
// Between the levels of one stratum and the next. A wider stratum loses over half a decibel.
constexpr double kStratumRatio = 1.5;
constexpr double kMostStrata = 6.0;

// Mean squares of two differences of 3 x 3 pixels, scaled so that white noise gives its variance.
struct Energy {
  double middle = 0.0;
  double high = 0.0;
};

// NaN if most of the tile is next to a gap.
Energy tile_energy(const float* const corner, const Index height) {
  const auto bend = [](const float* const at) { return at[-1] - 2.0 * at[0] + at[1]; };
  Energy sums;
  double count = 0.0;
  for (Index i = 0; i < kTileSide * kTileSide; ++i) {
    const float* const at = corner + i / kTileSide * height + i % kTileSide;
    const double high = bend(at - height) - 2.0 * bend(at) + bend(at + height);
    const double middle = bend(at) + at[-height] - 2.0 * at[0] + at[height];
    if (!std::isnan(high)) {
      sums.high += high * high / 36.0;
      sums.middle += middle * middle / 20.0;
      count += 1.0;
    }
  }
  const double scale = 2.0 * count > kTileSide * kTileSide ? 1.0 / count : std::nan("");
  return {sums.middle * scale, sums.high * scale};
}

}  // namespace

Roughness measure_roughness(const Grid& grid, const Sample& sample) {
  Values tiles;
  double middle = 0.0;
  for (Index col = 1; col + kTileSide < grid.width; col += kTileSide) {
    for (Index row = 1; row + kTileSide < grid.height; row += kTileSide) {
      const Energy tile = tile_energy(&sample.value[col * grid.height + row], grid.height);
      if (!std::isnan(tile.high)) {
        tiles.push_back(static_cast<float>(tile.high));
        middle += tile.middle;
      }
    }
  }
  if (tiles.size() < kLeastTiles) {
    return {};
  }
  const double high = std::accumulate(tiles.begin(), tiles.end(), 0.0);
  const double mean = high / tiles.size();
  return {static_cast<float>(std::sqrt(mean + kLeastVariance)),
          middle < kMostSlope * high && quantile(tiles, 0.25) > kLeastEvenness * mean};
}

std::vector<std::vector<Index>> stratify(const std::vector<Roughness>& samples) {
  Values levels;
  for (const Roughness& sample : samples) {
    if (sample.level > 0.0F) {
      levels.push_back(sample.level);
    }
  }
  const double limit = kStandingOut * quantile(levels, kQuietShare);
  // Counted from the roughest, so that one level of noise does not fall into two strata by chance.
  double top = limit;
  for (const Roughness& sample : samples) {
    top = sample.like_noise ? std::max<double>(top, sample.level) : top;
  }
  std::map<double, std::vector<Index>> by_step;
  for (std::size_t s = 0; s < samples.size(); ++s) {
    const Roughness& sample = samples[s];
    double step = -kMostStrata;
    if (sample.like_noise && sample.level > limit) {
      step = std::max(std::ceil(std::log(sample.level / top) / std::log(kStratumRatio)), step + 1);
    }
    by_step[step].push_back(to_index(s));
  }
  std::vector<std::vector<Index>> strata;
  strata.reserve(by_step.size());
  for (auto& entry : by_step) {
    strata.push_back(std::move(entry.second));
  }
  return strata;
}

}  // namespace deeplrr::restore
