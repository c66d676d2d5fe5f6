#include "core/restore/completion.h"

#include <limits>

#include "core/linalg/svd.h"

namespace deeplrr::restore {

namespace {

// What is held out is lost to learning, so it is a small share, and no more than a choice needs.
constexpr double kHeldShare = 0.05;
constexpr double kMostHeld = 4000.0;
constexpr uword kMostDirections = 64;
// The shrinkage falls by this factor, for as long as the held values gain.
constexpr double kShrinkageStep = 0.6;
constexpr int kMostShrinkages = 10;
constexpr int kStepsPerShrinkage = 5;

using Held = std::vector<std::vector<HeldOut>>;

// Alternates between filling the gaps and shrinking the singular values.
class ShrunkFit {
 public:
  explicit ShrunkFit(const std::vector<Sample>& samples)
      : samples_(samples), filled_(samples[0].size(), samples.size(), arma::fill::zeros) {
    start_.set_size(filled_.n_cols, std::min({kMostDirections, filled_.n_rows, filled_.n_cols}));
    Jitter jitter(0, 0);
    std::generate(start_.begin(), start_.end(), [&] { return jitter(); });
    for (uword s = 0; s < filled_.n_cols; ++s) {
      for (Index i = 0; i < samples[s].size(); ++i) {
        filled_.at(i, s) = samples[s].doubt[i] < 0.5F ? samples[s].value[i] : 0.0;
      }
    }
  }

  // One step of subspace iteration. Returns the largest singular value.
  double step(const Context& context, const double shrinkage) {
    mean_ = arma::mean(filled_, 1);
    const arma::mat centred = filled_.each_col() - mean_;
    const arma::mat range = thin_svd(context, product(context, centred, start_), kQuick).u;
    Basis basis = thin_svd(context, product(context, transposed(range), centred), kQuick);
    start_.head_cols(basis.rank()) = basis.v;
    const double largest = basis.rank() > 0 ? basis.s[0] : 0.0;
    basis.keep_above(shrinkage);
    const arma::vec roots = arma::sqrt(basis.s - shrinkage);
    loadings_ = scale_cols(product(context, range, basis.u), roots);
    const arma::mat scores = scale_cols(basis.v, roots);
    const arma::mat low = product(context, loadings_, transposed(scores));
    for (uword s = 0; s < filled_.n_cols; ++s) {
      for (Index i = 0; i < samples_[s].size(); ++i) {
        if (samples_[s].doubt[i] >= 0.5F) {
          filled_.at(i, s) = mean_[i] + low.at(i, s);
        }
      }
    }
    return largest;
  }

  double squared_error(const Held& held) const {
    double sum = 0.0;
    for_held(held,
             [&](const HeldOut& one, const double own) { sum += std::pow(one.value - own, 2); });
    return sum;
  }

  // Its weight beside the factors' guesses, by least squares.
  double best_share(const Held& held) const {
    double cross = 0.0;
    double squares = 0.0;
    for_held(held, [&](const HeldOut& one, const double own) {
      cross += (one.value - one.guess) * (own - one.guess);
      squares += std::pow(own - one.guess, 2);
    });
    return squares > 0.0 ? std::clamp(cross / squares, 0.0, 1.0) : 0.0;
  }

  const arma::vec& mean() const { return mean_; }
  const arma::mat& loadings() const { return loadings_; }

 private:
  template <typename Visit>
  void for_held(const Held& held, const Visit& visit) const {
    for (uword s = 0; s < held.size(); ++s) {
      for (const HeldOut& one : held[s]) {
        visit(one, filled_.at(one.feature, s));
      }
    }
  }

  const std::vector<Sample>& samples_;
  arma::mat filled_;
  arma::mat start_;
  arma::vec mean_;
  arma::mat loadings_;
};

// Notes the factors' guesses, and drops the held values that are errors.
void vet(const Context& context, const Factors& factors, const Sample& sample,
         std::vector<HeldOut>& held) {
  Sample whole = sample;
  for (HeldOut& one : held) {
    one.guess = sample.guess[one.feature];
    whole.value[one.feature] = one.value;
  }
  factors.mend(context, whole);
  const auto is_error = [&](const HeldOut& one) { return whole.doubt[one.feature] >= 0.5F; };
  held.erase(std::remove_if(held.begin(), held.end(), is_error), held.end());
}

}  // namespace

Held hold_out(std::vector<Sample>& samples) {
  const Index size = samples[0].size();
  const double share = std::min(kHeldShare, kMostHeld / size / samples.size());
  // A feature's first values stay, so that none loses all.
  constexpr Index kKept = 3;
  std::vector<Index> seen(size);
  Held held(samples.size());
  Jitter draws(samples.size(), 1);
  for (std::size_t s = 0; s < samples.size(); ++s) {
    for (Index i = 0; i < size; ++i) {
      if (samples[s].seen(i) && ++seen[i] > kKept && draws.uniform() < share) {
        held[s].push_back({i, samples[s].value[i]});
        samples[s].value[i] = std::numeric_limits<float>::quiet_NaN();
        samples[s].doubt[i] = 1.0F;
      }
    }
  }
  return held;
}

Completion::Completion(const Context& context, const Factors& factors,
                       const std::vector<Sample>& samples, Held held) {
  context.parallel(samples.size(),
                   [&](const std::size_t s) { vet(context, factors, samples[s], held[s]); });
  ShrunkFit fit(samples);
  double least = std::numeric_limits<double>::infinity();
  double shrinkage = fit.step(context, least);
  for (int round = 0; round < kMostShrinkages && shrinkage > 0.0; ++round) {
    context.report("restoring: gaps, round " + std::to_string(round + 1));
    shrinkage *= kShrinkageStep;
    for (int step = 0; step < kStepsPerShrinkage; ++step) {
      fit.step(context, shrinkage);
    }
    const double error = fit.squared_error(held);
    if (error >= least) {
      break;
    }
    least = error;
    share_ = fit.best_share(held);
    mean_ = fit.mean();
    loadings_ = fit.loadings().t();
    gram(context, system_, loadings_);
    system_.diag() += shrinkage;
  }
}

void Completion::improve(const Context& context, const Sample& sample, Values& guesses) const {
  if (share_ == 0.0) {
    return;
  }
  arma::vec centred(mean_.n_elem, arma::fill::zeros);
  std::vector<uword> doubted;
  for (uword i = 0; i < mean_.n_elem; ++i) {
    if (sample.doubt[i] < 0.5F) {
      centred[i] = sample.value[i] - mean_[i];
    } else {
      doubted.push_back(i);
    }
  }
  arma::vec own = mean_(arma::uvec(doubted));
  if (!doubted.empty() && !loadings_.is_empty()) {
    const arma::mat absent = loadings_.cols(arma::uvec(doubted));
    arma::mat system = system_;
    multiply_add<double>(context, system, absent, transposed(absent), -1.0);
    arma::mat scores = product(context, loadings_, centred);
    solve_in_place(context, system, scores);
    own += product(context, transposed(absent), scores);
  }
  for (uword j = 0; j < own.n_elem; ++j) {
    guesses[doubted[j]] += static_cast<float>(share_ * (own[j] - guesses[doubted[j]]));
  }
}

}  // namespace deeplrr::restore
