// Applying the windows' model. windows_learn.cpp fits it.
#include "core/restore/windows.h"

#include <array>
#include <limits>
#include <numeric>

#include "core/linalg/lanes.h"
#include "core/restore/conditional.h"

namespace deeplrr::restore {

namespace {

// Windows that are given their groups at once.
constexpr Index kBatch = 192;
// A value with less doubt is taken as it is, which saves most of the work.
constexpr float kLeastDoubt = 0.1F;
// Of a value that says nothing.
constexpr double kLeastTrust = 1e-4;
// Noise goes further than this in one value of 2,000.
constexpr double kMostNoiseDeviations = 3.5;

std::vector<Index> starts(const Index length, const Index side, const Index stride,
                          const Index shift) {
  std::vector<Index> found{0};
  for (Index at = 1 + shift % stride; at < length - side; at += stride) {
    found.push_back(at);
  }
  if (length > side) {
    found.push_back(length - side);
  }
  return found;
}

Values without_base(Values values, const Backdrop& backdrop) {
  for (std::size_t i = 0; i < backdrop.base.size(); ++i) {
    values[i] -= backdrop.base[i];
  }
  return values;
}

Values mended_values(const Sample& sample) {
  Values values(sample.size());
  for (Index i = 0; i < sample.size(); ++i) {
    values[i] = sample.mended(i);
  }
  return values;
}

// Filled gaps can look like noise. But real noise also shows in the sixth differences of runs
// without a gap, so twice their robust variance is a ceiling on it.
double noise_ceiling(const Grid& grid, const std::vector<Sample>& samples) {
  constexpr std::array<float, 7> kTaps{1.0F, -6.0F, 15.0F, -20.0F, 15.0F, -6.0F, 1.0F};
  constexpr Index kRun = kTaps.size();
  constexpr double kGain = 924.0;  // the taps' sum of squares
  constexpr std::size_t kLeastRuns = 100;
  Values sizes;
  for (const Sample& sample : samples) {
    for (Index i = 0; i < sample.size(); i += kRun / 2) {
      if (i % grid.height + kRun <= grid.height) {
        const float sum = std::inner_product(kTaps.begin(), kTaps.end(), &sample.value[i], 0.0F);
        sizes.insert(sizes.end(), std::isnan(sum) ? 0 : 1, std::abs(sum));
      }
    }
  }
  return sizes.size() < kLeastRuns
             ? std::numeric_limits<double>::infinity()
             : 2.0 * std::pow(quantile(sizes, 0.5) / kMedianDeviation, 2) / kGain;
}

// What each value claims, and the precision of that claim: infinite if it is not in doubt.
struct Claims {
  Values value;
  Values trust;
};

Claims claims_of(const Sample& sample, const Backdrop& backdrop) {
  Claims claims{sample.value, Values(sample.size(), std::numeric_limits<float>::infinity())};
  for (Index i = 0; i < sample.size(); ++i) {
    const float doubt = sample.doubt[i];
    if (!backdrop.fill.empty() && !std::isnan(backdrop.fill[i])) {
      claims.value[i] = backdrop.fill[i];
      claims.trust[i] = 1.0F / backdrop.fill_variance;
    } else if (doubt > 0.99F) {
      claims.value[i] = sample.guess[i];
      claims.trust[i] = kLeastTrust;
    } else if (doubt > kLeastDoubt) {
      claims.trust[i] = (1.0F - doubt) / (doubt * sample.variance[i]);
    }
  }
  claims.value = without_base(std::move(claims.value), backdrop);
  return claims;
}

// The windows' guesses of one value, each weighed by its precision.
class Votes {
 public:
  void add(const double pull, double weight, const double noise) {
    weight = std::max(weight, kLeastTrust);
    count_ += 1.0;
    weights_ += weight;
    pulls_ += pull;
    noise_shares_ += noise * weight;
    squares_ += pull * pull / weight;
  }

  float residual() const { return static_cast<float>(pulls_ / weights_); }

  float variance() const { return static_cast<float>(count_ / weights_); }

  // Of the residual. A rare detail may fit no group, so it is no more than noise could be.
  float noise_share() const {
    const double most = kMostNoiseDeviations * std::sqrt(noise_shares_ / weights_);
    const double share = noise_shares_ / count_;
    const double size = std::abs(residual());
    return static_cast<float>(share * size > most ? most / size : share);
  }

  // The variance of the guesses among themselves.
  float discord() const {
    return static_cast<float>(std::max(0.0, squares_ - pulls_ * pulls_ / weights_) / weights_);
  }

