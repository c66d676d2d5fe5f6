#include "core/restore/factors.h"

#include "core/linalg/noise_edge.h"
#include "core/linalg/svd.h"
#include "core/restore/filter.h"

namespace deeplrr::restore {

namespace {

// With this many features for each factor, a value has little leverage on its own prediction.
constexpr Index kFeaturesPerFactor = 24;
// A variance is estimated as if this many typical values had been seen too.
constexpr double kPooled = 10.0;
// Of a standard normal variable.
constexpr double kMedianSquare = 0.455;

}  // namespace

Factors::Factors(const Context& context, const std::optional<Grid>& grid, Samples& samples,
                 const Holdout& holdout, const FactorOptions& options)
    : errors_(grid, samples),
      even_(grid && grid->is_image()),
      mean_(arma::conv_to<arma::vec>::from(median_sample(samples))),
      noise_(mean_.n_elem, arma::fill::ones),
      scales_(noise_),
      loadings_(0, mean_.n_elem) {
  const Index most =
      std::min({options.most_rank, to_index(samples.size()) - 2, samples[0].size() - 1});
  mean_.replace(arma::datum::nan, 0.0);
  if (options.still) {
    Values squares;
    for_some_values(samples.data(), to_index(samples.size()), 50000,
                    [&](const Sample& sample, const Index i) {
                      squares.push_back(square(sample.value[i] - mean_[i]));
                    });
    noise_.fill(quantile(squares, 0.5) / kMedianSquare + kLeastVariance);
    for_samples(context, samples, [&](Sample& sample) { predict(context, sample); });
    errors_.estimate(context, samples);
  }
  measure(context, samples);
  measure(context, samples);
  variances_ = noise_;
  Factors weighted = *this;
  grow(context, samples, holdout, most);
  if (!grid && !errors_.confirm()) {
    mend_all(context, samples);
    grow(context, samples, holdout, most);
  }
  // Principal components so far. A factor analysis weighs each feature by how well it is predicted.
  if (!even_) {
    const Values residuals = holdout.residuals(samples);
    const double expected = holdout.expected_residual(samples);
    weighted.scales_.zeros();
    for (const Sample& sample : samples) {
      for (Index i = 0; i < sample.size(); ++i) {
        weighted.scales_[i] += sample.variance(i) / multiple(sample) / samples.size();
      }
    }
    weighted.scales_ = arma::sqrt(weighted.scales_);
    weighted.errors_ = errors_;
    weighted.mend_all(context, samples);
    weighted.grow(context, samples, holdout, most);
    // Where the two predict alike, the factor analysis is kept, since it models each feature's
    // noise.
    if (loss_ratio(holdout.residuals(samples), residuals, expected) < 1.01) {
      *this = std::move(weighted);
    } else {
      mend_all(context, samples);
    }
  }
}

void Factors::mend_all(const Context& context, Samples& samples) const {
  for_samples(context, samples, [&](Sample& sample) { mend(context, sample); });
}

// The rank grows only when the fit has settled, so that no factor takes in errors or filled gaps.
void Factors::grow(const Context& context, Samples& samples, const Holdout& holdout,
                   const Index most) {
  constexpr int kMostRounds = 40;
  constexpr int kPatience = 3;
  constexpr double kFastGain = 0.9;
  constexpr double kLeastGain = 0.998;
  Factors best = *this;
  Values least = holdout.residuals(samples);
  arma::mat basis(samples.size(), 0);
  Index wanted = std::max<Index>(1, rank());
  for (int round = 0, idle = 0; round < kMostRounds && idle < kPatience && most > 0; ++round) {
    context.report("restoring: whole samples, rank " + std::to_string(wanted));
    refit(context, samples, wanted, basis);
    measure(context, samples);
    Values residuals = holdout.residuals(samples);
    const double ratio = loss_ratio(residuals, least, holdout.expected_residual(samples));
    ++idle;
    if (ratio < kLeastGain) {
      idle = 0;
      best = *this;
      least = std::move(residuals);
    }
    if (ratio > kFastGain) {
      wanted = std::min(most, std::max(wanted + 1, wanted * 3 / 2));
    }
  }
  *this = std::move(best);
  mend_all(context, samples);
}

// The sample's noise over that of a typical one.
double Factors::multiple(const Sample& sample) const {
  return sample.noise[0] > 0.0F ? sample.noise[0] / noise_[0] : 1.0;
}

// One step of subspace iteration from `basis`. The largest singular value that is left out
// estimates that of the noise, and the others are shrunk by it.
void Factors::refit(const Context& context, const Samples& samples, const Index rank,
                    arma::mat& basis) {
  const uword size = mean_.n_elem;
  const uword count = samples.size();
  arma::mat data(size, count);
  arma::vec weights(count);
  arma::vec unseen(count, arma::fill::zeros);  // the variance that filled values lack
  context.parallel(count, [&](const uword s) {
    const Sample& sample = samples[s];
    weights[s] = 1.0 / multiple(sample);
    for (Index i = 0; i < sample.size(); ++i) {
      data.at(i, s) = sample.mended(i);
      unseen[s] += sample.error[i] * sample.variance(i) / square(scales_[i]) / size;
    }
  });
  mean_ = product(context, data, weights) / arma::accu(weights);
  context.parallel(count, [&](const uword s) {
    data.col(s) = (data.col(s) - mean_) / scales_ * std::sqrt(weights[s]);
  });
  const uword wanted = std::min<uword>({static_cast<uword>(rank) * 3 / 2 + 4, size, count});
  const uword old = std::min(basis.n_cols, wanted);
  Draws draws(count, rank);
  basis.resize(count, wanted);
  std::generate(basis.begin() + old * count, basis.end(), [&] { return draws.standard(); });
  arma::mat range = thin_svd(context, product(context, data, basis), kQuick).u;
  Basis small = thin_svd(context, product(context, transposed(range), data), kQuick);
  if (old == 0) {
    range = thin_svd(context, product(context, data, small.v), kQuick).u;
    small = thin_svd(context, product(context, transposed(range), data), kQuick);
  }
  basis = small.v;
  const double edge = to_index(small.rank()) > rank ? small.s[rank] : 0.0;
  small.keep_above(edge);
  // Armadillo's views of an empty matrix are undefined behaviour.
  if (small.rank() == 0) {
    loadings_.set_size(0, size);
    return;
  }
  const double noise = square(edge) + arma::dot(unseen, weights) +
                       kLeastVariance * count / square(arma::median(scales_));
  const arma::vec strengths = arma::sqrt((arma::square(small.s) - square(edge)) / noise);
  loadings_ = scale_cols(product(context, range, small.u), strengths).t();
  gram(context, system_, loadings_);
  const double taken = 1.0 + arma::accu(1.0 - 1.0 / (1.0 + arma::square(strengths)));
  optimism_ = 1.0 / square(1.0 - std::min(taken / count, 0.9));
}

// Renews the predictions from the trusted values. Returns the low-rank part.
Values Factors::predict(const Context& context, Sample& sample) const {
  const uword size = mean_.n_elem;
  arma::vec centred(size, arma::fill::zeros);
  std::vector<uword> absent;
  for (uword i = 0; i < size; ++i) {
    if (sample.trusted(to_index(i))) {
      centred[i] = (sample.value[i] - mean_[i]) / scales_[i];
    } else {
      absent.push_back(i);
    }
  }
  arma::vec low = mean_;
  arma::rowvec leverage(size, arma::fill::zeros);
  if (rank() > 0) {
    const arma::mat unused = loadings_.cols(arma::uvec(absent));
    arma::mat system = system_;
    multiply_add<double>(context, system, unused, transposed(unused), -1.0);
    // Rounding must not undo the prior where nearly everything is absent.
    system.diag() += 1.0 + 1e-12 * system_.diag().max();
    arma::mat solved = product(context, loadings_, centred);
    const bool narrow = sample.size() < kFeaturesPerFactor * rank();
    if (narrow) {
      solved.insert_cols(1, loadings_);
    }
    solve_in_place(context, system, solved);
    low += scales_ % product(context, transposed(loadings_), arma::mat(solved.col(0)));
    if (narrow) {
      leverage = arma::sum(solved.tail_cols(size) % loadings_, 0);
    }
  }
  const double times = multiple(sample);
  for (Index i = 0; i < sample.size(); ++i) {
    const bool used = sample.trusted(i);
    const double widening = used ? 1.0 / std::max(1.0 - leverage[i], 1e-9) : 1.0 + leverage[i];
    sample.prediction[i] = used ? sample.value[i] - (sample.value[i] - low[i]) * widening : low[i];
    sample.noise[i] = times * noise_[i];
    sample.uncertainty[i] = sample.noise[i] * (widening - 1.0);
  }
  return {low.begin(), low.end()};
}

// The squared residual over its expected size, to which an error that is not yet found can add
// only so much.
inline double Factors::capped(const Sample& sample, const Index i) const {
  constexpr double kCap = 12.0;
  const double ratio = optimism_ * square(sample.residual(i)) / sample.variance(i);
  return errors_.is_tied(i) ? ratio : std::min(ratio, kCap);
}

// Renews the sample's multiple of the noise from its residuals.
void Factors::rescale(Sample& sample) const {
  const double before = multiple(sample);
  double sum = kPooled / before;
  double count = kPooled;
  Values ratios;
  for (Index i = 0; i < sample.size(); ++i) {
    if (sample.seen(i)) {
      sum += (1.0 - sample.error[i]) * capped(sample, i);
      count += 1.0 - sample.error[i];
    }
  }
  constexpr Index kEnoughForMedian = 100;
  for_some_values(&sample, 1, kEnoughForMedian, [&](const Sample& one, const Index i) {
    if (!errors_.is_tied(i)) {
      ratios.push_back(square(one.residual(i)) / one.variance(i));
    }
  });
  // A sample that fits badly all over is unusual, and not damaged.
  const float change = std::max<float>(sum / count, quantile(ratios, 0.5));
  for (Index i = 0; i < sample.size(); ++i) {
    sample.noise[i] *= change;
    sample.uncertainty[i] *= change;
  }
}

// Renews the predictions, the noise of samples and features, and the errors.
void Factors::measure(const Context& context, Samples& samples) {
  arma::vec multiples(samples.size());
  context.parallel(samples.size(), [&](const uword s) {
    predict(context, samples[s]);
    rescale(samples[s]);
    multiples[s] = multiple(samples[s]);
  });
  arma::vec sums(noise_.n_elem, arma::fill::zeros);
  arma::vec counts(noise_.n_elem, arma::fill::zeros);
  for (const Sample& sample : samples) {
    for (Index i = 0; i < sample.size(); ++i) {
      if (sample.seen(i)) {
        sums[i] += (1.0 - sample.error[i]) * capped(sample, i) * noise_[i];
        counts[i] += 1.0 - sample.error[i];
      }
    }
  }
  const double common = arma::median((sums + 1e-9) / (counts + 1e-9)) + 1e-12;
  const double typical = arma::median(multiples);
  for (uword i = 0; i < noise_.n_elem; ++i) {
    const double own = std::max(sums[i] / (counts[i] + 1e-9) / common, 1e-3);
    const double belief = even_ ? 0.0 : counts[i] / (counts[i] + kPooled);
    noise_[i] = typical * common * std::pow(own, belief) + kLeastVariance;
  }
  context.parallel(samples.size(), [&](const uword s) {
    Sample& sample = samples[s];
    for (Index i = 0; i < sample.size(); ++i) {
      const double noise = multiples[s] / typical * noise_[i];
      sample.uncertainty[i] *= noise / sample.noise[i];
      sample.noise[i] = noise;
    }
  });
  errors_.estimate(context, samples);
}

Values Factors::mend(const Context& context, Sample& sample) const {
  // A gross error would spoil the first predictions, so the features' own ranges come first.
  constexpr double kFarSquare = 16.0;
  // In an image a few pixels always flip between valid and error, so the rounds would never settle.
  const int rounds = even_ ? 3 : 12;
  for (Index i = 0; i < sample.size(); ++i) {
    const bool far = square(sample.value[i] - mean_[i]) > kFarSquare * variances_[i];
    sample.error[i] = !sample.seen(i) || (far && !errors_.is_tied(i)) ? 1.0F : 0.0F;
  }
  sample.noise[0] = 0.0F;
  for (int round = 0; round < rounds; ++round) {
    predict(context, sample);
    const Values before = sample.error;
    const double noise = multiple(sample);
    rescale(sample);
    errors_.judge(sample);
    const auto agree = [](const float a, const float b) { return (a < 0.5F) == (b < 0.5F); };
    if (std::abs(std::log(multiple(sample) / noise)) < 0.3 &&
        std::equal(before.begin(), before.end(), sample.error.begin(), agree)) {
      break;
    }
  }
  return predict(context, sample);
}

double Factors::explained(const Samples& samples) const {
  double left = 0.0;
  double whole = 1e-9;
  for (const Sample& sample : samples) {
    for (Index i = 0; i < sample.size(); ++i) {
      left += sample.trusted(i) ? square(sample.residual(i)) : 0.0;
      whole += sample.trusted(i) ? square(sample.value[i] - mean_[i]) : 0.0;
    }
  }
  return 1.0 - optimism_ * left / whole;
}

// In units of the noise, a few directions must stand clear of the edge of the noise's spectrum, and
// the rest must have the first two moments of that spectrum. Where the directions fade slowly, what
// a feature does not share with the others is content.
bool Factors::leaves_noise(const Context& context, const Samples& samples) const {
  constexpr uword kMostSide = 400;
  constexpr double kLeastValues = 400.0;
  constexpr double kMargin = 1.3;
  constexpr double kTolerance = 1.08;
  constexpr double kSidePerFactor = 6.0;
  const arma::uvec features = spaced(mean_.n_elem, std::min(mean_.n_elem, kMostSide));
  arma::mat data(features.n_elem, std::min<uword>(samples.size(), kMostSide));
  for (uword s = 0; s < data.n_cols; ++s) {
    Draws draws(s, 0);
    for (uword j = 0; j < data.n_rows; ++j) {
      const Index i = to_index(features[j]);
      const double drawn = samples[s].trusted(i) ? 0.0 : draws.standard();
      data.at(j, s) = (samples[s].mended(i) - mean_[i]) / std::sqrt(samples[s].noise[i]) + drawn;
    }
  }
  const arma::vec squares = arma::square(thin_svd(context, data, kQuick).s);
  for (uword kept = 0;
       kSidePerFactor * kept <= std::min(data.n_rows, data.n_cols) && kept < squares.n_elem;
       ++kept) {
    const arma::vec rest = squares.tail(squares.n_elem - kept);
    const double rows = data.n_rows - kept;
    const double cols = data.n_cols - kept;
    const double total = arma::accu(rest);
    if (rest[0] < kMargin * noise_edge(total, rows, cols)) {
      return rows * cols > kLeastValues && samples[0].noise[0] > 10.0 * kLeastVariance &&
             arma::dot(rest, rest) < kTolerance * total * total * (1.0 / rows + 1.0 / cols);
    }
  }
  return false;
}

}  // namespace deeplrr::restore
