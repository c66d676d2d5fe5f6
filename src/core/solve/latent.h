// The constraint A = AZ + PA + E in the row and column spaces of A = U S V'.
// With Z = V z and P = p U', no system is larger than the rank.
#ifndef DEEPLRR_CORE_SOLVE_LATENT_H
#define DEEPLRR_CORE_SOLVE_LATENT_H

#include "core/linalg/mixed.h"
#include "core/solve/alm.h"

namespace deeplrr {

// Holds the iterates and every buffer. P is kept as p', rank x n, so that its
// normal equations have the same form as those of Z. Both are divided by mu.
class LatentModel {
 public:
  LatentModel(const Context& context, const Samples& samples, Basis basis, double lambda);

  const Basis& basis() const { return basis_; }
  const arma::vec& power() const { return power_; }

  MixedProduct& mixed_product() { return product_; }

  // Starts from P = U diag(p) U' and Y = U diag(y) V'.
  void start(const arma::vec& p, const arma::vec& y);

  // Sets z to the data's share of its right-hand side.
  void aim_z(double mu);

  // Sets pt likewise, after z has its new value.
  void aim_p(double mu);

  // Solves for z under the further terms (ridge |Z|^2 + locality |PA - PAZ|^2) / 2.
  void solve_z(double ridge, double locality);

  // Solves for pt under (ridge |P|^2 + locality |PA - PAZ|^2) / 2.
  void solve_p(double ridge, double locality);

  // Updates E and Y, and returns the largest violation of the constraint.
  double update_error(double mu, double relaxation = 1.0);

  // |PA - PAZ|^2 / 2.
  double locality_cost();

  // `penalties` is the objective without its error term.
  Layer finish(Trace trace, double penalties) &&;

  arma::mat z;
  arma::mat pt;

 private:
  // F in A - AZ = U F.
  const arma::mat& unexplained();

  void solve(arma::mat& rhs, double ridge, bool coupled);

  const Context& context_;
  MixedProduct product_;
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
};

}  // namespace deeplrr

#endif
