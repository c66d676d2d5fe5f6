// Robust PCA: min |L|_* + lambda |E|_1 subject to X = L + E.
#include "core/methods/methods.h"

namespace deeplrr {

Layer solve_rpca(const Context& context, const Samples& samples, const double spectral_norm,
                 const RpcaOptions& options) {
  const double mu = 1.25 / spectral_norm;
  const double size = arma::norm(samples.a, "fro");
  ErrorTerm error(context, samples, options.lambda);
  Layer layer;
  arma::mat low_rank;
  const double growth = options.careful ? 1.1 : 1.3;
  double haste = 1.0;
  const Schedule schedule{mu, growth, 1e7 * mu, options.tolerance, options.max_iterations};
  layer.trace = run_alm(context, "robust PCA", schedule, [&](const double scheduled) {
    const double step_mu = std::min(haste * scheduled, schedule.mu_max);
    error.target(low_rank, step_mu);
    layer.basis = shrunk_svd(context, low_rank, 1.0 / step_mu);
    layer.basis.keep(options.most_rank);
    low_rank = multiply_out(context, layer.basis);
    const double residual = error.update(step_mu, low_rank).frobenius / size;
    // By then the objective has settled, and only the residual is left to close.
    haste *= options.careful && residual < 100 * options.tolerance ? 1.5 : 1.0;
    return residual;
  });
  layer.lambda = options.lambda;
  layer.objective = arma::accu(layer.basis.s) + error.cost(low_rank);
  return layer;
}

namespace {

// The standard deviation of the noise that the bulk of the observed residuals suggests.
double residual_noise(const Samples& samples, const arma::mat& low_rank) {
  constexpr double kMedianDeviation = 0.6745;
  constexpr uword kMostColumns = 200;
  std::vector<double> sizes;
  for (const uword j : spaced(low_rank.n_cols, std::min(low_rank.n_cols, kMostColumns))) {
    const float* const seen = samples.mask.column(j);
    for (uword i = 0; i < low_rank.n_rows; ++i) {
      if (seen[i] > 0.0F) {
        sizes.push_back(std::abs(samples.a(i, j) - low_rank(i, j)));
      }
    }
  }
  return sizes.empty() ? 0.0 : arma::median(arma::vec(sizes)) / kMedianDeviation;
}

// What the low-rank part leaves of the observed entries, cut off where the error takes over.
arma::mat clipped_residual(const Samples& samples, const arma::mat& low_rank, const double bound) {
  arma::mat left = arma::clamp(samples.a - low_rank, -bound, bound);
  for (uword j = 0; j < left.n_cols && !samples.mask.complete(); ++j) {
    left.col(j) %= samples.mask.weights(j);
  }
  return left;
}

}  // namespace

// min |L|_* + lambda |E|_1 + |X - L - E|^2 / (2 tau), where tau is the spectral norm of the noise.
// Accelerated proximal gradient steps on L, while tau falls to its value. Without `noise`, that is
// the level which the residuals then show.
std::pair<Layer, double> solve_noisy_rpca(const Context& context, const Samples& samples,
                                          const double spectral_norm, const RpcaOptions& options,
                                          const std::optional<double> noise) {
  constexpr double kFall = 0.8;
  constexpr double kSettled = 0.995;
  const double edge = std::sqrt(samples.a.n_rows) + std::sqrt(samples.a.n_cols);
  const double size = arma::norm(samples.a, "fro");
  Layer layer;
  arma::mat low_rank(arma::size(samples.a), arma::fill::zeros);
  arma::mat ahead = low_rank;
  double tau = std::max(spectral_norm, noise.value_or(0.0) * edge);
  double steps = 0.0;
  for (int i = 1; i <= options.max_iterations && !layer.trace.converged; ++i) {
    context.report("robust PCA, iteration " + std::to_string(i));
    const arma::mat point = ahead + clipped_residual(samples, ahead, options.lambda * tau);
    layer.basis = shrunk_svd(context, point, tau);
    layer.basis.keep(options.most_rank);
    const arma::mat next = multiply_out(context, layer.basis);
    const double change = arma::norm(next - ahead, "fro") / size;
    // Momentum starts anew when it has overshot.
    steps = arma::dot(ahead - next, next - low_rank) > 0.0 ? 0.0 : steps + 1.0;
    ahead = next + steps / (steps + 3.0) * (next - low_rank);
    low_rank = next;
    const double level = noise ? *noise : residual_noise(samples, low_rank);
    const double lower = std::max({kFall * tau, level * edge, options.tolerance * size});
    const bool falling = lower < (noise ? 1.0 : kSettled) * tau;
    // It falls again once L has caught up.
    if (falling && change * size < 0.5 * tau) {
      tau = lower;
    }
    layer.trace.residuals.push_back(change);
    layer.trace.converged = !falling && change <= options.tolerance;
  }
  const arma::mat dense = clipped_residual(samples, low_rank, options.lambda * tau);
  const arma::mat whole = clipped_residual(samples, low_rank, arma::datum::inf);
  layer.lambda = options.lambda;
  layer.objective = arma::accu(layer.basis.s) + arma::dot(dense, dense) / (2.0 * tau) +
                    options.lambda * arma::accu(arma::abs(whole - dense));
  return {std::move(layer), tau / edge};
}

}  // namespace deeplrr
