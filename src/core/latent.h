// The constraint A = AZ + PA + E in the row and column spaces of A = U S V'.
// With Z = V z and P = p U', no system is larger than the rank.
#ifndef DEEPLRR_CORE_LATENT_H
#define DEEPLRR_CORE_LATENT_H

#include "alm.h"

namespace deeplrr {

// Holds the iterates and every buffer. P is kept as p', rank x n, so that its
// normal equations have the same form as those of Z. Both are divided by mu.
class LatentModel {
 public:
  LatentModel(const Context& context, const Samples& samples, Basis basis, const double lambda)
      : z(basis.rank(), samples.a.n_cols, arma::fill::zeros),
        pt(basis.rank(), samples.a.n_rows, arma::fill::zeros),
        context_(context),
        basis_(std::move(basis)),
        error_(context, samples, lambda),
        power_(arma::square(basis_.s)),
        us_(scale_cols(basis_.u, basis_.s)),
        vs_(scale_cols(basis_.v, basis_.s)),
        principal_(arma::size(samples.a), arma::fill::zeros),
        salient_(principal_) {}

  const Basis& basis() const { return basis_; }
  const arma::vec& power() const { return power_; }

  // Sets z to the data's share of its right-hand side.
  void aim_z(const double mu) {
    error_.target(target_, mu, &salient_);
    multiply(context_, z, transposed(us_), target_);
  }

  // Sets pt likewise, after z has its new value.
  void aim_p(const double mu) {
    multiply(context_, principal_, us_, z);
    error_.target(target_, mu, &principal_);
    multiply(context_, pt, transposed(vs_), transposed(target_));
  }

  // Solves for z under the further terms (ridge |Z|^2 + locality |PA - PAZ|^2) / 2.
  void solve_z(const double ridge, const double locality) {
    if (locality > 0.0) {
      gram(context_, system_, pt);
      system_.each_col() %= basis_.s;
      system_.each_row() %= locality * basis_.s.t();
      multiply_add(context_, z, system_, transposed(basis_.v));
    }
    solve(z, ridge, locality > 0.0);
  }

  // Solves for pt under (ridge |P|^2 + locality |PA - PAZ|^2) / 2.
  void solve_p(const double ridge, const double locality) {
    if (locality > 0.0) {
      gram(context_, system_, unexplained());
      system_ *= locality;
    }
    solve(pt, ridge, locality > 0.0);
  }

  // Updates E and Y, and returns the largest violation of the constraint.
  double update_error(const double mu) {
    multiply(context_, salient_, transposed(pt), transposed(vs_));
    return error_.update(mu, principal_, &salient_).largest;
  }

  // |PA - PAZ|^2 / 2.
  double locality_cost() {
    return squared_norm(product(context_, transposed(pt), unexplained())) / 2;
  }

  // `penalties` is the objective without its error term.
  Layer finish(Trace trace, const double penalties) && {
    Layer layer{std::move(basis_), std::move(z), pt.t(), std::move(trace)};
    principal_ += salient_;
    layer.objective = penalties + error_.cost(principal_);
    return layer;
  }

  arma::mat z;
  arma::mat pt;

 private:
  // F in A - AZ = U F.
  const arma::mat& unexplained() {
    unexplained_ = basis_.v.t();
    unexplained_ -= z;
    unexplained_.each_col() %= basis_.s;
    return unexplained_;
  }

  void solve(arma::mat& rhs, const double ridge, const bool coupled) {
    diagonal_ = power_ + ridge;
    if (coupled) {
      system_.diag() += diagonal_;
      solve_in_place(context_, system_, rhs);
    } else {
      rhs.each_col() /= diagonal_;
    }
  }

  const Context& context_;
  Basis basis_;
  ErrorTerm error_;
  arma::vec power_;
  arma::mat us_;
  arma::mat vs_;
  arma::mat principal_;
  arma::mat salient_;
  arma::mat target_;
  arma::mat system_;
  arma::mat unexplained_;
  arma::vec diagonal_;
};

}  // namespace deeplrr

#endif
