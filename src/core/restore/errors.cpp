#include "core/restore/errors.h"

#include <numeric>

namespace deeplrr::restore {

namespace {

// Below this rate, errors cannot be told from specks that belong to the picture.
constexpr double kLeastRate = 0.001;
// Fewer far values than this are no evidence of a rate.
constexpr double kLeastCount = 4.0;
constexpr std::size_t kMostImpulses = 4;
// A value is far from its guess beyond the first of these, and beyond one of the other two.
constexpr float kFarDeviations = 4.0F;
constexpr double kFarMeanDeviations = 8.0;
constexpr float kFarShareOfRange = 0.35F;

template <typename Visit>
void for_seen(const std::vector<Sample>& samples, const Visit& visit) {
  for (const Sample& sample : samples) {
    for (Index i = 0; i < sample.size(); ++i) {
      if (sample.seen(i)) {
        visit(sample.value[i], sample.guess[i], sample.variance[i]);
      }
    }
  }
}

// Student's t with five degrees of freedom, since a guess's variance is itself uncertain.
double sound_density(const double residual, const double variance) {
  const double scale = 0.8 * variance;
  const double base = 1.0 + residual * residual / (5.0 * scale);
  return 0.3796 / (std::sqrt(scale) * base * base * base);
}

// In steps of half a standard deviation.
Index distance_class(const float residual, const float variance, const Index classes) {
  const float steps = 2.0F * std::abs(residual) / std::sqrt(variance);
  return static_cast<Index>(std::min(steps, static_cast<float>(classes - 1)));
}

// Values that are several times as common as the next ones on either side. `sorted` rises.
Values recurring_values(const Values& sorted) {
  std::vector<std::pair<double, float>> runs;
  for (auto first = sorted.begin(); first != sorted.end();) {
    const auto end = std::upper_bound(first, sorted.end(), *first);
    runs.emplace_back(end - first, *first);
    first = end;
  }
  std::vector<std::pair<double, float>> peaks;
  const double least = std::max(kLeastCount, kLeastRate * sorted.size());
  for (std::size_t i = 0; i < runs.size(); ++i) {
    const double before = i > 0 ? runs[i - 1].first : 0.0;
    const double after = i + 1 < runs.size() ? runs[i + 1].first : 0.0;
    const bool extreme = i == 0 || i + 1 == runs.size();
    if (runs[i].first >= least && (extreme || runs[i].first > 3.0 * std::max(before, after))) {
      peaks.push_back(runs[i]);
    }
  }
  std::sort(peaks.rbegin(), peaks.rend());
  Values values;
  for (std::size_t i = 0; i < std::min(peaks.size(), kMostImpulses); ++i) {
    values.push_back(peaks[i].second);
  }
  return values;
}

// Whether this value hardly makes it likelier that the next one is the same.
bool is_stray(const Grid& grid, const std::vector<Sample>& samples, const float value) {
  double count = 0.0;
  double hits = 0.0;
  double pairs = 0.0;
  const Index next = grid.is_image() ? grid.height : 1;
  for (const Sample& sample : samples) {
    for (Index i = next; i < sample.size(); ++i) {
      if (sample.seen(i) && sample.seen(i - next)) {
        count += 1.0;
        hits += sample.value[i] == value ? 1.0 : 0.0;
        pairs += sample.value[i] == value && sample.value[i - next] == value ? 1.0 : 0.0;
      }
    }
  }
  const double share = hits / std::max(count, 1.0);
  return share > 0.02 && share < 0.9 && pairs / hits - share < 0.05 * (1.0 - share);
}

// How many of a pixel's eight neighbours hardly ever have a value that falls on this share.
int beyond_chance(const double share) {
  constexpr std::array<double, 9> kWays{1, 8, 28, 56, 70, 56, 28, 8, 1};
  constexpr double kHardlyEver = 1e-4;
  int count = 8;
  for (double tail = 0.0; count > 0; --count) {
    tail += kWays[count] * std::pow(share, count) * std::pow(1.0 - share, 8 - count);
    if (tail > kHardlyEver) {
      break;
    }
  }
  return count + 1;
}

}  // namespace

// Counts values that are far from their guess, and the chances that there were for it.
class Errors::Tally {
 public:
  void add(const double hit, const double chance, const bool calm) {
    hits_ += hit;
    chances_ += chance;
    calm_hits_ += calm ? hit : 0.0;
    calm_chances_ += calm ? chance : 0.0;
  }

  double rate() const { return hits_ / std::max(chances_, 1.0); }

