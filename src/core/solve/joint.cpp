#include "core/solve/joint.h"

#include "core/solve/joint_schedule.h"
#include "core/solve/joint_step.h"

namespace deeplrr {
namespace {

// The part of the samples outside the basis, in the given unit. It frees them.
template <typename T>
arma::Mat<T> take_tail(const Context& context, Samples& samples, const Basis& basis,
                       const double unit) {
  multiply_add(context, samples.a, scale_cols(basis.u, basis.s), transposed(basis.v), -1.0);
  arma::Mat<T> tail(arma::size(samples.a), arma::fill::none);
  context.parallel_blocks(tail.n_elem, pass_width(1), [&](const uword first, const uword end) {
    for (uword i = first; i < end; ++i) {
      tail[i] = static_cast<T>(samples.a[i] / unit);
    }
  });
  samples.a.reset();
  return tail;
}

// `dropped` is the largest singular value outside the basis.
template <typename T>
Layer solve_wide(const Context& context, const std::string& name, Samples& samples,
                 const Basis& basis, const double dropped, const JointOptions& options) {
  const double unit = std::sqrt(options.tau);
  const double lambda = options.lambda * unit;
  JointStep<T> step(context, take_tail<T>(context, samples, basis, unit), samples.mask, basis, unit,
                    lambda);
  JointSchedule schedule(options.tolerance, options.max_iterations, options.pace);
  Layer layer;
  for (;;) {
    context.report(name + ", iteration " + std::to_string(schedule.iteration()));
    const StepSums sums = step.take(schedule.mu());
    Certificate certificate(sums, lambda, dropped / unit);
    if (schedule.wants_dual(certificate)) {
      certificate.add_dual_distance(step.dual_distance());
    }
    layer.trace.residuals.push_back(unit * sums.violation);
    layer.objective = certificate.objective();
    layer.gap = certificate.gap();
    layer.trace.converged = layer.gap <= options.tolerance;
    if (layer.trace.converged || schedule.last()) {
      break;
    }
    schedule.advance(certificate);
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
