// A sample under repair, and what the parts of this stage share.
#ifndef DEEPLRR_CORE_RESTORE_SAMPLE_H
#define DEEPLRR_CORE_RESTORE_SAMPLE_H

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <vector>

#include "core/linalg/kernels.h"
#include "core/runtime/context.h"

namespace deeplrr::restore {

using Values = std::vector<float>;

inline constexpr float kMissing = std::numeric_limits<float>::quiet_NaN();

// No variance is taken to be smaller, so that exact data keeps its systems solvable.
inline constexpr float kLeastVariance = 1e-6F;

// Values lie column by column, one channel after another. A series has a width of 1.
struct Grid {
  Index height;
  Index width;
  Index channels;

  Index pixels() const { return height * width; }
  Index size() const { return pixels() * channels; }
  bool is_image() const { return height > 1 && width > 1; }

  // Calls visit(j) for the neighbours of value i in its channel: eight in an image, six in a
  // series.
  template <typename Visit>
  void for_neighbours(const Index i, const Visit& visit) const {
    const Index reach = is_image() ? 1 : 3;
    const Index row = i % height;
    const Index col = i / height % width;
    for (Index across = -std::min(reach, col); across <= std::min(reach, width - 1 - col);
         ++across) {
      for (Index down = -std::min(reach, row); down <= std::min(reach, height - 1 - row); ++down) {
        if (across != 0 || down != 0) {
          visit(i + across * height + down);
        }
      }
    }
  }
};

// All in a unit in which the data's spread is about 1. Every model predicts each value from the
// others alone, and the damage is read from how far the values lie from those predictions.
struct Sample {
  explicit Sample(Values values = {})
      : value(std::move(values)),
        prediction(value.size()),
        uncertainty(value.size(), 1.0F),
        noise(value.size()),
        error(value.size()) {
    trust_all();
  }

  Values value;        // NaN where it is missing or hidden
  Values prediction;   // from the other values
  Values uncertainty;  // the variance of the clean value about its prediction
  Values noise;        // the variance of the noise
  Values error;        // the posterior probability that the value is an error; 1 where it is NaN
  bool noisy = false;  // whether the noise is to be removed

  // The rest serves images and series only, and may be empty.
  Values roughness;  // a squared residual that is the noise's variance where there is no detail
  Values base;       // the low-rank part, if the windows model what that leaves
  Values fill;       // a prediction for values deep in a hole, and NaN elsewhere
  float fill_variance = 1.0F;

  Index size() const { return to_index(value.size()); }
  bool seen(const Index i) const { return !std::isnan(value[i]); }
  bool trusted(const Index i) const { return error[i] < 0.5F; }
  float residual(const Index i) const { return value[i] - prediction[i]; }
  float variance(const Index i) const { return uncertainty[i] + noise[i]; }
  float base_at(const Index i) const { return base.empty() ? 0.0F : base[i]; }
  bool filled(const Index i) const { return !fill.empty() && !std::isnan(fill[i]); }

  void hide(const Index i) {
    value[i] = kMissing;
    error[i] = 1.0F;
  }

  void trust_all() {
    for (Index i = 0; i < size(); ++i) {
      error[i] = seen(i) ? 0.0F : 1.0F;
    }
  }

  // The expected value without the error.
  float mended(const Index i) const {
    return seen(i) ? prediction[i] + (1.0F - error[i]) * residual(i) : prediction[i];
  }

  // The expected values without errors, and without the noise if `noisy` is set.
  Values cleaned() const {
    // No value moves by more than this many standard deviations of the noise, which noise exceeds
    // in one value of 2,000. So a rare detail that fits no model stays.
    constexpr float kMostDeviations = 3.5F;
    Values values(size());
    for (Index i = 0; i < size(); ++i) {
      const float most = noisy ? kMostDeviations * std::sqrt(noise[i]) : 0.0F;
      const float part = (mended(i) - prediction[i]) * noise[i] / variance(i);
      values[i] = mended(i) - std::clamp(part, -most, most);
    }
    return values;
  }
};

using Samples = std::vector<Sample>;

template <typename Task>
void for_samples(const Context& context, Samples& samples, const Task& task) {
  context.parallel(samples.size(), [&](const std::size_t s) { task(samples[s]); });
}

// Calls visit(sample, i) for about `most` evenly spaced values, if they are not missing.
template <typename Visit>
void for_some_values(const Sample* const samples, const Index count, const Index most,
                     const Visit& visit) {
  // An odd step, and a start that moves, so that no row or column of an image is favoured.
  const Index step = count * samples[0].size() / most / 2 * 2 + 1;
  for (Index s = 0; s < count; ++s) {
    for (Index i = s % step; i < samples[s].size(); i += step) {
      if (samples[s].seen(i)) {
        visit(samples[s], i);
      }
    }
  }
}

// Reorders `values`. It is 0 if there are none.
inline float quantile(Values& values, const double share) {
  if (values.empty()) {
    return 0.0F;
  }
  const auto at = values.begin() + std::lround(share * (values.size() - 1));
  std::nth_element(values.begin(), at, values.end());
  return *at;
}

inline double square(const double x) { return x * x; }

// The density of the residual of a valid value, which is one that is no error. It is Student's t
// with five degrees of freedom, since a prediction's variance is itself uncertain.
inline double valid_density(const double residual, const double variance) {
  const double scale = 0.8 * variance;
  const double base = 1.0 + residual * residual / (5.0 * scale);
  return 0.3796 / (std::sqrt(scale) * base * base * base);
}

// Random numbers that are the same on every platform.
class Draws {
 public:
  Draws(const std::uint64_t sample, const std::uint64_t round)
      : state_((sample * 1000 + round + 1) * 0x9E3779B97F4A7C15ULL) {}

  // From 0 to 1.
  double uniform() {
    state_ = state_ * 6364136223846793005ULL + 1442695040888963407ULL;
    return static_cast<double>(state_ >> 32U) / 0x1p32;
  }

  // Of mean 0 and variance 1.
  double standard() {
    const double first = uniform();
    return (first + uniform() - 1.0) * std::sqrt(6.0);
  }

 private:
  std::uint64_t state_;
};

}  // namespace deeplrr::restore

#endif
