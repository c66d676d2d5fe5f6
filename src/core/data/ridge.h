// A layer acts much like the filter s^2 / (2 s^2 + tau) on its input's singular
// values. That links lambda to a number of degrees of freedom, which does not
// depend on the data's scale.
#ifndef DEEPLRR_CORE_DATA_RIDGE_H
#define DEEPLRR_CORE_DATA_RIDGE_H

#include <cmath>

#include "core/linalg/svd.h"

namespace deeplrr {

struct Ridge {
  double tau;
  double dof;
  double noise;  // root mean square of what the filter leaves out

  double lambda() const { return noise / tau; }
};

// A nuclear norm on Z acts like the filter max(0, 1 - tau / s^2) instead.
enum class Penalty { kFrobenius, kNuclear };

Ridge ridge_at(const Basis& basis, double tau, Penalty penalty = Penalty::kFrobenius);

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
Ridge ridge_for_dof(const Basis& basis, double dof, Penalty penalty = Penalty::kFrobenius);

// Data with fewer directions than it is allowed has no noise to remove. Lambda
// must then exceed the multiplier's largest entry, not just its typical one.
double headroom(const Basis& basis, double dof);

Ridge ridge_for_lambda(const Basis& basis, double lambda, Penalty penalty = Penalty::kFrobenius);

}  // namespace deeplrr

#endif
