// Similarity-adaptive latent LRR: min |Z|_F^2 / 2 + (1 - alpha) |P|_* +
// alpha |P|_2,1 + beta |PX - PXZ|_F^2 / 2 + lambda |E|_1, X = XZ + PX + E.
// The l2,1 norm groups rows, which keeps P in the column space of X.
#include "core/methods/methods.h"
#include "core/solve/latent.h"

namespace deeplrr {

Layer solve_sa_latlrr(const Context& context, const Samples& samples, Basis basis,
                      const MethodOptions& options, const double alpha, const double beta) {
  const Tuning tuning = tune(basis, options, ErrorNorm::kEntries, Penalty::kFrobenius);
  LatentModel model(context, samples, std::move(basis), tuning.lambda);
  Split nuclear(arma::size(model.pt), tuning.schedule);
  Split grouped(arma::size(model.pt), tuning.schedule);
  const auto group_prox = [&](const arma::mat& pt, const double step) -> arma::mat {
    return shrink_rows(pt.t(), alpha * step).t();
  };
  Trace trace = run_alm(context, "SA-LatLRR", tuning.schedule, [&](const double mu) {
    nuclear.shrink(model.pt, mu, nuclear_prox(context, 1.0 - alpha));
    grouped.shrink(model.pt, mu, group_prox);
    model.aim_z(mu);
    model.solve_z(1.0 / mu, beta / mu);
    model.aim_p(mu);
    nuclear.pull(model.pt, mu);
    grouped.pull(model.pt, mu);
    model.solve_p(nuclear.weight() + grouped.weight(), beta / mu);
    return std::max(
        {model.update_error(mu), nuclear.update(model.pt, mu), grouped.update(model.pt, mu)});
  });
  const double penalties =
      squared_norm(model.z) / 2 + (1.0 - alpha) * nuclear_norm(context, model.pt) +
      alpha * arma::accu(row_lengths(model.pt.t())) + beta * model.locality_cost();
  Layer layer = std::move(model).finish(std::move(trace), penalties);
  layer.lambda = tuning.lambda;
  return layer;
}

}  // namespace deeplrr
