// A sample under repair, and what the parts of this stage share.
#ifndef DEEPLRR_CORE_RESTORE_SAMPLE_H
#define DEEPLRR_CORE_RESTORE_SAMPLE_H

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

#include "core/linalg/kernels.h"

namespace deeplrr::restore {

// Values lie column by column, one channel after another. A series has a width of 1.
struct Grid {
  Index height;
  Index width;
  Index channels;

  Index pixels() const { return height * width; }
  Index size() const { return pixels() * channels; }
  bool is_image() const { return height > 1 && width > 1; }
};

using Values = std::vector<float>;

// All in a unit in which the data's spread is about 1.
struct Sample {
  Values value;        // NaN where it is missing or hidden
  Values guess;        // of each value, from the others alone
  Values variance;     // of a sound value about its guess, noise included
  Values doubt;        // the chance that the value is an error; 1 where it is NaN
  Values noise_share;  // of its distance from the guess; empty before the windows have seen it

  Index size() const { return to_index(value.size()); }
  bool seen(const Index i) const { return !std::isnan(value[i]); }

  // The expected value without the error.
  float mended(const Index i) const {
    return seen(i) ? guess[i] + (1.0F - doubt[i]) * (value[i] - guess[i]) : guess[i];
  }

  // And without the noise.
  float clean(const Index i) const {
    const float share = noise_share.empty() ? 0.0F : std::min(noise_share[i], 1.0F);
    return mended(i) - share * (mended(i) - guess[i]);
  }
};

// No variance is taken to be smaller, so that exact data keeps its systems solvable.
inline constexpr float kLeastVariance = 1e-5F;

// The median of a normal variable's absolute value.
inline constexpr float kMedianDeviation = 0.6745F;

// Reorders `values`. It is 0 if there are none.
inline float quantile(Values& values, const double share) {
  if (values.empty()) {
    return 0.0F;
  }
  const auto at = values.begin() + std::lround(share * (values.size() - 1));
  std::nth_element(values.begin(), at, values.end());
  return *at;
}

// Draws of mean 0 and variance 1 that are the same on every platform. A gap that is filled by its
// guess alone would make the data look smoother than it is.
class Jitter {
 public:
  Jitter(const std::uint64_t sample, const std::uint64_t round)
      : state_((sample * 1000 + round + 1) * 0x9E3779B97F4A7C15ULL) {}

  double operator()() {
    advance();
    const auto sum = static_cast<double>((state_ >> 48U) + ((state_ >> 32U) & 0xFFFFU));
    return (sum / 65535.0 - 1.0) * std::sqrt(6.0);
  }

  // From 0 to 1 instead.
  double uniform() {
    advance();
    return static_cast<double>(state_ >> 32U) / 0x1p32;
  }

 private:
  void advance() { state_ = state_ * 6364136223846793005ULL + 1442695040888963407ULL; }

  std::uint64_t state_;
};

}  // namespace deeplrr::restore

#endif
