#include "core/solve/joint.h"

#include "core/solve/joint_step.h"
#include "core/solve/prox.h"

namespace deeplrr {
namespace {

// The part of the samples outside the basis, in the given unit. It frees them.
template <typename T>
arma::Mat<T> take_tail(const Context& context, Samples& samples, const Basis& basis,
                       const double unit) {
  multiply_add(context, samples.a, scale_cols(basis.u, basis.s), transposed(basis.v), -1.0);
  arma::Mat<T> tail(arma::size(samples.a), arma::fill::none);
  context.parallel_for(tail.n_elem, pass_width(1),
                       [&](const uword i) { tail[i] = static_cast<T>(samples.a[i] / unit); });
  samples.a.reset();
  return tail;
}

// Bounds on the duality gap, relative to the objective. Two dual points give one each: W scaled
// into the box, which is free, and Y, whose `dual` part costs two products and often does better.
struct Gap {
  double by_w;
  double primal;
  double dual = HUGE_VAL;

  double value() const { return std::max(0.0, std::min(by_w, primal + dual)); }
  bool primal_lags() const { return primal > std::min(dual, by_w / 4); }
};

// `dropped` is the largest singular value outside the basis.
template <typename T>
Layer solve_wide(const Context& context, const std::string& name, Samples& samples,
                 const Basis& basis, const double dropped, const JointOptions& options) {
  const double unit = std::sqrt(options.tau);
  const double lambda = options.lambda * unit;
  JointStep<T> step(context, take_tail<T>(context, samples, basis, unit), samples.mask, basis, unit,
                    lambda);
  // Times a dual point's squared norm, the most that the dropped directions take from its
  // objective.
  const double truncation = (dropped / unit) * (dropped / unit);
  Layer layer;
  double mu = 0.2;
  bool raise = true;
  for (int i = 1; i <= options.max_iterations && !layer.trace.converged; ++i) {
    context.report(name + ", iteration " + std::to_string(i));
    const StepSums sums = step.take(mu);
    const double errors = lambda * sums.error_norm;
    layer.objective = sums.half_norms + errors;
    const double shrink = sums.w_stray > 0.0 ? 0.0 : clipped_share(sums.w_peak, lambda);
    const double by_w = errors - shrink * sums.w_dot_r +
                        (1 - shrink) * (1 - shrink) * sums.half_norms + truncation * sums.w_squared;
    Gap gap{by_w / layer.objective, (errors - sums.y_dot_r) / layer.objective};
    // The dual part is paid for where it may end the work, and now and then to steer mu.
    if (gap.by_w > options.tolerance &&
        (gap.primal < options.tolerance || i % 8 == 0 || i == options.max_iterations)) {
      gap.dual = (step.dual_distance() + truncation * sums.y_squared) / layer.objective;
      raise = gap.primal_lags();
    }
    layer.trace.residuals.push_back(unit * sums.violation);
    layer.gap = gap.value();
    layer.trace.converged = layer.gap <= options.tolerance;
    // A larger mu closes the primal part of the gap, a smaller one the dual part. The changes fade,
    // as ADMM's proof of convergence needs.
    const double change = 1.0 + options.pace / (1.0 + std::pow(i / 40.0, 2));
    mu *= raise ? change : 1.0 / change;
  }
  std::move(step).assemble(layer);
  return layer;
}

}  // namespace

Layer solve_joint(const Context& context, const std::string& name, Samples samples, Basis basis,
                  const JointOptions& options) {
  // Directions far below tau get no weight. The gap accounts for them.
  const uword kept =
      std::max<uword>(1, arma::accu(arma::square(basis.s) > 0.1 * options.tolerance * options.tau));
  const double dropped = kept < basis.rank() ? basis.s[kept] : 0.0;
  basis.keep(kept);

  // Transposing the problem only swaps the roles of Z and P.
  const bool tall = samples.a.n_rows > samples.a.n_cols;
  if (tall) {
    samples.mask = samples.mask.transposed(samples.a.n_cols);
    arma::inplace_trans(samples.a);
    basis.u.swap(basis.v);
  }
  const double scaled_lambda = options.lambda * std::sqrt(options.tau);
  const bool single = options.tolerance >= 1e-3 && scaled_lambda > 1e-8 && scaled_lambda < 1e2;
  Layer layer = single ? solve_wide<float>(context, name, samples, basis, dropped, options)
                       : solve_wide<double>(context, name, samples, basis, dropped, options);
  if (tall) {
    basis.u.swap(basis.v);
    layer.z.swap(layer.p);
    arma::inplace_trans(layer.z);
    arma::inplace_trans(layer.p);
  }
  layer.basis = std::move(basis);
  return layer;
}

}  // namespace deeplrr
