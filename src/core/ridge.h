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

// A nuclear norm on Z acts like the filter max(0, 1 - tau / s^2) instead.
enum class Penalty { kFrobenius, kNuclear };

inline Ridge ridge_at(const Basis& basis, const double tau,
                      const Penalty penalty = Penalty::kFrobenius) {
  const arma::vec power = arma::square(basis.s);
  const arma::vec lost = penalty == Penalty::kFrobenius
                             ? arma::vec(tau / (2.0 * power + tau))
                             : arma::vec(arma::clamp(tau / power, 0.0, 1.0));
  const double entries = static_cast<double>(basis.u.n_rows) * basis.v.n_rows;
  return {tau, arma::accu(1.0 - lost), arma::norm(basis.s % lost) / std::sqrt(entries)};
}

// Bisects for the tau at which `too_small` turns false.
template <typename Predicate>
Ridge find_ridge(const Basis& basis, const Penalty penalty, const Predicate& too_small) {
  double low = std::log(1e-2 * basis.s.min() * basis.s.min());
  double high = std::log(1e4 * basis.s.max() * basis.s.max());
  for (int step = 0; step < 50; ++step) {
    const double middle = (low + high) / 2;
    (too_small(ridge_at(basis, std::exp(middle), penalty)) ? low : high) = middle;
  }
  return ridge_at(basis, std::exp(high), penalty);
}

// The full rank would need tau = 0, so the target stays a little below it.
inline Ridge ridge_for_freedom(const Basis& basis, const double freedom,
                               const Penalty penalty = Penalty::kFrobenius) {
  const double target = std::min(freedom, 0.95 * basis.rank());
  return find_ridge(basis, penalty, [&](const Ridge& ridge) { return ridge.freedom > target; });
}

// Data with fewer directions than it is allowed has no noise to remove. Lambda
// must then exceed the multiplier's largest entry, not just its typical one.
inline double headroom(const Basis& basis, const double freedom) {
  return freedom >= basis.rank() ? 5.0 : 1.0;
}

inline Ridge ridge_for_lambda(const Basis& basis, const double lambda,
                              const Penalty penalty = Penalty::kFrobenius) {
  return find_ridge(basis, penalty, [&](const Ridge& ridge) { return ridge.lambda() > lambda; });
}

}  // namespace deeplrr

#endif
