#include "core/restore/noise.h"

namespace deeplrr::restore {

namespace {

// Noise is removed if it explains these shares of the squared residuals: in the smooth parts, where
// the predictions have the least variance, and everywhere. The detail of clean photographs and
// digits stays below one or the other.
constexpr double kLeastSmoothShare = 0.62;
constexpr double kLeastShare = 0.2;
// In a series, the steps of a random walk explain two thirds.
constexpr double kLeastSmoothShareOfSeries = 0.7;
// One among many clean samples is likelier to have a fine texture, so it must stand out clearly.
constexpr double kLeastOwnSmoothShare = 0.94;
constexpr double kLeastOwnShare = 0.77;
constexpr double kLeastOwnRatio = 8.0;
// Fainter noise is the rounding and grain of clean data.
constexpr double kLeastNoise = 4e-4;

constexpr Index kValuesForMultiple = 500;

struct Point {
  float level;  // the prediction
  float variance;
  float roughness;
  float squared;  // the squared residual
  float step;     // half the squared difference from the next residual
  bool top;       // no value of its sample is higher
};
using Points = std::vector<Point>;

// The floor of a bin of values: the means over its smooth part, which is the third whose
// predictions have the least variance. Only `squared` is the mean over the whole bin.
struct Floor {
  double count = 0.0;
  double level = 0.0;
  double roughness = kLeastVariance;
  double smooth_squared = kLeastVariance;
  double squared = kLeastVariance;
  double saturated = 0.0;  // the share of its values that are the highest
};

Floor floor_of(const Points::iterator first, const Points::iterator end) {
  const auto last = first + (end - first + 2) / 3;
  std::nth_element(first, last, end,
                   [](const Point& a, const Point& b) { return a.variance < b.variance; });
  Floor floor;
  floor.count = last - first;
  double step = kLeastVariance;
  for (auto point = first; point != end; ++point) {
    const double weight = point < last ? 1.0 / floor.count : 0.0;
    floor.level += weight * point->level;
    floor.roughness += weight * point->roughness;
    floor.smooth_squared += weight * point->squared;
    floor.squared += point->squared / (end - first);
    floor.saturated += point->top ? weight : 0.0;
    step += weight * point->step;
  }
  // Noise differs from one value to the next. Detail that a model has smoothed away does not.
  floor.roughness = std::min(floor.roughness, 1.2 * step);
  return floor;
}

// Calls take(channel, point) for about `most` of the sample's valid values.
template <typename Take>
void for_points(const Grid& grid, const Sample& sample, const Index most, const Take& take) {
  // Of an error that was not found, no more counts than this many times the variance.
  constexpr float kCap = 25.0F;
  float top = -std::numeric_limits<float>::infinity();
  for (Index i = 0; i < sample.size(); ++i) {
    top = sample.trusted(i) ? std::max(top, sample.value[i]) : top;
  }
  for_some_values(&sample, 1, most, [&](const Sample& one, const Index i) {
    if (one.trusted(i) && !std::isnan(one.roughness[i])) {
      const float squared = square(one.residual(i));
      const float kept = kCap * one.variance(i) / std::max(squared, kCap * one.variance(i));
      float step = kept * squared;
      if ((i + 1) % grid.height > 0 && one.trusted(i + 1)) {
        const float change =
            one.value[i] == one.value[i + 1] ? 0.0F : one.residual(i) - one.residual(i + 1);
        step = std::min(change * change / 2.0F, kCap * one.variance(i));
      }
      take(i / grid.pixels(), Point{one.prediction[i], one.variance(i), kept * one.roughness[i],
                                    kept * squared, step, one.value[i] == top});
    }
  });
}

// Bins of about equal width in the prediction, each with enough points.
std::vector<Floor> floors_by_level(Points& points) {
  constexpr Index kBins = 8;
  constexpr Index kLeastPoints = 300;
  std::sort(points.begin(), points.end(),
            [](const Point& a, const Point& b) { return a.level < b.level; });
  const Index count = to_index(points.size());
  const Index least = std::min(count, kLeastPoints);
  const float width = (points[count - 1 - least / 2].level - points[least / 2].level) / kBins;
  std::vector<Floor> floors;
  for (Index first = 0, end = 0; first < count; first = end) {
    const float limit = points[first + least / 2].level + width;
    for (end = first + least; end < count && (points[end].level < limit || count - end < least);) {
      ++end;
    }
    floors.push_back(floor_of(points.begin() + first, points.begin() + end));
  }
  return floors;
}

// Detail can only raise a floor, so it costs a line more to pass above one than below it.
double misfit(const NoiseLine& line, const std::vector<Floor>& floors) {
  constexpr double kAboveCost = 6.0;
  double cost = 0.0;
  for (const Floor& floor : floors) {
    const double gap = std::log(line.at(floor.level) / std::max(floor.roughness, line.least));
    cost += std::sqrt(floor.count) * std::max(kAboveCost * gap, -gap);
  }
  return cost;
}

// The best line through one floor, or with `sloped` the best that rises through two.
NoiseLine lowest_line(const std::vector<Floor>& floors, const bool sloped) {
  constexpr double kLeastOfHighest = 0.01;
  NoiseLine best{floors[0].roughness};
  for (std::size_t a = 0; a < floors.size(); ++a) {
    for (std::size_t b = a; b < (sloped ? floors.size() : a + 1); ++b) {
      const double rise = floors[b].roughness - floors[a].roughness;
      const double slope = rise / std::max(floors[b].level - floors[a].level, 1e-6);
      const NoiseLine line{floors[a].roughness - slope * floors[a].level, slope,
                           kLeastOfHighest * std::max(floors[a].roughness, floors[b].roughness)};
      best = rise >= 0.0 && misfit(line, floors) < misfit(best, floors) ? line : best;
    }
  }
  return best;
}

// The lowest of several floors is too low, so the line moves to the middle of those that differ
// from it by no more than chance and this share of themselves.
NoiseLine centred(const NoiseLine& line, const std::vector<Floor>& floors, const double tolerance) {
  double ratios = 1e-9;
  double weights = 1e-9;
  for (const Floor& floor : floors) {
    const double ratio = floor.roughness / line.at(floor.level);
    if (std::abs(std::log(ratio)) < tolerance + 3.0 * std::sqrt(2.0 / floor.count)) {
      ratios += std::sqrt(floor.count) * ratio;
      weights += std::sqrt(floor.count);
    }
  }
  return {line.intercept * ratios / weights, line.slope * ratios / weights, line.least};
}

// A slope, like the noise itself, counts only if it explains enough of the squared residuals that
// are left.
NoiseLine best_line(const std::vector<Floor>& floors) {
  // The floors of counts scatter widely, since a high count makes its own prediction uncertain.
  constexpr double kScatterOfCounts = 0.3;
  // Where a sensor saturates, it cuts off the noise too.
  constexpr double kMostSaturated = 0.1;
  std::vector<Floor> whole = floors;
  while (whole.size() > 1 && whole.back().saturated > kMostSaturated) {
    whole.pop_back();
  }
  const NoiseLine level = centred(lowest_line(whole, false), whole, 0.0);
  const NoiseLine sloped = lowest_line(floors, true);
  double gained = 0.0;
  double left = 0.0;
  for (const Floor& floor : floors) {
    gained += floor.count * (sloped.at(floor.level) - level.intercept);
    left += floor.count * std::max(floor.squared - level.intercept, level.intercept);
  }
  if (gained <= kLeastShare * left) {
    return level;
  }
  // Where counts are rare, the smooth part is just the values that have none.
  NoiseLine line = centred(sloped, floors, kScatterOfCounts);
  const double lowest = line.intercept + line.slope * floors[0].level;
  line.intercept += std::max(0.0, floors[0].squared / 2.0 - lowest);
  return line;
}

NoiseFit fit_noise(const Grid& grid, const std::vector<const Sample*>& samples) {
  constexpr Index kMostValues = 30000;
  std::vector<Points> points(grid.channels);
  for (const Sample* const sample : samples) {
    for_points(grid, *sample, kMostValues / to_index(samples.size()) + 1,
               [&](const Index channel, const Point& point) { points[channel].push_back(point); });
  }
  NoiseFit fit{std::vector<NoiseLine>(grid.channels, {0.0})};
  double count = 1e-9;
  for (Index channel = 0; channel < grid.channels; ++channel) {
    if (points[channel].empty()) {
      continue;
    }
    const std::vector<Floor> floors = floors_by_level(points[channel]);
    fit.lines[channel] = best_line(floors);
    for (const Floor& floor : floors) {
      const double noise = fit.lines[channel].at(floor.level);
      count += floor.count;
      fit.mean += floor.count * noise;
      fit.smooth_share += floor.count * std::min(1.0, noise / floor.smooth_squared);
      fit.share += floor.count * std::min(1.0, noise / floor.squared);
    }
  }
  fit.mean /= count;
  fit.smooth_share /= count;
  fit.share /= count;
  // Few values can look like noise by chance, so a standard error comes off the shares.
  const double chance = std::sqrt(2.0 / count);
  const double least_smooth = grid.is_image() ? kLeastSmoothShare : kLeastSmoothShareOfSeries;
  fit.real = fit.mean > kLeastNoise && fit.smooth_share - chance / 2.0 > least_smooth &&
             fit.share - chance > kLeastShare;
  return fit;
}

}  // namespace

// How many times the common noise the sample has.
double Noise::multiple(const Sample& sample) const {
  Points points;
  for_points(grid_, sample, kValuesForMultiple, [&](const Index channel, Point point) {
    point.level = common_.lines[channel].at(point.level);
    // Values with little noise of their own say little of a multiple.
    point.variance = (point.variance + common_.mean) / point.level;
    points.push_back(point);
  });
  const Floor floor = floor_of(points.begin(), points.end());
  return points.empty() ? kLeastVariance : floor.roughness / floor.level;
}

// Whether detail and chance can explain a sample's multiple.
bool Noise::is_typical(const double multiple) const {
  return std::abs(std::log(multiple)) <
         std::log(1.5) + 4.0 * std::sqrt(6.0 / std::min(grid_.size(), kValuesForMultiple));
}

void Noise::estimate(const Samples& samples) {
  // The first samples are spread evenly over all.
  const auto enough = static_cast<std::size_t>(std::max<Index>(100, 50000 / grid_.size()));
  Values multiples(std::min(samples.size(), enough));
  Values squares(multiples.size());
  for (std::size_t s = 0; s < multiples.size(); ++s) {
    multiples[s] = multiple(samples[s]);
    double count = 1e-9;
    for_points(grid_, samples[s], kValuesForMultiple, [&](Index, const Point& point) {
      squares[s] += point.squared;
      count += 1.0;
    });
    squares[s] /= count;
  }
  typical_squared_ = quantile(squares, 0.5);
  Values sorted = multiples;
  const float middle = quantile(sorted, 0.5);
  std::vector<const Sample*> typical;
  for (std::size_t s = 0; s < multiples.size(); ++s) {
    if (is_typical(multiples[s] / middle)) {
      typical.push_back(&samples[s]);
    }
  }
  common_ = fit_noise(grid_, typical);
}

void Noise::assess(Sample& sample) const {
  // A value that was counted says something of its own noise too.
  constexpr float kOwnShare = 0.3F;
  constexpr double kFarOut = 100.0;
  constexpr double kFarLess = 0.25;
  double times = multiple(sample);
  times = is_typical(times) ? 1.0 : times;
  const bool differs =
      is_real() ? times <= kFarLess : times > 1.0 && times * common_.mean > typical_squared_;
  const NoiseFit own = differs ? fit_noise(grid_, {&sample}) : common_;
  const NoiseFit* used = &common_;
  if (is_real()) {
    sample.noisy = times > kFarLess || own.real;
  } else {
    const bool stands_out = differs && own.mean > kLeastOwnRatio * typical_squared_;
    const bool plain = own.smooth_share > kLeastOwnSmoothShare && own.share > kLeastOwnShare;
    sample.noisy = stands_out && own.real && (plain || own.mean > kFarOut * typical_squared_);
    used = stands_out ? &own : used;
    times = std::min(times, 1.0);
  }
  for (Index i = 0; i < sample.size(); ++i) {
    const float level =
        sample.prediction[i] + kOwnShare * (sample.mended(i) - sample.prediction[i]);
    sample.noise[i] = times * used->lines[i / grid_.pixels()].at(level);
  }
}

}  // namespace deeplrr::restore
