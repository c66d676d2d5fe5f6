#include "core/restore/ordered.h"

#include <limits>

#include "core/restore/regions.h"

namespace deeplrr::restore {

namespace {

constexpr float kMissing = std::numeric_limits<float>::quiet_NaN();
constexpr Index kLearningRounds = 10;
constexpr Index kSplits = 6;  // which give up to 64 groups
constexpr Index kFirstWaryRound = 4;
// By then the noise is known, and the groups have not yet split far enough to learn the covers.
constexpr Index kUncoveringRound = 4;
constexpr FactorOptions kWholeOptions{19, 9, false, false};
constexpr FactorOptions kSceneOptions{4, 6, false, true};
// The factors' errors in a hole are alike, so each of their guesses counts for less.
constexpr double kFillCaution = 4.0;
// In a smaller image every stroke is a rectangle.
constexpr Index kLeastCoveredSide = 12;
// Fewer samples have no common structure to speak of.
constexpr std::size_t kLeastWholeSamples = 8;
// Of the variance of a still scene. Factors leave 0.02 of a turning head, and more of clothes.
constexpr double kMostDetailLeft = 0.005;
// Of the data's variance. What lies on a blank ground is the picture.
constexpr double kLeastExplained = 0.05;

// Returns whether any pixel was marked.
bool hide(const Grid& grid, const Mask& pixels, Sample& sample) {
  bool any = false;
  for (Index pixel = 0; pixel < grid.pixels(); ++pixel) {
    for (Index at = pixel; pixels[pixel] && at < sample.size(); at += grid.pixels()) {
      sample.value[at] = kMissing;
      sample.doubt[at] = 1.0F;
      any = true;
    }
  }
  return any;
}

void trust_all(Sample& sample) {
  for (Index i = 0; i < sample.size(); ++i) {
    sample.doubt[i] = sample.seen(i) ? 0.0F : 1.0F;
  }
}

// The neighbours' medians of what the base leaves.
void first_guess(const Grid& grid, Sample& sample, const Backdrop& backdrop) {
  Sample rest = sample;
  std::fill(rest.guess.begin(), rest.guess.end(), 0.0F);
  std::fill(rest.variance.begin(), rest.variance.end(), 0.0F);
  for (std::size_t i = 0; i < backdrop.base.size(); ++i) {
    rest.value[i] -= backdrop.base[i];
  }
  guess_from_neighbours(grid, rest);
  for (Index i = 0; i < sample.size(); ++i) {
    const bool filled = !backdrop.fill.empty() && !std::isnan(backdrop.fill[i]);
    const float base = backdrop.base.empty() ? 0.0F : backdrop.base[i];
    sample.guess[i] = filled ? backdrop.fill[i] : rest.guess[i] + base;
  }
  sample.variance = std::move(rest.variance);
}

// The variance by which the values stray from their guesses beyond what the model expects, as one
// step of Fisher scoring. Large residuals are capped, since detail has a long tail.
double excess_variance(const std::vector<Sample>& samples) {
  double score = 0.0;
  double information = 0.0;
  for (const Sample& sample : samples) {
    for (Index i = 0; i < sample.size(); ++i) {
      if (sample.doubt[i] < 0.5F) {
        const double precision = 1.0 / sample.variance[i];
        const double distance = std::pow(sample.value[i] - sample.guess[i], 2) * precision;
        score += (std::min(distance, 9.0) - 1.0) * precision;
        information += precision * precision;
      }
    }
  }
  return information > 0.0 ? score / information : 0.0;
}

// Whether the samples' guesses leave less than a value's neighbours do, and far less than they
// explain. Damage raises all that is left, but not the part that neighbours share, which is detail.
bool explains_all(const Grid& grid, const std::vector<Sample>& samples) {
  double left = 0.0;
  double local = 0.0;
  double shared = 0.0;
  double pairs = 0.0;
  double sum = 0.0;
  double squares = 0.0;
  double count = 0.0;
  for (std::size_t s = 0; s < samples.size(); s += samples.size() / kLeastWholeSamples) {
    const Sample& sample = samples[s];
    Sample near = sample;
    guess_from_neighbours(grid, near);
    for (Index i = 0; i < sample.size(); ++i) {
      if (sample.doubt[i] >= 0.5F) {
        continue;
      }
      const double guess = sample.guess[i];
      left += std::pow(sample.value[i] - guess, 2);
      local += std::pow(sample.value[i] - near.guess[i], 2);
      sum += guess;
      squares += guess * guess;
      count += 1.0;
      if (i > 0 && sample.doubt[i - 1] < 0.5F) {
        shared += (sample.value[i] - guess) * (sample.value[i - 1] - sample.guess[i - 1]);
        pairs += 1.0;
      }
    }
  }
  const double explained = squares - sum * sum / std::max(count, 1.0);
  return left < 0.9 * local + 1e-4 * explained && left < 0.5 * explained &&
         explained > kLeastExplained * count &&
         shared * count <= kMostDetailLeft * explained * pairs;
}

// Whether the places that are often in doubt are as calm as the rest in between. A scene is, once
// an object has passed. The face of a turning object never rests.
bool rests_between(const std::vector<Sample>& samples) {
  constexpr double kOften = 0.2;
  constexpr float kMostRatio = 1.5F;
  const Index step = samples[0].size() / 4096 * 2 + 1;
  Values often;
  Values seldom;
  Values sizes;
  for (Index i = 0; i < samples[0].size(); i += step) {
    sizes.clear();
    double seen = 0.0;
    for (const Sample& sample : samples) {
      seen += sample.seen(i) ? 1.0 : 0.0;
      if (sample.doubt[i] < 0.5F) {
        sizes.push_back(std::abs(sample.value[i] - sample.guess[i]));
      }
    }
    Values& kind = sizes.size() < (1.0 - kOften) * seen ? often : seldom;
    kind.insert(kind.end(), sizes.begin(), sizes.end());
  }
  return quantile(often, 0.5) < kMostRatio * quantile(seldom, 0.5) + std::sqrt(kLeastVariance);
}

}  // namespace

OrderedModel::OrderedModel(const Context& context, const Grid& grid, const bool occlusions,
                           std::vector<Sample> whole, std::vector<Sample> few)
    : grid_(grid),
      occlusions_(occlusions && std::min(grid.height, grid.width) >= kLeastCoveredSide),
      windows_(grid, few),
      first_errors_(grid, few),
      errors_(first_errors_) {
  learn_whole(context, std::move(whole));
  std::vector<Backdrop> backdrops = begin(context, few);
  std::vector<Patches> patches(few.size());
  context.parallel(few.size(),
                   [&](const std::size_t s) { patches[s] = windows_.cut(few[s], backdrops[s]); });
  windows_.learn(context, patches, false);
  for (Index round = 0; round < kLearningRounds; ++round) {
    context.report("restoring: windows, round " + std::to_string(round + 1));
    if (round == kUncoveringRound) {
      uncover_all(context, few, backdrops);
    }
    context.parallel(few.size(), [&](const std::size_t s) {
      patches[s] = {};
      windows_.guess(context, few[s], backdrops[s], {round, windows_.stride()}, &patches[s],
                     to_index(s));
    });
    errors_.estimate(few, round >= kFirstWaryRound);
    context.parallel(few.size(), [&](const std::size_t s) { errors_.judge(few[s]); });
    windows_.learn(context, patches, round >= 1 && round <= kSplits);
  }
}

// Returns whether there was a rectangle.
bool OrderedModel::uncover(Sample& sample) const {
  if (!occlusions_ || still_ || !hide(grid_, find_rectangles(grid_, sample, noise()), sample)) {
    return false;
  }
  Sample anew = sample;
  first_guess(grid_, anew, {});
  for (Index i = 0; i < sample.size(); ++i) {
    if (!sample.seen(i)) {
      sample.guess[i] = anew.guess[i];
      sample.variance[i] = anew.variance[i];
    }
  }
  return true;
}

// Neither layer may learn the covers, or it would paint them back.
void OrderedModel::uncover_all(const Context& context, std::vector<Sample>& samples,
                               std::vector<Backdrop>& backdrops) {
  std::vector<char> covered(samples.size());
  context.parallel(samples.size(),
                   [&](const std::size_t s) { covered[s] = uncover(samples[s]) ? 1 : 0; });
  if (std::find(covered.begin(), covered.end(), 1) == covered.end()) {
    return;
  }
  if (samples.size() >= kLeastWholeSamples) {
    std::vector<Sample> copies = samples;
    factors_.emplace(context, copies, kWholeOptions);
  }
  context.parallel(samples.size(),
                   [&](const std::size_t s) { fill_holes(context, samples[s], backdrops[s]); });
}

void OrderedModel::learn_whole(const Context& context, std::vector<Sample> samples) {
  if (samples.size() < kLeastWholeSamples) {
    return;
  }
  // Objects that keep to one path would become factors of their own, so a scene is tried first.
  if (grid_.is_image()) {
    factors_.emplace(context, samples, kSceneOptions);
    still_ = explains_all(grid_, samples) && rests_between(samples);
    if (still_) {
      return;
    }
    std::for_each(samples.begin(), samples.end(), trust_all);
  }
  factors_.emplace(context, samples, kWholeOptions);
  const Index most =
      std::clamp<Index>(to_index(samples.size()) / 8, 2, kWholeOptions.most_rank - 1);
  still_ = rank() <= most && explains_all(grid_, samples);
}

Backdrop OrderedModel::backdrop(const Context& context, Sample& sample) const {
  Backdrop found;
  if (still_) {
    factors_->mend(context, sample);
    found.base = factors_->guess(context, sample);
    if (occlusions_) {
      hide(grid_, find_objects(grid_, sample), sample);
    }
    trust_all(sample);
  }
  first_errors_.suspect(sample);
  fill_holes(context, sample, found);
  first_guess(grid_, sample, found);
  return found;
}

void OrderedModel::fill_holes(const Context& context, Sample& sample, Backdrop& backdrop) const {
  const Mask holes = find_holes(grid_, sample);
  if (std::find(holes.begin(), holes.end(), true) == holes.end()) {
    return;
  }
  Sample whole = sample;
  backdrop.fill_variance = 1.0F;
  if (factors_) {
    factors_->mend(context, whole);
    backdrop.fill_variance =
        static_cast<float>(kFillCaution * arma::mean(factors_->leftover())) + kLeastVariance;
  } else {
    std::fill(whole.guess.begin(), whole.guess.end(), 0.0F);
  }
  // What the factors leave at the rim goes on into the hole, unless that is only noise.
  Values rest(sample.size(), kMissing);
  for (Index i = 0; i < sample.size() && !still_; ++i) {
    rest[i] = sample.doubt[i] < 0.5F ? sample.value[i] - whole.guess[i] : kMissing;
  }
  interpolate(grid_, rest);
  backdrop.fill.assign(sample.size(), kMissing);
  for (Index i = 0; i < sample.size(); ++i) {
    if (holes[i]) {
      backdrop.fill[i] = sample.guess[i] = whole.guess[i] + rest[i];
    }
  }
}

std::vector<Backdrop> OrderedModel::begin(const Context& context, std::vector<Sample>& samples) {
  std::vector<Backdrop> backdrops(samples.size());
  context.parallel(samples.size(),
                   [&](const std::size_t s) { backdrops[s] = backdrop(context, samples[s]); });
  first_errors_.estimate(samples, false);
  context.parallel(samples.size(), [&](const std::size_t s) { first_errors_.judge(samples[s]); });
  return backdrops;
}

void OrderedModel::adapt(const Context& context, std::vector<Sample> samples) {
  if (still_) {
    std::vector<Sample> copies = samples;
    factors_->adapt(context, copies, false);
  }
  errors_ = first_errors_ = Errors(grid_, samples);
  const std::vector<Backdrop> backdrops = begin(context, samples);
  // From above: too little noise would make every value look like an error.
  Values sizes;
  for (const Sample& sample : samples) {
    for (Index i = 0; i < sample.size(); ++i) {
      if (sample.doubt[i] < 0.5F) {
        sizes.push_back(std::abs(sample.value[i] - sample.guess[i]));
      }
    }
  }
  double noise = std::pow(quantile(sizes, 0.5) / kMedianDeviation, 2);
  constexpr Index kRounds = 8;
  for (Index round = 0; round < kRounds; ++round) {
    context.report("restoring: measuring the damage, round " + std::to_string(round + 1));
    windows_.set_noise(context, noise);
    context.parallel(samples.size(), [&](const std::size_t s) {
      windows_.guess(context, samples[s], backdrops[s], {round, kWideStride});
    });
    errors_.estimate(samples, 2 * round >= kRounds);
    context.parallel(samples.size(), [&](const std::size_t s) { errors_.judge(samples[s]); });
    noise = std::max(noise + excess_variance(samples), noise / 4.0);
  }
  sizes.clear();
  for (const Sample& sample : samples) {
    sizes.insert(sizes.end(), sample.variance.begin(), sample.variance.end());
  }
  const double expected = quantile(sizes, 0.5);
  // New samples always fit a little worse, which is no noise.
  windows_.set_noise(context,
                     noise > std::max(0.15 * expected, 10.0 * kLeastVariance) ? noise : 0.0);
}

void OrderedModel::settle(const Context& context, Sample& sample, const Backdrop& backdrop,
                          const Index rounds) const {
  for (Index round = 0; round < rounds; ++round) {
    if (std::all_of(sample.doubt.begin(), sample.doubt.end(), [](float d) { return d == 0.0F; })) {
      return;
    }
    windows_.guess(context, sample, backdrop, {round, kWideStride});
    errors_.judge(sample);
  }
}

void OrderedModel::mend(const Context& context, Sample& sample, const double stride) const {
  Backdrop found = backdrop(context, sample);
  (errors_.any() ? first_errors_ : errors_).judge(sample);
  settle(context, sample, found, errors_.any() ? 3 : 2);
  if (uncover(sample)) {
    fill_holes(context, sample, found);
    settle(context, sample, found, 3);
  }
  if (noise() > 0.0F ||
      std::any_of(sample.doubt.begin(), sample.doubt.end(), [](float d) { return d > 0.0F; })) {
    windows_.guess(context, sample, found, {0, stride});
    errors_.judge(sample);
  }
}

}  // namespace deeplrr::restore
