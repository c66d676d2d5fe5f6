#include "core/solve/latent.h"

namespace deeplrr {

LatentModel::LatentModel(const Context& context, const Samples& samples, Basis basis,
                         const double lambda)
    : z(basis.rank(), samples.a.n_cols, arma::fill::zeros),
      pt(basis.rank(), samples.a.n_rows, arma::fill::zeros),
      context_(context),
      product_(context),
      basis_(std::move(basis)),
      error_(context, samples, lambda),
      power_(arma::square(basis_.s)),
      us_(scale_cols(basis_.u, basis_.s)),
      vs_(scale_cols(basis_.v, basis_.s)),
      principal_(arma::size(samples.a), arma::fill::zeros),
      salient_(principal_) {}

void LatentModel::start(const arma::vec& p, const arma::vec& y) {
  pt = scale_cols(basis_.u, p).t();
  multiply(context_, salient_, transposed(pt), transposed(vs_));
  error_.start(multiply_out(context_, {basis_.u, y, basis_.v}));
}

void LatentModel::aim_z(const double mu) {
  error_.target(target_, mu, &salient_);
  product_(z, transposed(us_), target_);
}

void LatentModel::aim_p(const double mu) {
  product_(principal_, us_, z);
  error_.target(target_, mu, &principal_);
  product_(pt, transposed(vs_), transposed(target_));
}

void LatentModel::solve_z(const double ridge, const double locality) {
  if (locality > 0.0) {
    gram(context_, system_, pt);
    system_.each_col() %= basis_.s;
    system_.each_row() %= locality * basis_.s.t();
    multiply_add(context_, z, system_, transposed(basis_.v));
  }
  solve(z, ridge, locality > 0.0);
}

void LatentModel::solve_p(const double ridge, const double locality) {
  if (locality > 0.0) {
    gram(context_, system_, unexplained());
    system_ *= locality;
  }
  solve(pt, ridge, locality > 0.0);
}

double LatentModel::update_error(const double mu, const double relaxation) {
  product_(salient_, transposed(pt), transposed(vs_));
  return error_.update(mu, principal_, &salient_, relaxation).largest;
}

double LatentModel::locality_cost() {
  return squared_norm(product(context_, transposed(pt), unexplained())) / 2;
}

Layer LatentModel::finish(Trace trace, const double penalties) && {
  multiply(context_, principal_, us_, z);
  multiply_add(context_, principal_, transposed(pt), transposed(vs_));
  Layer layer{std::move(basis_), std::move(z), pt.t(), std::move(trace)};
  layer.objective = penalties + error_.cost(principal_);
  return layer;
}

const arma::mat& LatentModel::unexplained() {
  unexplained_ = basis_.v.t();
  unexplained_ -= z;
  unexplained_.each_col() %= basis_.s;
  return unexplained_;
}

void LatentModel::solve(arma::mat& rhs, const double ridge, const bool coupled) {
  if (coupled) {
    system_.diag() += power_ + ridge;
    solve_in_place(context_, system_, rhs);
  } else {
    rhs.each_col() %= 1.0 / (power_ + ridge);
  }
}

}  // namespace deeplrr