 private:
  double count_ = 0.0;
  double weights_ = 0.0;
  double pulls_ = 0.0;
  double squares_ = 0.0;
  double noise_shares_ = 0.0;
};

}  // namespace

Windows::Windows(const Grid& grid, const std::vector<Sample>& samples)
    : grid_(grid),
      redundancy_(std::clamp<Index>(std::sqrt(2e5 / grid.size() / samples.size()), 1, 4)),
      most_noise_(noise_ceiling(grid, samples)) {
  if (grid.is_image()) {
    const Index side = grid.channels == 1 ? 6 : (grid.channels <= 4 ? 4 : 2);
    tall_ = std::min(side, grid.height);
    wide_ = std::min(side, grid.width);
  } else {
    const Index length = std::clamp<Index>(64 / grid.channels, 2, 32);
    tall_ = std::min(length, (grid.height + 1) / 2);
    wide_ = std::min(length, (grid.width + 1) / 2);
  }
  for (Index channel = 0; channel < grid.channels; ++channel) {
    for (Index col = 0; col < wide_; ++col) {
      for (Index row = 0; row < tall_; ++row) {
        offsets_.push_back(channel * grid.pixels() + col * grid.height + row);
      }
    }
  }
}

std::vector<Windows::Place> Windows::places(const Pass pass) const {
  // A series has windows in one direction only, and can afford more.
  const double share = grid_.is_image() ? pass.stride : pass.stride / 2.0;
  const auto whole = [](const double step) { return std::max<Index>(1, std::lround(step)); };
  const Index across = whole(wide_ * share);
  // Steps of 1 and 2 give a density that no one step does. Columns take turns in their rows.
  const bool staggered = grid_.is_image() && across == 1;
  const Index down = whole(tall_ * share * (staggered ? wide_ * share : 1.0));
  std::vector<Place> found;
  for (const Index col : starts(grid_.width, wide_, across, pass.number + pass.number / 2)) {
    for (const Index row : starts(grid_.height, tall_, down, pass.number + (staggered ? col : 0))) {
      const Index region = row * kRegionsPerSide / (grid_.height - tall_ + 1) +
                           col * kRegionsPerSide / (grid_.width - wide_ + 1) * kRegionsPerSide;
      found.push_back({col * grid_.height + row, region});
    }
  }
  return found;
}

Patches Windows::cut(const Sample& sample, const Backdrop& backdrop) const {
  const Values image = without_base(mended_values(sample), backdrop);
  Patches patches;
  for (const Place& place : places({0, stride()})) {
    for (const Index offset : offsets_) {
      patches.values.push_back(image[place.first + offset]);
    }
    patches.groups.push_back(0);
    patches.regions.push_back(place.region);
  }
  return patches;
}

void Windows::choose(const Kernels& kernels, const Values& image, const Place* const places,
                     const Index count, Index* const chosen) const {
  constexpr Index kLanes = 16;
  const Index rows = (count + kLanes - 1) / kLanes * kLanes;
  const Index depth = size() + 1;
  Values windows(rows * depth, 1.0F);
  for (Index j = 0; j < size(); ++j) {
    for (Index i = 0; i < count; ++i) {
      windows[j * rows + i] = image[places[i].first + offsets_[j]];
    }
  }
  std::fill_n(chosen, count, 0);
  Values best(count, std::numeric_limits<float>::infinity());
  constexpr Index kAtOnce = 8;
  Values white(rows * size() * kAtOnce);
  for (Index group = 0; group < groups(); ++group) {
    if (group % kAtOnce == 0) {
      kernels.gemm_float({{windows.data(), rows, false},
                          {whiteners_.data() + group * size() * depth, depth, false},
                          rows,
                          std::min(kAtOnce, groups() - group) * size(),
                          depth,
                          1.0F,
                          false,
                          white.data(),
                          rows});
    }
    for (Index at = 0; at < count; at += kLanes) {
      const float* column = white.data() + group % kAtOnce * size() * rows + at;
      Lanes<float> sums[4] = {};
      for (Index j = 0; j < size(); ++j, column += rows) {
#pragma GCC unroll 4
        for (Index part = 0; part < 4; ++part) {
          const Lanes<float> lanes = Narrow<float>::at(column + 4 * part)->lanes;
          sums[part] += lanes * lanes;
        }
      }
      for (Index i = at; i < std::min(at + kLanes, count); ++i) {
        const float cost = sums[(i - at) / 4][i % 4] + costs_[places[i].region * groups() + group];
        chosen[i] = cost < best[i] ? group : chosen[i];
        best[i] = std::min(best[i], cost);
      }
    }
  }
}

void Windows::guess(const Context& context, Sample& sample, const Backdrop& backdrop,
                    const Pass pass, Patches* const patches, const Index seed) const {
  const Values image = without_base(mended_values(sample), backdrop);
  const Claims claims = claims_of(sample, backdrop);
  const std::vector<Place> all = places(pass);
  Conditional conditional(context.kernels(), size());
  std::vector<Votes> votes(sample.size());
  sample.noise_share.resize(sample.size());
  Jitter jitter(seed, pass.number);
  std::vector<double> centred(size());
  std::vector<Suspect> suspects;
  std::vector<Index> chosen(kBatch);
  for (Index w = 0; w < to_index(all.size()); ++w) {
    if (w % kBatch == 0) {
      context.poll();
      const Index count = std::min(kBatch, to_index(all.size()) - w);
      choose(context.kernels(), image, &all[w], count, chosen.data());
    }
    const Group& group = groups_[chosen[w % kBatch]];
    const Index first = all[w].first;
    suspects.clear();
    for (Index j = 0; j < size(); ++j) {
      centred[j] = claims.value[first + offsets_[j]] - group.mean[j];
      if (std::isfinite(claims.trust[first + offsets_[j]])) {
        suspects.push_back({j, claims.trust[first + offsets_[j]]});
      }
    }
    conditional.solve(group.precision.data(), centred.data(), suspects);
    for (Index j = 0; j < size(); ++j) {
      votes[first + offsets_[j]].add(conditional.pull(j), conditional.weight(j), group.noise);
    }
    if (patches != nullptr) {
      for (const Index offset : offsets_) {
        patches->values.push_back(claims.value[first + offset]);
      }
      conditional.complete(suspects, jitter, &*(patches->values.end() - size()));
      patches->groups.push_back(chosen[w % kBatch]);
      patches->regions.push_back(all[w].region);
    }
  }
  if (patches != nullptr) {
    patches->doubt = std::accumulate(sample.doubt.begin(), sample.doubt.end(), 0.0) / sample.size();
  }
  for (Index i = 0; i < sample.size(); ++i) {
    const float base = backdrop.base.empty() ? 0.0F : backdrop.base[i];
    sample.guess[i] = base + claims.value[i] - votes[i].residual();
    sample.variance[i] = votes[i].variance() + votes[i].discord();
    sample.noise_share[i] = votes[i].noise_share();
  }
}

}  // namespace deeplrr::restore
