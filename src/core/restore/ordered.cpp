#include "core/restore/ordered.h"

#include "core/restore/covers.h"
#include "core/restore/filter.h"

namespace deeplrr::restore {

namespace {

constexpr int kFilterRounds = 2;
// Fewer samples have no common structure to speak of.
constexpr std::size_t kLeastWholeSamples = 8;
// In a smaller image every stroke is a rectangle.
constexpr Index kLeastCoveredSide = 12;

Samples first_of(const Samples& samples, const Index count) {
  return {samples.begin(), samples.begin() + std::min(count, to_index(samples.size()))};
}

FactorOptions whole_options(const Samples& samples) {
  return {std::min<Index>(19, to_index(samples.size()) / 3), false};
}

// A few images are doubled by their mirror images, and perhaps again by those upside down.
void add_mirrors(const Grid& grid, Samples& samples) {
  constexpr Index kEnoughValues = 50000;
  for (const bool sideways : {true, false}) {
    const Index count = to_index(samples.size());
    for (Index s = 0; s < count && grid.is_image() && count * grid.size() < kEnoughValues; ++s) {
      Sample copy = samples[s];
      for (Values* const values : {&copy.value, &copy.prediction, &copy.uncertainty, &copy.noise,
                                   &copy.error, &copy.roughness, &copy.base, &copy.fill}) {
        for (auto plane = values->begin(); sideways && plane != values->end();
             plane += grid.pixels()) {
          std::reverse(plane, plane + grid.pixels());
        }
        for (auto column = values->begin(); column != values->end(); column += grid.height) {
          std::reverse(column, column + grid.height);
        }
      }
      samples.push_back(std::move(copy));
    }
  }
}

}  // namespace

OrderedModel::OrderedModel(const Context& context, const Grid& grid, const bool occlusions,
                           Samples samples, const Index few)
    : grid_(grid),
      occlusions_(occlusions && std::min(grid.height, grid.width) >= kLeastCoveredSide),
      first_errors_(Errors::with_impulses(grid, samples)),
      errors_(first_errors_),
      noise_(grid) {
  constexpr Index kCheckedValues = 160000;
  const bool many = samples.size() >= kLeastWholeSamples;
  if (many && grid.is_image()) {
    stuck_ = find_stuck_pixels(context, grid, first_of(samples, 2 * kLeastWholeSamples));
    for (const Index i : stuck_) {
      std::for_each(samples.begin(), samples.end(), [&](Sample& sample) { sample.hide(i); });
    }
  }
  const Holdout holdout(samples, std::clamp<Index>(kCheckedValues / grid.size(), 1, few));
  Samples some = first_of(samples, few);
  if (many) {
    for (Index i = 0; i < grid.size(); ++i) {
      const auto has = [&](const Sample& sample) { return sample.seen(i); };
      if (std::none_of(samples.begin(), samples.end(), has)) {
        blind_.push_back(i);
      }
    }
    choose_whole(context, std::move(samples), first_of(some, holdout.samples()), holdout);
  }
  learn_windows(context, std::move(some), holdout);
  errors_.confirm();
}

// Chooses between the factors of whole samples and a linear filter. Objects that keep to one path
// would become factors of their own, so a still scene is tried first, with a loss that is bounded
// so low that such objects hardly count.
void OrderedModel::choose_whole(const Context& context, Samples samples, Samples trial,
                                const Holdout& holdout) {
  constexpr Index kFrames = 64;
  constexpr FactorOptions kSceneOptions{4, true};
  begin(context, trial);
  const Windows linear(context, grid_, trial, 1);
  for_samples(context, trial, [&](Sample& sample) {
    linear.predict(context, sample, {0, kWideStride});
  });
  const auto ratio = [&](const Samples& some, const double scale) {
    return loss_ratio(holdout.residuals(some), holdout.residuals(trial),
                      scale * holdout.expected_residual(trial));
  };
  if (grid_.is_image()) {
    Samples frames = first_of(samples, kFrames);
    factors_.emplace(context, grid_, frames, holdout, kSceneOptions);
    low_rank_ = scene_ = shows_scene(frames) && ratio(frames, 1.0 / kErrorResiduals) < 1.1;
  }
  if (!scene_) {
    factors_.emplace(context, grid_, samples, holdout, whole_options(samples));
    white_ = factors_->leaves_noise(context, samples);
    // Many factors that barely win leave detail that the windows would take for noise.
    low_rank_ = ratio(samples, 1.0) < (white_ ? 1.0 : 0.6);
  }
}

// Each round fits the groups, predicts the samples, and estimates the damage anew. The middle
// rounds also halve the groups that are large enough.
void OrderedModel::learn_windows(const Context& context, Samples samples, const Holdout& holdout) {
  constexpr Index kRounds = 10;
  constexpr Index kSplits = 6;  // which give up to 64 groups
  // By then the noise is known, and the groups have not yet split far enough to learn the covers.
  constexpr Index kUncoveringRound = 4;
  const std::size_t originals = samples.size();
  begin(context, samples);
  add_mirrors(grid_, samples);
  measure(context, samples);
  windows_.emplace(context, grid_, samples, to_index(samples.size() / originals));
  std::vector<Patches> patches(samples.size());
  for (Index round = 0; round < kRounds; ++round) {
    context.report("restoring: windows, round " + std::to_string(round + 1));
    if (round > 0) {
      windows_->learn(context, patches, round > 1 && round <= kSplits + 1);
    }
    std::atomic<bool> covered{false};
    if (round == kUncoveringRound) {
      for_samples(context, samples,
                  [&](Sample& sample) { covered = uncover(context, sample) || covered; });
    }
    // Neither model may learn the covers, or it would paint them back.
    if (covered && factors_ && !low_rank_) {
      Samples copies = first_of(samples, to_index(originals));
      factors_.emplace(context, grid_, copies, holdout, whole_options(copies));
      context.parallel(originals, [&](const std::size_t s) { fill_holes(context, samples[s]); });
    }
    context.parallel(samples.size(), [&](const std::size_t s) {
      patches[s] = {};
      windows_->predict(context, samples[s], {round, windows_->stride()}, &patches[s], to_index(s));
    });
    measure(context, samples);
  }
  samples.resize(holdout.samples());
  for_samples(context, samples, [&](Sample& sample) {
    windows_->predict(context, sample, {0, kFineStride});
  });
  blur_ = fit_blur(context, grid_, std::move(samples), holdout);
}

// All that comes before the first prediction from neighbours.
void OrderedModel::prepare(const Context& context, Sample& sample) const {
  for (const Index i : stuck_) {
    sample.hide(i);
  }
  if (low_rank_) {
    sample.base = factors_->mend(context, sample);
    for (const Index i : blind_) {
      sample.base[i] = kMissing;
    }
    interpolate(grid_, sample.base);
    if (occlusions_ && scene_) {
      hide_objects(grid_, sample);
    }
    sample.trust_all();
  }
  first_errors_.suspect(sample);
  fill_holes(context, sample);
}

void OrderedModel::begin(const Context& context, Samples& samples) {
  for_samples(context, samples, [&](Sample& sample) { prepare(context, sample); });
  for (int round = 0; round < kFilterRounds; ++round) {
    for_samples(context, samples, [&](Sample& sample) { predict_by_median(grid_, sample); });
    first_errors_.estimate(context, samples);
  }
}

void OrderedModel::measure(const Context& context, Samples& samples) {
  noise_.estimate(samples);
  for_samples(context, samples, [&](Sample& sample) { noise_.assess(sample); });
  errors_.estimate(context, samples);
}

// Values whose neighbours are all missing too are predicted from whole samples.
void OrderedModel::fill_holes(const Context& context, Sample& sample) const {
  // The factors' errors in a hole are alike, so each of their predictions counts for less.
  constexpr double kCaution = 4.0;
  std::vector<Index> holes;
  for (Index i = 0; i < sample.size(); ++i) {
    bool deep = !sample.seen(i);
    if (deep) {
      grid_.for_neighbours(i, [&](const Index j) { deep = deep && !sample.seen(j); });
    }
    if (deep) {
      holes.push_back(i);
    }
  }
  if (holes.empty()) {
    return;
  }
  Sample whole(sample.value);
  if (factors_) {
    factors_->mend(context, whole);
  }
  // The factors' residuals around the hole are interpolated into it, unless they are only noise.
  Values rest(sample.size(), kMissing);
  for (Index i = 0; i < sample.size() && !low_rank_; ++i) {
    rest[i] = sample.trusted(i) ? whole.residual(i) : kMissing;
  }
  interpolate(grid_, rest);
  const Values& low = low_rank_ ? sample.base : whole.prediction;
  sample.fill.assign(sample.size(), kMissing);
  sample.fill_variance = factors_ ? kCaution * whole.variance(holes[0]) : 1.0;
  for (const Index i : holes) {
    sample.fill[i] = sample.prediction[i] = low[i] + rest[i];
  }
}

// Returns whether there was a cover.
bool OrderedModel::uncover(const Context& context, Sample& sample) const {
  if (!occlusions_ || scene_ || !hide_rectangles(grid_, sample)) {
    return false;
  }
  fill_holes(context, sample);
  Sample anew = sample;
  predict_by_median(grid_, anew);
  for (Index i = 0; i < sample.size(); ++i) {
    sample.prediction[i] = sample.seen(i) ? sample.prediction[i] : anew.prediction[i];
  }
  return true;
}

void OrderedModel::adapt(const Context& context, Samples samples) {
  constexpr Index kRounds = 4;
  errors_ = first_errors_ = Errors::with_impulses(grid_, samples);
  begin(context, samples);
  measure(context, samples);
  for (Index round = 0; round < kRounds; ++round) {
    context.report("restoring: measuring the damage, round " + std::to_string(round + 1));
    for_samples(context, samples, [&](Sample& sample) {
      windows_->predict(context, sample, {round, kWideStride});
    });
    measure(context, samples);
  }
  errors_.confirm();
}

Values OrderedModel::mend(const Context& context, Sample& sample, const double stride) const {
  constexpr Index kRounds = 3;
  prepare(context, sample);
  for (int round = 0; round < kFilterRounds; ++round) {
    predict_by_median(grid_, sample);
    first_errors_.judge(sample);
  }
  noise_.assess(sample);
  const auto pass = [&](const Index number, const double width) {
    windows_->predict(context, sample, {number, width});
    noise_.assess(sample);
    errors_.judge(sample);
  };
  const auto suspect = [&] {
    return std::any_of(sample.error.begin(), sample.error.end(), [](float p) { return p > 0.1F; });
  };
  const auto settle = [&] {
    for (Index round = 0; round < kRounds && (round == 0 || suspect()); ++round) {
      pass(round, kWideStride);
    }
  };
  settle();
  if (uncover(context, sample)) {
    settle();
  }
  if (sample.noisy || suspect()) {
    pass(0, stride);
  }
  Values clean = sample.cleaned();
  if (sample.noisy) {
    mix_in(blur_, grid_, sample, clean);
  }
  return clean;
}

bool OrderedModel::is_impulse(const Sample& sample, const Index i) const {
  return std::binary_search(stuck_.begin(), stuck_.end(), i) || errors_.is_impulse(sample.value[i]);
}

}  // namespace deeplrr::restore
