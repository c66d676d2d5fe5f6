// What the single-layer methods have in common.
#ifndef DEEPLRR_CORE_METHOD_H
#define DEEPLRR_CORE_METHOD_H

#include <optional>

#include "alm.h"
#include "ridge.h"

namespace deeplrr {

struct MethodOptions {
  bool paper;
  std::optional<double> lambda;
  double freedom;  // chooses lambda where it is not given
  double tolerance;
  int max_iterations;
};

struct Tuning {
  double lambda;
  Schedule schedule;
};

// Lambda and the schedule for a nuclear-norm method. The published schedule
// starts at a fixed mu; the automatic one starts where the first singular
// values survive their threshold, at any scale of the data.
inline Tuning tune(const Basis& basis, const MethodOptions& options,
                   const ErrorNorm norm = ErrorNorm::kEntries,
                   const Penalty penalty = Penalty::kNuclear) {
  if (options.paper) {
    return {options.lambda.value(), {1e-6, 1.1, 1e10, options.tolerance, options.max_iterations}};
  }
  // The l2,1 norm bounds whole columns of the multiplier. The l1 norm bounds
  // entries, and the sign of Gaussian noise keeps only 0.8 of its direction.
  const double per_entry = norm == ErrorNorm::kColumns ? std::sqrt(basis.u.n_rows) : 1.25;
  const Ridge ridge = options.lambda ? ridge_for_lambda(basis, *options.lambda / per_entry, penalty)
                                     : ridge_for_freedom(basis, options.freedom, penalty);
  return {options.lambda.value_or(per_entry * ridge.lambda() * headroom(basis, options.freedom)),
          {0.3 / ridge.tau, 1.1, 1e10 / ridge.tau, options.tolerance * ridge.noise,
           options.max_iterations, ridge.tau}};
}

}  // namespace deeplrr

#endif
