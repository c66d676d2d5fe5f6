// Applying the windows' model. windows_learn.cpp fits it.
#include "core/restore/windows.h"

#include "core/linalg/lanes.h"
#include "core/restore/conditional.h"

namespace deeplrr::restore {

namespace {

// Windows that are given their groups at once.
constexpr Index kBatch = 128;
// A value that is less likely an error is taken as it is, which saves most of the work.
constexpr float kLeastError = 0.1F;
// The precision of a value that is missing or surely an error.
constexpr double kLeastPrecision = 1e-4;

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

// What is taken as observed of each value, and its precision, which is infinite for a valid value.
struct Observations {
  Values value;
  Values precision;
};

Observations observations_of(const Sample& sample) {
  Observations observed{sample.value,
                        Values(sample.size(), std::numeric_limits<float>::infinity())};
  for (Index i = 0; i < sample.size(); ++i) {
    const float error = sample.error[i];
    if (sample.filled(i)) {
      observed.value[i] = sample.fill[i];
      observed.precision[i] = 1.0F / sample.fill_variance;
    } else if (error > 0.99F) {
      observed.value[i] = sample.prediction[i];
      observed.precision[i] = kLeastPrecision;
    } else if (error > kLeastError) {
      observed.precision[i] = (1.0F - error) / (error * sample.variance(i));
    }
    observed.value[i] -= sample.base_at(i);
  }
  return observed;
}

// The predictions of one value by the windows that hold it, averaged with weights that fall with
// their variance.
class Average {
 public:
  // `noise` is the value's under the window's model, and `own` under the sample's. `floor` is NaN
  // in a window that is constant, as a blank ground is, which says nothing of noise.
  void add(const double pull, const double precision, const double noise, const double own,
           const double floor) {
    // The weight takes the sample's noise and not the window's, or with counts the darker windows
    // would dominate.
    constexpr double kShareOfNoise = 0.3;
    const double variance = 1.0 / std::max(precision, kLeastPrecision);
    const double uncertainty = std::max<double>(variance - noise, kLeastVariance);
    const double weight = 1.0 / (uncertainty + kShareOfNoise * own);
    weights_ += weight;
    residual_ += weight * pull * variance;
    uncertainty_ += weight * uncertainty;
    noise_ += weight * noise;
    roughness_ += weight * pull * pull * variance * floor;
  }

  void write(Sample& sample, const Index i, const float observed) const {
    sample.prediction[i] = sample.base_at(i) + observed - residual_ / weights_;
    sample.uncertainty[i] = uncertainty_ / weights_;
    sample.noise[i] = noise_ / weights_;
    sample.roughness[i] = roughness_ / weights_;
  }

