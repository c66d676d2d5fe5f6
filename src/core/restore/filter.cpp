#include "core/restore/filter.h"

#include <array>

namespace deeplrr::restore {

namespace {

// From coarse to fine, so that a few sweeps suffice for a hole of any size.
// NOLINTNEXTLINE(misc-no-recursion): each call halves the sides
void interpolate_channel(const Grid& grid, float* const values) {
  const Grid coarse{(grid.height + 1) / 2, (grid.width + 1) / 2, 1};
  const auto above = [&](const Index i) {
    return i / grid.height / 2 * coarse.height + i % grid.height / 2;
  };
  Values means(coarse.pixels());
  Values counts(coarse.pixels());
  std::vector<Index> gaps;
  for (Index i = 0; i < grid.pixels(); ++i) {
    if (std::isnan(values[i])) {
      gaps.push_back(i);
    } else {
      means[above(i)] += values[i];
      counts[above(i)] += 1.0F;
    }
  }
  if (gaps.empty() || to_index(gaps.size()) == grid.pixels()) {
    std::fill_n(values, gaps.size(), 0.0F);
    return;
  }
  for (Index i = 0; i < coarse.pixels(); ++i) {
    means[i] = counts[i] > 0.0F ? means[i] / counts[i] : kMissing;
  }
  interpolate_channel(coarse, means.data());
  for (const Index i : gaps) {
    values[i] = means[above(i)];
  }
  constexpr int kSweeps = 4;
  for (int sweep = 0; sweep < kSweeps; ++sweep) {
    for (const Index i : gaps) {
      float sum = 0.0F;
      float count = 0.0F;
      grid.for_neighbours(i, [&](const Index j) {
        sum += values[j];
        count += 1.0F;
      });
      values[i] = sum / count;
    }
  }
}

}  // namespace

void interpolate(const Grid& grid, Values& values) {
  for (Index channel = 0; channel < grid.channels; ++channel) {
    interpolate_channel(grid, &values[channel * grid.pixels()]);
  }
}

void predict_by_median(const Grid& grid, Sample& sample) {
  Values medians(sample.size(), kMissing);
  Values spreads(sample.size());
  double total = 0.0;
  for (Index i = 0; i < sample.size(); ++i) {
    // Each neighbour sinks to its place, without a branch that could be mispredicted.
    std::array<float, 8> near{};
    std::size_t count = 0;
    grid.for_neighbours(i, [&](const Index j) {
      if (sample.trusted(j)) {
        float value = sample.value[j] - sample.base_at(j);
        for (std::size_t at = 0; at < count; ++at) {
          const float lower = std::min(near[at], value);
          value = std::max(near[at], value);
          near[at] = lower;
        }
        near[count++] = value;
      }
    });
    if (count > 0) {
      const std::size_t last = count - 1;
      medians[i] = (near[last / 2] + near[(last + 1) / 2]) / 2.0F;
      // The spread of the middle half says how sharp the picture is here.
      spreads[i] = near[last - last / 3] - near[last / 3];
      total += spreads[i];
    }
  }
  interpolate(grid, medians);
  const double common = total / sample.size();
  sample.roughness.resize(sample.size());
  for (Index i = 0; i < sample.size(); ++i) {
    sample.prediction[i] = sample.filled(i) ? sample.fill[i] : medians[i] + sample.base_at(i);
    // The median itself has about a quarter of the noise's variance.
    const double variance = 0.5 * (square(spreads[i]) + square(common));
    sample.uncertainty[i] =
        std::max(variance - sample.noise[i], 0.25 * sample.noise[i]) + kLeastVariance;
    sample.roughness[i] = 0.8 * square(sample.residual(i));
  }
}

Values median_sample(const Samples& samples) {
  Values medians(samples[0].size());
  Values values;
  for (Index i = 0; i < samples[0].size(); ++i) {
    values.clear();
    for (const Sample& sample : samples) {
      if (sample.seen(i)) {
        values.push_back(sample.value[i]);
      }
    }
    medians[i] = values.empty() ? kMissing : quantile(values, 0.5);
  }
  return medians;
}

std::vector<Index> find_stuck_pixels(const Context& context, const Grid& grid, Samples samples) {
  // A peak that the lens has drawn spreads into its neighbours, which then have large residuals
  // too.
  constexpr float kTimesNeighbours = 15.0F;
  // One that has the same value in images that differ needs less proof.
  constexpr float kTimesIfConstant = 3.0F;
  constexpr float kLeastStep = 0.1F;
  for_samples(context, samples, [&](Sample& sample) { predict_by_median(grid, sample); });
  Values steps(grid.size());  // that three images in four reach, all to one side
  Values residuals(grid.size());
  Values values;
  for (Index i = 0; i < grid.size(); ++i) {
    values.clear();
    for (const Sample& sample : samples) {
      values.push_back(sample.seen(i) ? sample.residual(i) : 0.0F);
      residuals[i] += std::abs(values.back()) / samples.size();
    }
    steps[i] = std::max(quantile(values, 0.25), -quantile(values, 0.75));
  }
  std::vector<Index> stuck;
  for (Index i = 0; i < grid.size(); ++i) {
    if (steps[i] > kLeastStep) {
      const auto is_constant = [&](const Index j) {
        return std::all_of(samples.begin(), samples.end(),
                           [&](const Sample& one) { return one.value[j] == samples[0].value[j]; });
      };
      bool alone = is_constant(i);
      values.clear();
      grid.for_neighbours(i, [&](const Index j) {
        values.push_back(residuals[j]);
        alone = alone && !is_constant(j);
      });
      const float least = (alone ? kTimesIfConstant : kTimesNeighbours) * quantile(values, 0.75);
      if (steps[i] > least) {
        stuck.push_back(i);
      }
    }
  }
  return stuck;
}

}  // namespace deeplrr::restore
