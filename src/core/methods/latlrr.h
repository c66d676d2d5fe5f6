// Latent LRR: min |Z|_* + |P|_* + lambda |E|_1 subject to X = XZ + PX + E.
#ifndef DEEPLRR_CORE_METHODS_LATLRR_H
#define DEEPLRR_CORE_METHODS_LATLRR_H

#include "core/methods/methods.h"
#include "core/solve/latent.h"

namespace deeplrr {

// The smooth part of the objective, which plain latent LRR does not have.
struct NoSmoothing {
  static void solve_z(LatentModel& model, const double ridge, double /*mu*/) {
    model.solve_z(ridge, 0.0);
  }
  static void solve_p(LatentModel& model, const double ridge, double /*mu*/) {
    model.solve_p(ridge, 0.0);
  }
  static double cost(const LatentModel& /*model*/) { return 0.0; }
};

// Iterates with E = 0 that are diagonal in the data's singular vectors.
struct DiagonalState {
  arma::vec z;
  arma::vec p;
  arma::vec y;
  arma::vec y_z;  // the multipliers of the two splits
  arma::vec y_p;
};

template <typename Smoothing>
class LatentSolver {
 public:
  LatentSolver(const Context& context, const Samples& samples, Basis basis, const Tuning& tuning,
               const Smoothing& smoothing)
      : context_(context),
        smoothing_(smoothing),
        lambda_(tuning.lambda),
        model_(context, samples, std::move(basis), tuning.lambda),
        split_z_(arma::size(model_.z), tuning.schedule),
        split_p_(arma::size(model_.pt), tuning.schedule) {}

  void start(const DiagonalState& state) {
    const Basis& basis = model_.basis();
    model_.start(state.p, state.y);
    model_.z = scale_cols(basis.v, state.z).t();
    split_z_.start(model_.z, scale_cols(basis.v, state.y_z).t());
    split_p_.start(model_.pt, scale_cols(basis.u, state.y_p).t());
  }

  void set_single(const bool single) { model_.mixed_product().single = single; }

  // One iteration of inexact ALM. Both kinds of step return the largest residual.
  double step(const double mu) {
    split_z_.shrink(model_.z, mu, prox());
    split_p_.shrink(model_.pt, mu, prox());
    solve_factors(mu);
    return std::max(
        {model_.update_error(mu), split_z_.update(model_.z, mu), split_p_.update(model_.pt, mu)});
  }

  // Takes all proximal steps after Z and P, which lets them overshoot.
  double relaxed_step(const double mu, const double relaxation) {
    solve_factors(mu);
    return std::max({model_.update_error(mu, relaxation),
                     split_z_.relax(model_.z, mu, relaxation, prox()),
                     split_p_.relax(model_.pt, mu, relaxation, prox())});
  }

  Layer finish(Trace trace) && {
    const double penalties = nuclear_norm(context_, model_.z) + nuclear_norm(context_, model_.pt) +
                             smoothing_.cost(model_);
    Layer layer = std::move(model_).finish(std::move(trace), penalties);
    layer.lambda = lambda_;
    return layer;
  }

 private:
  std::function<arma::mat(const arma::mat&, double)> prox() {
    return [this](const arma::mat& point, const double threshold) {
      return shrink_singular_values(context_, point, threshold, &model_.mixed_product());
    };
  }

  void solve_factors(const double mu) {
    model_.aim_z(mu);
    split_z_.pull(model_.z, mu);
    smoothing_.solve_z(model_, split_z_.weight(), mu);
    model_.aim_p(mu);
    split_p_.pull(model_.pt, mu);
    smoothing_.solve_p(model_, split_p_.weight(), mu);
  }

  const Context& context_;
  const Smoothing& smoothing_;
  double lambda_;
  LatentModel model_;
  Split split_z_;
  Split split_p_;
};

}  // namespace deeplrr

#endif
