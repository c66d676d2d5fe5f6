#include "core/restore/blur.h"

#include <array>

namespace deeplrr::restore {

namespace {

// The weighted mean of the valid values around each, with or without that value itself.
Values blurred(const Grid& grid, const Sample& sample, const double width, const bool centre) {
  const Index reach = std::lround(3.0 * width);
  Values kernel;
  for (Index step = 0; step <= reach; ++step) {
    kernel.push_back(std::exp(-0.5 * square(step / width)));
  }
  const auto along = [&](const Values& values, const Index length, const Index stride) {
    Values sums(values.size());
    for (Index i = 0; i < sample.size(); ++i) {
      const Index at = i / stride % length;
      for (Index step = -std::min(reach, at); step <= std::min(reach, length - 1 - at); ++step) {
        sums[i] += kernel[std::abs(step)] * values[i + step * stride];
      }
    }
    return sums;
  };
  Values weights(sample.size());
  Values values(sample.size());
  for (Index i = 0; i < sample.size(); ++i) {
    weights[i] = 1.0F - sample.error[i];
    values[i] = sample.seen(i) ? weights[i] * (sample.value[i] - sample.base_at(i)) : 0.0F;
  }
  Values sums = along(along(values, grid.height, 1), grid.width, grid.height);
  const Values totals = along(along(weights, grid.height, 1), grid.width, grid.height);
  for (Index i = 0; i < sample.size(); ++i) {
    const float own = centre ? 0.0F : 1.0F;
    const float total = totals[i] - own * weights[i];
    sums[i] = total > 1e-3F ? sample.base_at(i) + (sums[i] - own * values[i]) / total
                            : sample.prediction[i];
  }
  return sums;
}

}  // namespace

Blur fit_blur(const Context& context, const Grid& grid, Samples samples, const Holdout& holdout) {
  // A blur learns nothing, so every value can test its width.
  constexpr std::array<double, 7> kWidths{0.5, 0.7, 1.0, 1.4, 2.0, 2.8, 4.0};
  constexpr Index kEnoughValues = 50000;
  std::array<double, kWidths.size()> losses{};
  context.parallel(kWidths.size(), [&](const std::size_t w) {
    for (Index s = 0; s < to_index(samples.size()) && s * grid.size() < kEnoughValues; ++s) {
      const Values others = blurred(grid, samples[s], kWidths[w], false);
      for (Index i = 0; i < grid.size(); ++i) {
        losses[w] += samples[s].trusted(i) ? square(samples[s].value[i] - others[i]) : 0.0;
      }
    }
  });
  const double width = kWidths[std::min_element(losses.begin(), losses.end()) - losses.begin()];
  const Values model = holdout.residuals(samples);
  const double expected = holdout.expected_residual(samples);
  for_samples(context, samples,
              [&](Sample& one) { one.prediction = blurred(grid, one, width, false); });
  const Values own = holdout.residuals(samples);
  // Least squares, with a normal prior about equal shares for when few values were hidden.
  constexpr double kPriorPrecision = 20.0;
  double cross = 0.5 * kPriorPrecision;
  double squares = kPriorPrecision;
  for (std::size_t i = 0; i < own.size(); ++i) {
    if (std::min(std::abs(own[i]), std::abs(model[i])) < kErrorResiduals * expected) {
      cross += model[i] * (model[i] - own[i]) / square(expected);
      squares += square((model[i] - own[i]) / expected);
    }
  }
  return {width, std::clamp(cross / squares, 0.0, 1.0)};
}

void mix_in(const Blur& blur, const Grid& grid, const Sample& sample, Values& clean) {
  const Values smooth = blurred(grid, sample, blur.width, true);
  for (Index i = 0; i < sample.size(); ++i) {
    // Where the two differ by more than noise would, the blur has lost a detail.
    const double change = smooth[i] - clean[i];
    clean[i] += blur.share * change * std::exp(-square(change / 2.0) / sample.noise[i]);
  }
}

}  // namespace deeplrr::restore
