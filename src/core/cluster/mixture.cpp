#include "core/cluster/mixture.h"

#include "core/linalg/row_vectors.h"
#include "core/linalg/svd.h"

namespace deeplrr {

namespace {

struct Gaussian {
  arma::vec mean;
  arma::mat covariance;
  double share;
};

struct Mixture {
  std::vector<Gaussian> parts;
  arma::mat posterior;  // a row per point
  double first;         // the log-likelihood after one step
  double likelihood;
};

// Points are columns. `floor` is added to every variance.
std::vector<Gaussian> fit_gaussians(const Context& context, const arma::mat& points,
                                    const arma::mat& posterior, const double floor) {
  const arma::rowvec masses = arma::sum(posterior, 0) + 1e-9;
  const arma::mat means = scale_cols(product(context, points, posterior), 1.0 / masses.t());
  std::vector<Gaussian> parts;
  for (uword c = 0; c < posterior.n_cols; ++c) {
    const arma::uvec members = arma::find(posterior.col(c) > 1e-6);
    arma::mat covariance(points.n_rows, points.n_rows, arma::fill::zeros);
    if (!members.is_empty()) {
      const arma::mat deviations =
          scale_cols(points.cols(members).eval().each_col() - means.col(c),
                     arma::sqrt(posterior.col(c).eval()(members) / masses[c]));
      covariance = product(context, deviations, transposed(deviations));
    }
    covariance.diag() += floor + 1e-8 * covariance.diag();
    parts.push_back({means.col(c), std::move(covariance), masses[c] / points.n_cols});
  }
  return parts;
}

// The logarithm of each part's share times its density, up to a constant. A row per point.
arma::mat log_densities(const Context& context, const arma::mat& points,
                        const std::vector<Gaussian>& parts) {
  arma::mat logs(points.n_cols, parts.size(), arma::fill::none);
  for (uword c = 0; c < parts.size(); ++c) {
    const arma::mat whitening = inverse_factor(parts[c].covariance);
    const arma::mat deviations = points.each_col() - parts[c].mean;
    logs.col(c) =
        std::log(parts[c].share) + arma::accu(arma::log(whitening.diag())) -
        arma::sum(arma::square(product(context, transposed(deviations), whitening)), 1) / 2;
  }
  return logs;
}

Mixture run_em(const Context& context, const arma::mat& points, arma::mat posterior,
               const double floor) {
  constexpr int kSteps = 20;
  constexpr double kSettled = 1e-4;
  Mixture mixture{{}, std::move(posterior), 0.0, -HUGE_VAL};
  for (int step = 0; step < kSteps; ++step) {
    mixture.parts = fit_gaussians(context, points, mixture.posterior, floor);
    arma::mat& weights = mixture.posterior = log_densities(context, points, mixture.parts);
    const arma::vec peaks = arma::max(weights, 1);
    weights.each_col() -= peaks;
    weights.transform([](const double value) { return value > -20.0 ? std::exp(value) : 0.0; });
    const arma::vec sums = arma::sum(weights, 1);
    weights.each_col() /= sums;
    const double before = std::exchange(mixture.likelihood, arma::mean(peaks + arma::log(sums)));
    mixture.first = step == 0 ? mixture.likelihood : mixture.first;
    if (mixture.likelihood - before < kSettled) {
      break;
    }
  }
  return mixture;
}

// A posterior with each part cut in two across its longest axis.
arma::mat halved(const Context& context, const arma::mat& points, const Mixture& mixture) {
  arma::mat sides(arma::size(mixture.posterior), arma::fill::none);
  for (uword c = 0; c < sides.n_cols; ++c) {
    const Gaussian& part = mixture.parts[c];
    const arma::mat axis = largest_eigenpairs(context, part.covariance, 1).vectors;
    sides.col(c) = arma::conv_to<arma::vec>::from(product(context, transposed(points), axis) >
                                                  arma::dot(part.mean, axis));
  }
  return arma::join_rows(mixture.posterior % sides, mixture.posterior % (1.0 - sides));
}

Labels likeliest_parts(const Context& context, const arma::fmat& coordinates,
                       const std::vector<Gaussian>& parts) {
  Labels labels(coordinates.n_cols);
  context.parallel_blocks(labels.size(), 2048, [&](const uword first, const uword end) {
    const auto points = arma::conv_to<arma::mat>::from(
        coordinates.submat(0, first, parts.front().mean.n_elem - 1, end - 1));
    const arma::uvec best = arma::index_max(log_densities(context, points, parts), 1);
    std::copy(best.begin(), best.end(), labels.begin() + to_index(first));
  });
  return labels;
}

}  // namespace

std::optional<MixtureFit> fit_mixture(const Context& context, const arma::fmat& coordinates,
                                      const std::vector<Labels>& starts, const double least_share) {
  constexpr uword kSamples = 1000;
  constexpr uword kDirections = 12;
  constexpr double kMostLeftOut = 0.02;  // of the variance
  constexpr double kNoiseMargin = 5.0;   // over the variance of the first direction left out
  const uword k = group_count(starts.front());
  const arma::uvec chosen = spaced(coordinates.n_cols, std::min(kSamples, coordinates.n_cols));
  const uword rank = std::min({coordinates.n_rows, 2 * k, kDirections});
  const uword parameters = k * (rank + 1) * (rank + 2) / 2;
  if (k < 2 || rank == 0 || parameters > chosen.n_elem) {
    return std::nullopt;
  }
  const auto all = arma::conv_to<arma::mat>::from(coordinates.cols(chosen));
  const arma::vec variances = arma::mean(arma::square(all), 1);
  const double total = arma::accu(variances);
  if (arma::accu(variances.head(rank)) <= (1.0 - kMostLeftOut) * total) {
    return std::nullopt;
  }
  const double floor = std::max({rank < all.n_rows ? kNoiseMargin * variances[rank] : 0.0,
                                 least_share * total, 1e-7 * total});
  const arma::mat points = all.head_rows(rank);
  std::vector<Mixture> runs(starts.size());
  context.parallel(runs.size(), [&](const uword run) {
    arma::mat posterior(chosen.n_elem, k, arma::fill::zeros);
    for (uword i = 0; i < chosen.n_elem; ++i) {
      posterior.at(i, starts[run][chosen[i]]) = 1.0;
    }
    runs[run] = run_em(context, points, std::move(posterior), floor);
    // A part with hardly more samples than dimensions is flat, and so likely, whatever they are.
    if (arma::sum(runs[run].posterior, 0).min() < rank + 2.0) {
      runs[run].likelihood = -HUGE_VAL;
    }
  });
  const Mixture& best =
      *std::max_element(runs.begin(), runs.end(),
                        [](const auto& a, const auto& b) { return a.likelihood < b.likelihood; });
  if (!std::isfinite(best.likelihood)) {
    return std::nullopt;
  }
  MixtureFit found{likeliest_parts(context, coordinates, best.parts), 0.0, arma::vec(runs.size()),
                   0.0};
  if (renumber(found.labels) < k) {
    return std::nullopt;
  }
  found.overlap = (1.0 - arma::accu(arma::square(best.posterior)) / chosen.n_elem) /
                  (1.0 - arma::accu(arma::square(arma::mean(best.posterior, 0))));
  for (uword run = 0; run < runs.size(); ++run) {
    found.gains[run] = best.likelihood - runs[run].first;
  }
  // As in Akaike's criterion, each further parameter gains 1 by chance.
  const double finer = run_em(context, points, halved(context, points, best), floor).likelihood;
  found.misfit =
      std::max(0.0, finer - best.likelihood - static_cast<double>(parameters) / chosen.n_elem);
  return found;
}

}  // namespace deeplrr
