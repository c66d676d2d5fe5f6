#include "core/data/ridge.h"

namespace deeplrr {

Ridge ridge_at(const Basis& basis, const double tau, const Penalty penalty) {
  const arma::vec power = arma::square(basis.s);
  const arma::vec lost = penalty == Penalty::kFrobenius
                             ? arma::vec(tau / (2.0 * power + tau))
                             : arma::vec(arma::clamp(tau / power, 0.0, 1.0));
  const double entries = static_cast<double>(basis.u.n_rows) * basis.v.n_rows;
  return {tau, arma::accu(1.0 - lost), arma::norm(basis.s % lost) / std::sqrt(entries)};
}

Ridge ridge_for_dof(const Basis& basis, const double dof, const Penalty penalty) {
  const double target = std::min(dof, 0.95 * basis.rank());
  return find_ridge(basis, penalty, [&](const Ridge& ridge) { return ridge.dof > target; });
}

double headroom(const Basis& basis, const double dof) { return dof >= basis.rank() ? 5.0 : 1.0; }

Ridge ridge_for_lambda(const Basis& basis, const double lambda, const Penalty penalty) {
  return find_ridge(basis, penalty, [&](const Ridge& ridge) { return ridge.lambda() > lambda; });
}

}  // namespace deeplrr
