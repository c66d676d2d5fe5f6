#include "core/restore/factors.h"

#include "core/linalg/svd.h"

namespace deeplrr::restore {

namespace {

// Limits on a value's distance from its guess: if errors are known to occur, and if not.
constexpr double kErrorLimit = 3.5;
constexpr double kLoneLimit = 50.0;
// With this many features for each factor, no value has much say in its own guess.
constexpr uword kFeaturesPerFactor = 24;
constexpr double kLeastLeftover = 1e-8;
// Differences below a two-hundredth of the spread are no errors, however exact the rest is.
constexpr double kResolution = 2.5e-5;
// Nor below a fiftieth where one variance must serve the features that are fitted worst.
constexpr double kEvenResolution = 4e-4;
constexpr double kWhiteTolerance = 1.08;

bool is_trusted(const Sample& sample, const Index i) { return sample.doubt[i] < 0.5F; }

// The spread that the bulk of these absolute values suggests.
double robust_variance(Values& sizes) {
  const double median = quantile(sizes, 0.5) / kMedianDeviation;
  const double upper = quantile(sizes, 0.7) / 1.036;
  return std::pow(std::max(median, upper), 2);
}

// Whether the spectrum is that of independent noise, by its first two moments.
bool is_white(const Context& context, const arma::mat& residuals, const double rank) {
  const arma::mat some =
      residuals.submat(spaced(residuals.n_rows, std::min<uword>(residuals.n_rows, 1000)),
                       spaced(residuals.n_cols, std::min<uword>(residuals.n_cols, 1000)));
  const double rows = some.n_rows * (1.0 - rank / residuals.n_rows);
  const double cols = some.n_cols * (1.0 - (rank + 1.0) / residuals.n_cols);
  if (std::min(rows, cols) < std::max(6.0, rank) || rows * cols < 1000.0) {
    return false;
  }
  arma::mat scatter;
  gram(context, scatter, {some, some.n_rows > some.n_cols});
  const double total = arma::trace(scatter);
  const double peakedness = arma::dot(scatter, scatter) / (total * total);
  return peakedness < kWhiteTolerance * (1.0 / rows + 1.0 / cols);
}

// A direction that lies mostly where values were filled in would only confirm itself. Returns the
// sum of squares that such directions had.
double drop_unseen(const Context& context, const std::vector<Sample>& samples, Basis& basis) {
  const arma::mat squares = arma::square(basis.u).t();
  arma::mat unseen(basis.rank(), samples.size(), arma::fill::zeros);
  arma::vec gaps(samples.size(), arma::fill::zeros);
  context.parallel(samples.size(), [&](const uword s) {
    for (Index i = 0; i < samples[s].size(); ++i) {
      if (!is_trusted(samples[s], i)) {
        unseen.col(s) += squares.col(i);
        gaps[s] += 1.0 / squares.n_cols;
      }
    }
  });
  const arma::vec seen = 1.0 - arma::sum(unseen % arma::square(basis.v).t(), 1);
  const arma::uvec kept = arma::find(seen > 0.6 * (1.0 - arma::mean(gaps)));
  const double before = arma::dot(basis.s, basis.s);
  basis = {basis.u.cols(kept), basis.s(kept), basis.v.cols(kept)};
  return before - arma::dot(basis.s, basis.s);
}

// Least trimmed squares: `design`, with a column per value, is fitted to the half of the values
// that it fits best. Errors lie mostly on one side, so it starts from each. Returns coefficients.
arma::mat fit_best_half(const Context& context, const arma::mat& design, const arma::vec& values) {
  constexpr int kSteps = 3;
  constexpr double kRidge = 1e-6;
  arma::mat best;
  double least = arma::datum::inf;
  for (const double start : {values.min(), values.max()}) {
    arma::vec sizes = arma::abs(values - start);
    double median = arma::median(sizes);
    for (int step = 0; step < kSteps; ++step) {
      const arma::uvec half = arma::find(sizes <= median);
      const arma::mat some = design.cols(half);
      arma::mat system;
      gram(context, system, some);
      system.diag() += kRidge;
      arma::mat coefficients = product(context, some, arma::mat(values(half)));
      solve_in_place(context, system, coefficients);
      sizes = arma::abs(values - product(context, transposed(design), coefficients));
      median = arma::median(sizes);
      if (median < least) {
        least = median;
        best = coefficients;
      }
    }
  }
  return best;
}

// A feature that has taken in frequent errors doubts its sound values too, and its guesses then
// confirm themselves. So its row of `data` is guessed afresh from the samples' `scores`.
void restart_doubted(const Context& context, const std::vector<Sample>& samples,
                     const arma::mat& scores, arma::mat& data) {
  const arma::mat design = arma::join_rows(arma::ones(scores.n_rows), scores).t();
  const auto restart_some = [&](const uword first, const uword end) {
    std::vector<uword> seen;
    std::vector<double> values;
    for (Index i = to_index(first); i < to_index(end); ++i) {
      seen.clear();
      values.clear();
      std::size_t doubted = 0;
      for (uword s = 0; s < samples.size(); ++s) {
        if (samples[s].seen(i)) {
          seen.push_back(s);
          values.push_back(samples[s].value[i]);
          doubted += is_trusted(samples[s], i) ? 0 : 1;
        }
      }
      if (4 * doubted > seen.size()) {
        const arma::mat fit = fit_best_half(context, design.cols(arma::uvec(seen)), values);
        data.row(i) = product(context, transposed(fit), design);
      }
    }
  };
  context.parallel_blocks(data.n_rows, pass_width(samples.size()), restart_some);
}

}  // namespace

Factors::Factors(const Context& context, std::vector<Sample>& samples, const FactorOptions& options)
    : basis_(samples.size(), 0),
      limit_(kErrorLimit),
      last_round_(options.wary ? options.rounds - 1 : -1),
      even_(options.even) {
  const Index count = to_index(samples.size());
  const Index most = std::min({options.most_rank, count / 3, samples[0].size() - 1});
  start(samples, options.wary);
  weigh(context);
  sweep(context, samples);
  // The rank grows slowly, so that errors are found before a factor can take them in.
  Index allowed = 0;
  for (Index round = 0; round < options.rounds; ++round) {
    context.report("restoring: whole samples, round " + std::to_string(round + 1));
    allowed = std::min(most, std::max(allowed + 1, allowed * 3 / 2));
    refit(context, samples, allowed, round);
    if (options.wary && round == options.rounds * 2 / 3 && !has_errors(samples)) {
      limit_ = kLoneLimit;
    }
    sweep(context, samples);
  }
  for (const Sample& sample : samples) {
    for (Index i = 0; i < sample.size(); ++i) {
      widest_ = std::max(widest_, is_trusted(sample, i) ? squared_distance(sample, i) : 0.0);
    }
  }
}

void Factors::start(const std::vector<Sample>& samples, const bool wary) {
  const Index size = samples[0].size();
  mean_.set_size(size);
  leftover_.set_size(size);
  loadings_.set_size(0, size);
  spread_.ones(size);
  tied_.assign(size, false);
  Values values;
  for (Index i = 0; i < size; ++i) {
    values.clear();
    for (const Sample& sample : samples) {
      if (sample.seen(i)) {
        values.push_back(sample.value[i]);
      }
    }
    mean_[i] = quantile(values, 0.5);
    const auto ties = std::count(values.begin(), values.end(), static_cast<float>(mean_[i]));
    tied_[i] = wary && 4 * ties > to_index(values.size()) + 4;
    leftover_[i] = 1.0;
  }
}

void Factors::weigh(const Context& context) {
  weighted_ = loadings_;
  if (!weighted_.is_empty()) {
    weighted_.each_row() /= arma::sqrt(leftover_).t();
  }
  gram(context, system_, weighted_);
  system_.diag() += 1.0;
}

void Factors::refit(const Context& context, const std::vector<Sample>& samples, const Index rank,
                    const Index round) {
  const uword size = mean_.n_elem;
  const uword count = samples.size();
  arma::mat data(size, count);
  context.parallel(count, [&](const uword s) {
    const Sample& sample = samples[s];
    Jitter jitter(s, round);
    for (uword i = 0; i < size; ++i) {
      const double spread = std::min(1.0, spread_[i]) * sample.variance[i];
      data.at(i, s) = is_trusted(sample, to_index(i))
                          ? sample.value[i]
                          : sample.guess[i] + std::sqrt(spread) * jitter();
    }
  });
  if (even_) {
    restart_doubted(context, samples, basis_.head_cols(loadings_.n_rows), data);
  }
  mean_ = arma::mean(data, 1);
  data.each_col() -= mean_;
  // One step of subspace iteration, from the last round's directions and some new ones.
  const uword wanted = std::min<uword>({static_cast<uword>(rank) + 4, size, count});
  Jitter jitter(count, round);
  const uword old = std::min(basis_.n_cols, wanted);
  basis_.resize(count, wanted);
  std::generate(basis_.begin() + old * count, basis_.end(), [&] { return jitter(); });
  const arma::mat range = thin_svd(context, product(context, data, basis_), kQuick).u;
  Basis small = thin_svd(context, product(context, transposed(range), data), kQuick);
  basis_ = small.v;
  small.u = product(context, range, small.u);
  const double total = arma::dot(data, data) - drop_unseen(context, samples, small);
  // A direction counts if it is stronger than any that the rest would give as noise.
  const double edge = std::pow(std::sqrt(size) + std::sqrt(count), 2);
  const auto rest = [&](const uword kept) {
    const double left = total - (kept > 0 ? arma::accu(arma::square(small.s.head(kept))) : 0.0);
    return std::max(left / (std::max(1.0, count - 1.0 - kept) * (size - kept)), kLeastLeftover);
  };
  uword kept = std::min<uword>(rank, small.rank());
  while (kept > 0 && std::pow(small.s[kept - 1], 2) < edge * rest(kept)) {
    --kept;
  }
  const double noise = rest(kept);
  loadings_.set_size(0, size);
  arma::vec taken(size, arma::fill::zeros);
  // Armadillo's views of an empty matrix are undefined behaviour.
  if (kept > 0) {
    const arma::mat directions = small.u.head_cols(kept);
    const arma::vec strengths = arma::square(small.s.head(kept)) - noise * std::max(size, count);
    loadings_ = scale_cols(directions, arma::sqrt(strengths / count)).t();
    const arma::mat scores = scale_cols(small.v.head_cols(kept), small.s.head(kept));
    multiply_add<double>(context, data, directions, transposed(scores), -1.0);
    taken = arma::sum(arma::square(directions), 1);
  }
  // What the factors leave of a feature, and the noise that they took with them.
  const arma::vec own =
      arma::sum(arma::square(data), 1) / std::max(1.0, count - 1.0 - kept) + noise * taken;
  constexpr double kPooled = 10.0;  // samples' worth of the common variance
  leftover_ = (count * own + kPooled * noise) / (count + kPooled) + kLeastLeftover;
  if (even_) {
    leftover_.fill(noise);
  }
  if (round == last_round_) {
    noisy_ = kept > 0 && noise > kLeastVariance && is_white(context, data, kept);
  }
  weigh(context);
}

Values Factors::guess(const Context& context, Sample& sample) const {
  const uword size = mean_.n_elem;
  arma::vec centred(size, arma::fill::zeros);
  std::vector<uword> doubted;
  for (uword i = 0; i < size; ++i) {
    if (is_trusted(sample, to_index(i))) {
      centred[i] = (sample.value[i] - mean_[i]) / std::sqrt(leftover_[i]);
    } else {
      doubted.push_back(i);
    }
  }
  arma::vec low = mean_;
  arma::rowvec leverage(size, arma::fill::zeros);
  if (rank() > 0) {
    const arma::mat absent = weighted_.cols(arma::uvec(doubted));
    arma::mat system = system_;
    multiply_add<double>(context, system, absent, transposed(absent), -1.0);
    // Rounding must not undo the prior where nearly everything is absent.
    system.diag() += 1e-12 * system_.diag().max();
    arma::mat solved = product(context, weighted_, centred);
    const bool narrow = size < kFeaturesPerFactor * loadings_.n_rows;
    if (narrow) {
      solved.insert_cols(1, weighted_);
    }
    solve_in_place(context, system, solved);
    low += product(context, transposed(loadings_), arma::mat(solved.col(0)));
    if (narrow) {
      leverage = arma::sum(solved.tail_cols(size) % weighted_, 0);
    }
  }
  for (uword i = 0; i < size; ++i) {
    const bool trusted = is_trusted(sample, to_index(i));
    const double widening = trusted ? 1.0 / std::max(1.0 - leverage[i], 1e-9) : 1.0 + leverage[i];
    const double value = sample.value[i];
    sample.guess[i] = static_cast<float>(trusted ? value - (value - low[i]) * widening : low[i]);
    sample.variance[i] = static_cast<float>(leftover_[i] * widening);
  }
  return {low.begin(), low.end()};
}

void Factors::measure(const Context& context, const std::vector<Sample>& samples) {
  // Enough for a median. Their number is odd, so that they do not all lie in one row of an image.
  constexpr uword kFeaturesForCommon = 1001;
  const uword size = mean_.n_elem;
  const arma::uvec features = spaced(size, even_ ? std::min(size, kFeaturesForCommon) : size);
  const auto measure_some = [&](const uword first, const uword end) {
    Values sizes;
    for (uword at = first; at < end; ++at) {
      const Index i = to_index(features[at]);
      sizes.clear();
      for (const Sample& sample : samples) {
        if (sample.seen(i)) {
          sizes.push_back(std::abs(sample.value[i] - sample.guess[i]) /
                          std::sqrt(sample.variance[i]));
        }
      }
      spread_[i] = robust_variance(sizes);
    }
  };
  context.parallel_blocks(features.n_elem, pass_width(samples.size()), measure_some);
  const double common = std::max(arma::median(arma::vec(spread_(features))), kLeastLeftover);
  if (even_) {
    spread_.fill(std::max(common, kEvenResolution / leftover_[0]));
    return;
  }
  constexpr double kPooled = 20.0;
  const double count = static_cast<double>(samples.size());
  spread_ = (count * spread_ + kPooled * common) / (count + kPooled);
}

// Errors lie at any distance from their guesses. In a long tail the nearer values are commoner.
// And errors fall on all features alike, where long tails belong to some.
bool Factors::has_errors(const std::vector<Sample>& samples) const {
  double near = 0.0;
  arma::vec fars(mean_.n_elem, arma::fill::zeros);
  for (const Sample& sample : samples) {
    const double own = own_spread(sample);
    for (Index i = 0; i < sample.size(); ++i) {
      const double distance = squared_distance(sample, i) / own;
      near += distance > 16.0 && distance <= 36.0 ? 1.0 : 0.0;
      fars[i] += distance > 36.0 ? 1.0 : 0.0;
    }
  }
  const double far = arma::accu(fars);
  const double open = std::max<double>(std::count(tied_.begin(), tied_.end(), false), 1.0);
  const double unevenness = (arma::dot(fars, fars) - far) * open / std::max(far * far, 1.0) - 1.0;
  return far > 1.5 * near + 3.0 * std::sqrt(near + 1.0) && unevenness < 0.3;
}

// 0 for a value that is missing, or in a feature whose values are often tied.
double Factors::squared_distance(const Sample& sample, const Index i) const {
  const double residual = sample.value[i] - sample.guess[i];
  return sample.seen(i) && !tied_[i]
             ? residual * residual / (spread_[i] * sample.variance[i] + kResolution)
             : 0.0;
}

// A sample that fits badly all over is unusual, and not damaged.
double Factors::own_spread(const Sample& sample) const {
  Values distances;
  const Index step = sample.size() / 512 * 2 + 1;
  for (Index i = 0; i < sample.size(); i += step) {
    if (sample.seen(i) && !tied_[i]) {
      distances.push_back(static_cast<float>(squared_distance(sample, i)));
    }
  }
  return std::max(1.0F, quantile(distances, 0.5) / (kMedianDeviation * kMedianDeviation));
}

void Factors::judge(Sample& sample) const {
  const double limit = limit_ * limit_ * own_spread(sample);
  for (Index i = 0; i < sample.size(); ++i) {
    sample.doubt[i] = !sample.seen(i) || squared_distance(sample, i) > limit ? 1.0F : 0.0F;
  }
}

void Factors::sweep(const Context& context, std::vector<Sample>& samples) {
  context.parallel(samples.size(), [&](const uword s) { guess(context, samples[s]); });
  measure(context, samples);
  context.parallel(samples.size(), [&](const uword s) { judge(samples[s]); });
}

void Factors::mend(const Context& context, Sample& sample) const {
  // A gross error would spoil the first guesses, so the features' own ranges come first.
  for (Index i = 0; i < sample.size(); ++i) {
    const double shared = loadings_.is_empty() ? 0.0 : arma::accu(arma::square(loadings_.col(i)));
    const double whole = leftover_[i] + shared;
    const bool far = !tied_[i] && std::pow(sample.value[i] - mean_[i], 2) > limit_ * limit_ * whole;
    sample.doubt[i] = !sample.seen(i) || far ? 1.0F : 0.0F;
  }
  constexpr int kMostRounds = 12;
  for (int round = 0; round < kMostRounds; ++round) {
    guess(context, sample);
    const Values before = sample.doubt;
    judge(sample);
    if (sample.doubt == before) {
      return;
    }
  }
  guess(context, sample);
}

void Factors::adapt(const Context& context, std::vector<Sample>& samples, const bool wary) {
  limit_ = kErrorLimit;
  context.parallel(samples.size(), [&](const uword s) { mend(context, samples[s]); });
  Values sizes;
  for (const Sample& sample : samples) {
    for (Index i = 0; i < sample.size(); ++i) {
      if (sample.seen(i)) {
        sizes.push_back(static_cast<float>(std::sqrt(squared_distance(sample, i))));
      }
    }
  }
  // New samples always fit a little worse. Far more than that is noise.
  const double excess = robust_variance(sizes);
  if (excess > 3.0) {
    leftover_ += (excess - 1.0) * arma::median(leftover_ % spread_);
    noisy_ = rank() > 0;
    weigh(context);
    context.parallel(samples.size(), [&](const uword s) { mend(context, samples[s]); });
  }
  // A few samples cannot show that errors occur, but can lie beyond all that was learnt from.
  const double unheard_of = std::clamp(2.0 * std::sqrt(widest_), 2.0 * kErrorLimit, kLoneLimit);
  limit_ = !wary || has_errors(samples) ? kErrorLimit : unheard_of;
}

}  // namespace deeplrr::restore
