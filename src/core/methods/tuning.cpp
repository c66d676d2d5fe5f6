#include "core/methods/methods.h"

namespace deeplrr {

Tuning tune(const Basis& basis, const MethodOptions& options, const ErrorNorm norm,
            const Penalty penalty) {
  const std::optional<double> lambda = options.lambda;
  if (options.paper) {
    return {lambda.value(), {1e-6, 1.1, 1e10, options.tolerance, options.max_iterations}};
  }
  // The l2,1 norm bounds whole columns of the multiplier. The l1 norm bounds
  // entries, and the sign of Gaussian noise keeps only 0.8 of its direction.
  const double per_entry = norm == ErrorNorm::kColumns ? std::sqrt(basis.u.n_rows) : 1.25;
  const Ridge ridge = lambda ? ridge_for_lambda(basis, *lambda / per_entry, penalty)
                             : ridge_for_dof(basis, options.dof, penalty);
  return {lambda.value_or(per_entry * ridge.lambda() * headroom(basis, options.dof)),
          {0.3 / ridge.tau, 1.1, 1e10 / ridge.tau, options.tolerance * ridge.noise,
           options.max_iterations, ridge.tau}};
}

}  // namespace deeplrr