 private:
  double weights_ = 0.0;
  double residual_ = 0.0;
  double uncertainty_ = 0.0;
  double noise_ = 0.0;
  double roughness_ = 0.0;
};

}  // namespace

std::vector<Windows::Corner> Windows::corners(const Pass pass) const {
  // A series has windows in one direction only, and can afford more.
  const double share = grid_.is_image() ? pass.stride : pass.stride / 2.0;
  const auto whole = [](const double step) { return std::max<Index>(1, std::lround(step)); };
  const Index across = whole(wide_ * share);
  // Steps of 1 and 2 give a density that no one step does. Columns take turns in their rows.
  const bool staggered = grid_.is_image() && across == 1;
  const Index down = whole(tall_ * share * (staggered ? wide_ * share : 1.0));
  std::vector<Corner> found;
  for (const Index col : starts(grid_.width, wide_, across, pass.number + pass.number / 2)) {
    for (const Index row : starts(grid_.height, tall_, down, pass.number + (staggered ? col : 0))) {
      const Index region = row * kRegionsPerSide / (grid_.height - tall_ + 1) +
                           col * kRegionsPerSide / (grid_.width - wide_ + 1) * kRegionsPerSide;
      found.push_back({col * grid_.height + row, region});
    }
  }
  return found;
}

const Windows::Level& Windows::level(const Kernels& kernels, const Sample& sample,
                                     const Index first) const {
  float sum = 0.0F;
  for (const Index offset : offsets_) {
    sum += sample.noise[first + offset];
  }
  const float steps = 2.0F * std::log2(std::max(sum / size() / kLeastVariance, 1.0F));
  const Index step = std::min<Index>(std::lround(steps), kLevels - 1);
  Level& found = levels_[step];
  std::call_once(found.made, [&] {
    found.noise = kLeastVariance * std::exp2(step / 2.0);
    make_level(kernels, found);
  });
  return found;
}

void Windows::make_level(const Kernels& kernels, Level& level) const {
  level.precisions.resize(groups() * size() * size());
  for (Index g = 0; g < groups(); ++g) {
    const Group& group = groups_[g];
    std::vector<double> scaled = group.directions;
    double volume = 0.0;
    for (Index d = 0; d < size(); ++d) {
      const double weight = 1.0 / (group.variances[d] + level.noise);
      level.weights.push_back(weight);
      volume += std::log(group.noise_shape[d] / weight);
      for (Index j = 0; j < size(); ++j) {
        scaled[d * size() + j] *= std::sqrt(weight);
      }
    }
    level.volumes.push_back(volume);
    double* const precision = &level.precisions[g * size() * size()];
    kernels.gemm_double({{scaled.data(), size(), false},
                         {scaled.data(), size(), true},
                         size(),
                         size(),
                         size(),
                         1.0,
                         false,
                         precision,
                         size()});
    // A residual carries the noise of the value, and that of the others which predict it.
    for (Index j = 0; j < size(); ++j) {
      double gain = 0.0;
      for (Index k = 0; k < size(); ++k) {
        gain += square(precision[j * size() + k]) * group.noise_shape[k];
      }
      level.floors.push_back(precision[j * size() + j] * group.noise_shape[j] / gain);
    }
  }
}

// The likeliest group of each window.
void Windows::choose(const Kernels& kernels, const Values& image, const Corner* const corners,
                     const Level* const* const levels, const Index count,
                     Index* const chosen) const {
  constexpr Index kAtOnce = 8;
  const Index depth = size() + 1;
  Values windows(depth * count, 1.0F);
  for (Index w = 0; w < count; ++w) {
    for (Index j = 0; j < size(); ++j) {
      windows[w * depth + j] = image[corners[w].first + offsets_[j]];
    }
  }
  std::fill_n(chosen, count, 0);
  Values best(count, std::numeric_limits<float>::infinity());
  Values coordinates(kAtOnce * size() * count);
  for (Index first = 0; first < groups(); first += kAtOnce) {
    const Index rows = std::min(kAtOnce, groups() - first) * size();
    kernels.gemm_float({{&projectors_[first * size()], groups() * size(), false},
                        {windows.data(), depth, false},
                        rows,
                        count,
                        depth,
                        1.0F,
                        false,
                        coordinates.data(),
                        rows});
    for (Index w = 0; w < count; ++w) {
      for (Index g = first; g < first + rows / size(); ++g) {
        const float* const own = &coordinates[w * rows + (g - first) * size()];
        const float* const weights = &levels[w]->weights[g * size()];
        Lanes<float> sum{};
        for_lanes<float>(size(), [&](const auto lanes) {
          sum += lanes.read(own) * lanes.read(own) * lanes.read(weights);
        });
        const float cost = Narrow<float>::sum(sum) + levels[w]->volumes[g] +
                           costs_[corners[w].region * groups() + g];
        chosen[w] = cost < best[w] ? g : chosen[w];
        best[w] = std::min(best[w], cost);
      }
    }
  }
}

void Windows::predict(const Context& context, Sample& sample, const Pass pass,
                      Patches* const patches, const Index seed) const {
  Values image(sample.size());
  for (Index i = 0; i < sample.size(); ++i) {
    image[i] = sample.mended(i) - sample.base_at(i);
  }
  const Observations observed = observations_of(sample);
  const std::vector<Corner> all = corners(pass);
  Conditional conditional(context.kernels(), size());
  std::vector<Average> averages(sample.size());
  Draws draws(seed, pass.number);
  std::vector<double> centred(size());
  std::vector<Suspect> suspects;
  std::vector<Index> chosen(kBatch);
  std::vector<const Level*> levels(kBatch);
  for (Index w = 0; w < to_index(all.size()); ++w) {
    if (w % kBatch == 0) {
      context.poll();
      const Index count = std::min(kBatch, to_index(all.size()) - w);
      for (Index next = 0; next < count; ++next) {
        levels[next] = &level(context.kernels(), sample, all[w + next].first);
      }
      choose(context.kernels(), image, &all[w], levels.data(), count, chosen.data());
    }
    const Index g = chosen[w % kBatch];
    const Level& own = *levels[w % kBatch];
    const Index first = all[w].first;
    suspects.clear();
    bool varies = false;
    for (Index j = 0; j < size(); ++j) {
      const Index i = first + offsets_[j];
      centred[j] = observed.value[i] - groups_[g].mean[j];
      varies = varies || std::abs(image[i] - image[first]) > 1e-3F;
      if (std::isfinite(observed.precision[i])) {
        suspects.push_back({j, observed.precision[i]});
      }
    }
    conditional.solve(&own.precisions[g * size() * size()], centred.data(), suspects);
    for (Index j = 0; j < size(); ++j) {
      averages[first + offsets_[j]].add(
          conditional.pull(j), conditional.weight(j), own.noise * groups_[g].noise_shape[j],
          sample.noise[first + offsets_[j]], varies ? own.floors[g * size() + j] : kMissing);
    }
    if (patches != nullptr) {
      for (const Index offset : offsets_) {
        patches->values.push_back(observed.value[first + offset]);
        patches->noise.push_back(sample.noise[first + offset]);
      }
      // A gap that is filled by its prediction alone would make the data look too smooth.
      conditional.complete(suspects, draws, &*(patches->values.end() - size()));
      patches->groups.push_back(g);
      patches->regions.push_back(all[w].region);
    }
  }
  for (Index i = 0; i < sample.size(); ++i) {
    averages[i].write(sample, i, observed.value[i]);
  }
}

}  // namespace deeplrr::restore
