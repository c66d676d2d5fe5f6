#include "core/methods/tuning.h"

namespace deeplrr {

Tuning tune(const Basis& basis, const Options& options, const ErrorNorm norm,
            const Penalty penalty) {
  const std::optional<double> lambda = options.optional_number("lambda");
  const double tolerance = options.number("tol");
  const int limit = options.integer("max_iter");
  if (options.flag("paper")) {
    return {options.number("lambda"), {1e-6, 1.1, 1e10, tolerance, limit}};
  }
  // The l2,1 norm bounds whole columns of the multiplier. The l1 norm bounds
  // entries, and the sign of Gaussian noise keeps only 0.8 of its direction.
  const double per_entry = norm == ErrorNorm::kColumns ? std::sqrt(basis.u.n_rows) : 1.25;
  const double dof = options.number("dof");
  const Ridge ridge = lambda ? ridge_for_lambda(basis, *lambda / per_entry, penalty)
                             : ridge_for_dof(basis, dof, penalty);
  return {lambda.value_or(per_entry * ridge.lambda() * headroom(basis, dof)),
          {0.3 / ridge.tau, 1.1, 1e10 / ridge.tau, tolerance * ridge.noise, limit, ridge.tau}};
}

}  // namespace deeplrr
