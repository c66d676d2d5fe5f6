#include "core/restore/errors.h"

#include "core/restore/filter.h"

namespace deeplrr::restore {

namespace {

constexpr Index kMostValuesForErrors = 60000;
// Fewer far values than this are no evidence of a rate.
constexpr double kLeastCount = 4.0;
// Errors count if the far values with predictions of low variance have this share of all squared
// residuals.
constexpr double kLeastShareOfSquares = 0.1;
constexpr double kMostRate = 0.7;
constexpr std::size_t kMostImpulses = 4;
// A value is far from its prediction beyond the first of these, and beyond one of the other two.
constexpr float kFarDeviations = 4.0F;
constexpr double kFarMeanDeviations = 8.0;
constexpr float kFarShareOfRange = 0.35F;

template <typename Visit>
void for_values(const Samples& samples, const Visit& visit) {
  for_some_values(samples.data(), to_index(samples.size()), kMostValuesForErrors, visit);
}

Values some_values(const Samples& samples) {
  Values values;
  for_values(samples, [&](const Sample& one, const Index i) { values.push_back(one.value[i]); });
  return values;
}

// Values that are several times as common as the next ones on either side.
Values recurring_values(Values sorted) {
  constexpr double kLeastShare = 0.001;
  std::sort(sorted.begin(), sorted.end());
  std::vector<std::pair<double, float>> runs;
  for (auto first = sorted.begin(); first != sorted.end();) {
    const auto end = std::upper_bound(first, sorted.end(), *first);
    runs.emplace_back(end - first, *first);
    first = end;
  }
  std::vector<std::pair<double, float>> peaks;
  const double least = std::max(kLeastCount, kLeastShare * sorted.size());
  for (std::size_t i = 0; i < runs.size(); ++i) {
    const bool extreme = i == 0 || i + 1 == runs.size();
    if (runs[i].first >= least &&
        (extreme || runs[i].first > 3.0 * std::max(runs[i - 1].first, runs[i + 1].first))) {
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

std::vector<bool> tied_features(const Samples& samples) {
  const Values medians = median_sample(samples);
  std::vector<bool> tied(medians.size());
  for (Index i = 0; i < to_index(medians.size()); ++i) {
    Index ties = 0;
    Index seen = 0;
    for (const Sample& sample : samples) {
      ties += sample.value[i] == medians[i] ? 1 : 0;
      seen += sample.seen(i) ? 1 : 0;
    }
    tied[i] = 4 * ties > seen + 4;
  }
  return tied;
}

}  // namespace

// Counts over the half of the values whose predictions have the lower variance. Sharp detail lies
// far from its prediction too, but there the variance is high.
struct Errors::Tally {
  double far = 0.0;
  double scattered = 0.0;  // far, and no impulse
  double chances = 0.0;    // summed probabilities that an error would lie far
  double far_squares = 0.0;
  double all_squares = 0.0;
  double near = 0.0;  // more than half as far
};

Errors::Errors(const std::optional<Grid>& grid, const Samples& samples)
    : grid_(grid), tied_(grid ? std::vector<bool>() : tied_features(samples)) {
  constexpr double kTrimmed = 0.002;
  Values values = some_values(samples);
  low_ = quantile(values, kTrimmed);
  span_ = std::max(quantile(values, 1.0 - kTrimmed) - low_, 1e-3F);
}

Errors Errors::with_impulses(const Grid& grid, const Samples& samples) {
  Errors errors(grid, samples);
  for (const float value : recurring_values(some_values(samples))) {
    double hits = 0.0;
    double chances = 10.0;
    for_values(samples, [&](const Sample& sample, const Index i) {
      const double alone = errors.equal_neighbours(sample, i, value) == 0 ? 1.0 : 0.0;
      hits += sample.value[i] == value ? alone : 0.0;
      chances += alone;
    });
    errors.impulses_.push_back({value, hits / chances});
  }
  return errors;
}

void Errors::suspect(Sample& sample) const {
  // The neighbours' median is robust to impulses that are rarer than this.
  constexpr double kLeastIsolated = 0.1;
  for (Index i = 0; i < sample.size(); ++i) {
    const Impulse* const known = impulse(sample.value[i]);
    if (known != nullptr && known->isolated > kLeastIsolated &&
        equal_neighbours(sample, i, known->value) < 4 + 8 * known->isolated) {
      sample.error[i] = 1.0F;
    }
  }
}

inline float Errors::far_limit(const float variance) const {
  return std::max(least_limit_, kFarDeviations * std::sqrt(variance));
}

inline bool Errors::is_far(const Sample& sample, const Index i) const {
  const float distance = std::abs(sample.residual(i));
  return distance > least_limit_ && distance > far_limit(sample.variance(i)) && !is_tied(i);
}

// So far out that it is an error whatever the rate. The bar is higher for a table, whose columns
// have long tails.
inline bool Errors::is_extreme(const Sample& sample, const Index i) const {
  const float distance =
      std::abs(sample.value[i] - std::clamp(sample.prediction[i], low_, low_ + span_));
  const auto beyond = [&](const double deviations) {
    return square(sample.residual(i)) > square(deviations) * sample.variance(i);
  };
  if (grid_) {
    return distance > 1.2F * span_ && beyond(kFarDeviations);
  }
  return beyond(distance > span_ ? 20.0 : 50.0) && !is_tied(i);
}

inline const Errors::Impulse* Errors::impulse(const float value) const {
  const auto found = std::find_if(impulses_.begin(), impulses_.end(),
                                  [&](const Impulse& one) { return one.value == value; });
  return found == impulses_.end() ? nullptr : &*found;
}

bool Errors::is_impulse(const float value) const {
  const Impulse* const found = impulse(value);
  return found != nullptr && found->rate > 0.05 * rate_;
}

inline Index Errors::equal_neighbours(const Sample& sample, const Index i,
                                      const float value) const {
  Index alike = 0;
  grid_->for_neighbours(i, [&](const Index j) { alike += sample.value[j] == value ? 1 : 0; });
  return alike;
}

// The index into an impulse's `frequency`.
inline Index Errors::frequency_bin(const Sample& sample, const Index i, const float value) const {
  const Index alike = equal_neighbours(sample, i, value);
  const float steps = 1.5F * std::abs(value - sample.prediction[i]) / std::sqrt(sample.variance(i));
  return static_cast<Index>(std::min<float>(steps, kDistances - 1)) * kNeighbourCounts + alike;
}

inline void Errors::count(const Sample& sample, const Index i, Tally& tally) const {
  const float limit = far_limit(sample.variance(i));
  const double squared = square(sample.residual(i));
  tally.all_squares += squared;
  if (sample.variance(i) > median_variance_ || is_tied(i)) {
    return;
  }
  const float from = std::clamp(sample.prediction[i] - limit, low_, low_ + span_);
  const float to = std::clamp(sample.prediction[i] + limit, low_, low_ + span_);
  tally.chances += std::max(1.0F - (to - from) / span_, 0.1F);
  if (squared > square(limit)) {
    tally.far += 1.0;
    tally.far_squares += squared;
    tally.scattered += impulse(sample.value[i]) == nullptr ? 1.0 : 0.0;
  } else if (squared > square(limit / 2.0)) {
    tally.near += 1.0;
  }
}

void Errors::estimate_impulse(const Samples& samples, const Values& exposures,
                              Impulse& impulse) const {
  std::array<double, kDistances * kNeighbourCounts> hits{};
  std::array<double, kDistances * kNeighbourCounts> chances{};
  double far_hits = 0.0;
  double far_chances = 0.0;
  for_values(samples, [&](const Sample& sample, const Index i) {
    const double hit = sample.value[i] == impulse.value ? 1.0 : 0.0;
    const Index at = frequency_bin(sample, i, impulse.value);
    hits[at] += hit;
    const double chance = exposures[&sample - samples.data()];
    chances[at] += chance;
    if (std::abs(impulse.value - sample.prediction[i]) > far_limit(sample.variance(i))) {
      far_hits += hit;
      far_chances += chance;
    }
  });
  impulse.rate = far_hits >= kLeastCount ? far_hits / far_chances : 0.0;
  // What occurs more often than errors would is valid, as black is in a shadow.
  for (std::size_t at = 0; at < hits.size(); ++at) {
    const double expected = impulse.rate * chances[at];
    const bool valid = hits[at] > 1.1 * expected + 4.0 * std::sqrt(expected);
    impulse.frequency[at] = valid ? hits[at] / chances[at] : impulse.rate;
  }
}

void Errors::estimate(const Context& context, Samples& samples) {
  Values variances;
  double spread = 0.0;
  for_values(samples, [&](const Sample& sample, const Index i) {
    variances.push_back(sample.variance(i));
    spread += std::sqrt(sample.variance(i));
  });
  const double seen = std::max<double>(variances.size(), 1.0);
  median_variance_ = quantile(variances, 0.5);
  least_limit_ = std::min<float>(kFarMeanDeviations * spread / seen, kFarShareOfRange * span_);
  Tally tally;
  double far = 0.0;
  std::vector<double> far_by_feature(samples[0].size());
  double pairs = 0.0;  // of far values in one feature
  for_values(samples, [&](const Sample& sample, const Index i) {
    count(sample, i, tally);
    if (is_far(sample, i)) {
      far += 1.0;
      pairs += 2.0 * far_by_feature[i]++;
    }
  });
  far_share_ = far / seen;
  rate_ = std::min(tally.scattered / std::max(tally.chances, 1.0), kMostRate);
  real_ = tally.far >= kLeastCount && tally.far_squares > kLeastShareOfSquares * tally.all_squares;
  if (!grid_) {
    // A table's columns may have long tails, which differ from errors in two ways. In a tail, near
    // values are commoner than far ones. And tails belong to a few columns, while errors fall on
    // all alike.
    const double open = std::count(tied_.begin(), tied_.end(), false);
    real_ = real_ && tally.far > 1.5 * tally.near && pairs * open < 1.3 * far * far + 3.0 * open;
  }
  Values exposures(impulses_.empty() ? 0 : samples.size());
  context.parallel(exposures.size(),
                   [&](const std::size_t s) { exposures[s] = exposure(samples[s]); });
  context.parallel(impulses_.size(), [&](const std::size_t i) {
    estimate_impulse(samples, exposures, impulses_[i]);
  });
  for_samples(context, samples, [&](Sample& sample) { judge(sample); });
}

// How many times the common rate of errors a sample has, as far as chance cannot explain it.
double Errors::exposure(const Sample& sample) const {
  double far = 1.0;
  double expected = 1.0;
  for_some_values(&sample, 1, kMostValuesForErrors, [&](const Sample& one, const Index i) {
    far += is_far(one, i) ? 1.0 : 0.0;
    expected += far_share_;
  });
  return far < 0.25 * expected || far > 2.0 * expected ? far / expected : 1.0;
}

void Errors::judge(Sample& sample) const {
  const double times = exposure(sample);
  Tally own;
  if (confirming_ && !real_) {
    for_some_values(&sample, 1, kMostValuesForErrors,
                    [&](const Sample& one, const Index i) { count(one, i, own); });
  }
  // One image or series may be the only one with errors.
  const bool many = grid_ && own.far >= 4.0 * kLeastCount && own.far > 0.03 * own.chances;
  const bool counted = !confirming_ || real_ || many;
  const double rate = std::min(times * rate_, kMostRate);
  for (Index i = 0; i < sample.size(); ++i) {
    const Impulse* const known = impulse(sample.value[i]);
    if (!sample.seen(i) || is_extreme(sample, i)) {
      sample.error[i] = 1.0F;
    } else if (!counted || is_tied(i) || (known == nullptr && rate == 0.0)) {
      sample.error[i] = 0.0F;
    } else if (known != nullptr) {
      const double share =
          known->rate / (known->frequency[frequency_bin(sample, i, known->value)] + 1e-12);
      sample.error[i] = std::min(1.0, times * share / (times * share + 1.0 - share));
    } else {
      const double valid = (1.0 - rate) * valid_density(sample.residual(i), sample.variance(i));
      sample.error[i] = rate / (rate + span_ * valid);
    }
  }
}

}  // namespace deeplrr::restore
