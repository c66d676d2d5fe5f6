// A layer acts much like the filter s^2 / (2 s^2 + tau) on its input's singular
// values. That links lambda to a number of degrees of freedom, which does not
// depend on the data's scale.
#ifndef DEEPLRR_CORE_RIDGE_H
#define DEEPLRR_CORE_RIDGE_H

#include <cmath>

#include "svd.h"

namespace deeplrr {

struct Ridge {
  double tau;
  double freedom;
  double noise;  // root mean square of what the filter leaves out

  double lambda() const { return noise / tau; }
};

inline Ridge ridge_at(const Basis& basis, const double tau) {
  const arma::vec power = 2.0 * arma::square(basis.s);
  const double entries = static_cast<double>(basis.u.n_rows) * basis.v.n_rows;
  return {tau, arma::accu(power / (power + tau)),
          tau * arma::norm(basis.s / (power + tau)) / std::sqrt(entries)};
}

// Bisects for the tau at which `too_small` turns false.
template <typename Predicate>
Ridge find_ridge(const Basis& basis, const Predicate& too_small) {
  double low = std::log(1e-2 * basis.s.min() * basis.s.min());
  double high = std::log(1e4 * basis.s.max() * basis.s.max());
  for (int step = 0; step < 50; ++step) {
    const double middle = (low + high) / 2;
    (too_small(ridge_at(basis, std::exp(middle))) ? low : high) = middle;
  }
  return ridge_at(basis, std::exp(high));
}

// The full rank would need tau = 0, so the target stays a little below it.
inline Ridge ridge_for_freedom(const Basis& basis, const double freedom) {
  const double target = std::min(freedom, 0.95 * basis.rank());
  return find_ridge(basis, [&](const Ridge& ridge) { return ridge.freedom > target; });
}

inline Ridge ridge_for_lambda(const Basis& basis, const double lambda) {
  return find_ridge(basis, [&](const Ridge& ridge) { return ridge.lambda() > lambda; });
}

}  // namespace deeplrr

#endif
