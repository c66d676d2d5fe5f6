#include "core/solve/joint_schedule.h"

#include <cmath>

namespace deeplrr {

bool JointSchedule::wants_dual(const Certificate& certificate) const {
  return certificate.needs_y(tolerance_) &&
         (certificate.y_may_reach(tolerance_) || iteration_ % 8 == 0 || last());
}

// A larger mu closes the primal part of the gap, a smaller one the dual part.
// The changes fade, as ADMM's proof of convergence needs.
void JointSchedule::advance(const Certificate& certificate) {
  if (wants_dual(certificate)) {
    raise_ = certificate.primal_lags();
  }
  const double change = 1.0 + pace_ / (1.0 + std::pow(iteration_ / 40.0, 2));
  mu_ *= raise_ ? change : 1.0 / change;
  ++iteration_;
}

}  // namespace deeplrr
