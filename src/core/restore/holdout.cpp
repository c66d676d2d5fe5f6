#include "core/restore/holdout.h"

namespace deeplrr::restore {

Holdout::Holdout(Samples& samples, const Index count) {
  // What is hidden is lost to learning, so it is a small share, and no more than a choice needs.
  constexpr double kMostShare = 0.05;
  constexpr double kMostHidden = 8000.0;
  const Index size = samples[0].size();
  const double share = std::min(kMostShare, kMostHidden / size / count);
  Draws draws(count, 1);
  for (Index s = 0; s < count; ++s) {
    for (Index i = 0; i < size; ++i) {
      if (draws.uniform() < share && samples[s].seen(i)) {
        hidden_.push_back({s, i, samples[s].value[i]});
        samples[s].hide(i);
      }
    }
  }
}

Values Holdout::residuals(const Samples& samples) const {
  Values found;
  for (const Hidden& one : hidden_) {
    if (one.sample < to_index(samples.size())) {
      found.push_back(one.value - samples[one.sample].prediction[one.at]);
    }
  }
  return found;
}

double Holdout::log_loss(const Samples& samples,
                         const std::function<double(Index, float)>& stretch) const {
  double sum = 0.0;
  for (const Hidden& one : hidden_) {
    const Sample& sample = samples[one.sample];
    // A hidden value may be an error, which is about as likely under every model.
    constexpr double kErrorDensity = 1e-3;
    const double density =
        valid_density(one.value - sample.prediction[one.at], sample.variance(one.at));
    sum += std::log(stretch(one.at, one.value) / (density + kErrorDensity));
  }
  return sum / std::max<double>(hidden_.size(), 1.0);
}

double Holdout::expected_residual(const Samples& samples) const {
  double sum = 0.0;
  double count = 1e-9;
  for (const Hidden& one : hidden_) {
    if (one.sample < to_index(samples.size())) {
      sum += samples[one.sample].variance(one.at);
      count += 1.0;
    }
  }
  return std::sqrt(sum / count + kLeastVariance);
}

double loss_ratio(const Values& residuals, const Values& others, const double expected) {
  const double level = square(kErrorResiduals * expected);
  double loss = 1e-9;
  double other_loss = 1e-9;
  for (std::size_t i = 0; i < std::min(residuals.size(), others.size()); ++i) {
    loss += 1.0 - level / (square(residuals[i]) + level);
    other_loss += 1.0 - level / (square(others[i]) + level);
  }
  return loss / other_loss;
}

}  // namespace deeplrr::restore