  // Sharp detail is far from its guess where the picture is busy. Errors are as common where it is
  // calm.
  bool shows_errors(const bool wary) const {
    const double calm_rate = calm_hits_ / std::max(calm_chances_, 1.0);
    return hits_ >= kLeastCount && (!wary || calm_rate >= std::max(kLeastRate, 0.5 * rate()));
  }

 private:
  double hits_ = 0.0;
  double chances_ = 0.0;
  double calm_hits_ = 0.0;
  double calm_chances_ = 0.0;
};

Errors::Errors(const Grid& grid, const std::vector<Sample>& samples) : grid_(grid) {
  Values values;
  for_seen(samples, [&](const float value, float, float) { values.push_back(value); });
  if (values.empty()) {
    return;
  }
  std::sort(values.begin(), values.end());
  const std::size_t trimmed = values.size() / 2000;
  low_ = values[trimmed];
  step_ = std::max(values[values.size() - 1 - trimmed] - low_, 1e-3F) / kBins;
  for (const float value : recurring_values(values)) {
    const auto run = std::equal_range(values.begin(), values.end(), value);
    const double share = static_cast<double>(run.second - run.first) / values.size();
    impulses_.push_back({value, is_stray(grid, samples, value), beyond_chance(share), 0.0, {}});
  }
}

bool Errors::is_solid(const Sample& sample, const Index i, const Impulse& impulse) const {
  const Index row = i % grid_.height;
  const Index col = i / grid_.height % grid_.width;
  int alike = -1;
  for (Index across = col > 0 ? -1 : 0; across <= 1 && col + across < grid_.width; ++across) {
    for (Index down = row > 0 ? -1 : 0; down <= 1 && row + down < grid_.height; ++down) {
      alike += sample.value[i + across * grid_.height + down] == impulse.value ? 1 : 0;
    }
  }
  return alike >= impulse.solid;
}

void Errors::suspect(Sample& sample) const {
  for (Index i = 0; i < sample.size(); ++i) {
    const Impulse* const known = impulse(sample.value[i]);
    sample.doubt[i] =
        known != nullptr && known->stray && !is_solid(sample, i, *known) ? 1.0F : sample.doubt[i];
  }
}

Index Errors::bin(const float value) const {
  return static_cast<Index>(std::clamp((value - low_) / step_, 0.0F, kBins - 1.0F));
}

float Errors::reach(const float variance) const {
  return std::max(least_reach_, kFarDeviations * std::sqrt(variance));
}

const Errors::Impulse* Errors::impulse(const float value) const {
  for (const Impulse& candidate : impulses_) {
    if (candidate.value == value) {
      return &candidate;
    }
  }
  return nullptr;
}

bool Errors::is_impulse(const float value) const {
  const Impulse* const found = impulse(value);
  return found != nullptr && found->rate > rate_ / kBins;
}

bool Errors::any() const {
  return rate_ > 0.0 || std::any_of(impulses_.begin(), impulses_.end(),
                                    [](const Impulse& one) { return one.rate > 0.0; });
}

// How often a value occurs, by its distance from the guess.
struct Errors::Evidence {
  std::array<double, kDistances> chances{};
  std::array<double, kDistances> hits{};
  Tally far;
};

Errors::Evidence Errors::weigh_impulse(const std::vector<Sample>& samples,
                                       const float candidate) const {
  Evidence found;
  for_seen(samples, [&](const float value, const float guess, const float variance) {
    const Index distance = distance_class(candidate - guess, variance, kDistances);
    const double hit = value == candidate ? 1.0 : 0.0;
    found.chances[distance] += 1.0;
    found.hits[distance] += hit;
    if (std::abs(candidate - guess) > reach(variance)) {
      found.far.add(hit, 1.0, variance <= calm_);
    }
  });
  return found;
}

void Errors::estimate_scattered(const std::vector<Sample>& samples, const bool wary) {
  std::array<double, kBins> hits{};
  std::array<double, kBins + 1> near{};  // as differences from bin to bin
  Tally far;
  double count = 0.0;
  for_seen(samples, [&](const float value, const float guess, const float variance) {
    const Index first = bin(guess - reach(variance));
    const Index last = bin(guess + reach(variance));
    near[first] += 1.0;
    near[last + 1] -= 1.0;
    count += 1.0;
    const Index own = bin(value);
    const double hit = (own < first || own > last) && impulse(value) == nullptr ? 1.0 : 0.0;
    hits[own] += hit;
    far.add(hit, static_cast<double>(kBins - 1 - last + first) / kBins, variance <= calm_);
  });
  std::partial_sum(near.begin(), near.end(), near.begin());
  const double pooled = far.rate() / kBins;
  // A bin that few guesses are far from takes the pooled rate.
  const double prior = 0.05 * count + 1000.0;
  for (Index i = 0; i < kBins; ++i) {
    rates_[i] = (hits[i] + prior * pooled) / (count - near[i] + prior);
  }
  rate_ = std::accumulate(rates_.begin(), rates_.end(), 0.0);
  if (!far.shows_errors(wary)) {
    rates_.fill(0.0);
    rate_ = 0.0;
  }
}

void Errors::estimate(const std::vector<Sample>& samples, const bool wary) {
  double spread = 0.0;
  std::size_t seen = 0;
  Values variances;
  for_seen(samples, [&](float, float, const float variance) {
    spread += std::sqrt(variance);
    // A part gives the median as well, and sooner.
    constexpr std::size_t kEvery = 7;
    if (seen++ % kEvery == 0) {
      variances.push_back(variance);
    }
  });
  const double count = std::max<double>(seen, 1.0);
  calm_ = quantile(variances, 0.5);
  least_reach_ = std::min(static_cast<float>(kFarMeanDeviations * spread / count),
                          kFarShareOfRange * kBins * step_);
  double far = 0.0;
  for_seen(samples, [&](const float value, const float guess, const float variance) {
    far += std::abs(value - guess) > reach(variance) ? 1.0 : 0.0;
  });
  far_share_ = far / count;
  // Pepper cannot show in the calm of a black ground, but where there is salt it needs no proof.
  std::vector<Evidence> evidence;
  bool proven = !wary;
  for (const Impulse& one : impulses_) {
    evidence.push_back(weigh_impulse(samples, one.value));
    proven = proven || evidence.back().far.shows_errors(true);
  }
  for (std::size_t i = 0; i < impulses_.size(); ++i) {
    const Evidence& found = evidence[i];
    Impulse& one = impulses_[i];
    one.rate = proven && found.far.shows_errors(false) ? found.far.rate() : 0.0;
    // What occurs more often than errors would is sound, as black is in a shadow.
    for (Index d = 0; d < kDistances; ++d) {
      const double expected = one.rate * found.chances[d];
      const double allowed = expected + 2.0 * std::sqrt(expected);
      one.doubt[d] = found.hits[d] <= allowed ? 1.0F : static_cast<float>(expected / found.hits[d]);
    }
  }
  estimate_scattered(samples, wary);
}

// How many times the common rate of errors this sample has, as far as chance cannot explain it.
double Errors::exposure(const Sample& sample) const {
  double far = 0.0;
  double expected = 0.0;
  for (Index i = 0; i < sample.size(); ++i) {
    if (sample.seen(i)) {
      far += std::abs(sample.value[i] - sample.guess[i]) > reach(sample.variance[i]) ? 1.0 : 0.0;
      expected += far_share_;
    }
  }
  const double ratio = (far + 1.0) / (expected + 1.0);
  return ratio < 0.25 || ratio > 2.0 ? ratio : 1.0;
}

void Errors::judge(Sample& sample) const {
  const double times = any() ? exposure(sample) : 0.0;
  const double sound_share = std::max(1.0 - times * rate_, 0.3);
  const float span = kBins * step_;
  for (Index i = 0; i < sample.size(); ++i) {
    const float value = sample.value[i];
    const float residual = value - sample.guess[i];
    const Impulse* const known = impulse(value);
    // A value this far out needs no others like it to be an error.
    if (!sample.seen(i) || std::abs(residual) > std::max(1.2F * span, reach(sample.variance[i]))) {
      sample.doubt[i] = 1.0F;
    } else if (known != nullptr && known->rate > 0.0 &&
               !(known->stray && is_solid(sample, i, *known))) {
      const float doubt = known->doubt[distance_class(residual, sample.variance[i], kDistances)];
      sample.doubt[i] = static_cast<float>(times * doubt / (times * doubt + 1.0 - doubt));
    } else if (known == nullptr && rate_ > 0.0) {
      const double error = times * rates_[bin(value)] / step_;
      const double sound = sound_share * sound_density(residual, sample.variance[i]);
      sample.doubt[i] = static_cast<float>(error / (error + sound));
    } else {
      sample.doubt[i] = 0.0F;
    }
  }
}

}  // namespace deeplrr::restore
