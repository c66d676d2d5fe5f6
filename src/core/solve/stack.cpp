#include "core/solve/stack.h"

#include "core/data/ridge.h"
#include "core/solve/joint.h"
#include "core/solve/latent.h"

namespace deeplrr {

namespace {

// How fast the joint solver changes mu. Spectra and series need a twentieth of its first value,
// which a slow pace takes long to reach. With a caller's own weights the pace stays slow, since
// those must give the same layers in every version.
constexpr double kBriskPace = 0.4;
constexpr double kFixedPace = 0.1;

std::optional<double> given_lambda(const LayerInput& input, const StackOptions& options) {
  if (input.number == 1) {
    return options.lambda;
  }
  return options.rho ? std::optional(*options.rho * input.previous_lambda) : std::nullopt;
}

// The paper's Algorithm 1: Z, P and E in turn.
Layer solve_alternating(const Context& context, const std::string& name, const Samples& samples,
                        Basis basis, const double lambda, const double alpha,
                        const Schedule& schedule) {
  LatentModel model(context, samples, std::move(basis), lambda);
  Trace trace = run_alm(context, name, schedule, [&](const double mu) {
    model.aim_z(mu);
    model.solve_z(1.0 / mu, alpha / mu);
    model.aim_p(mu);
    model.solve_p(1.0 / mu, alpha / mu);
    return model.update_error(mu);
  });
  const double locality = alpha > 0.0 ? alpha * model.locality_cost() : 0.0;
  const double penalties = (squared_norm(model.z) + squared_norm(model.pt)) / 2 + locality;
  return std::move(model).finish(std::move(trace), penalties);
}

// Alternation settles how Z and P share a direction only while mu s^2 is near
// 1, so mu starts below that for every direction and grows slowly.
Schedule careful_schedule(const Basis& basis, const Ridge& ridge, const StackOptions& options) {
  const double first = 0.1 / std::max(basis.s[0] * basis.s[0], ridge.tau);
  return {first, 1.0 + std::min(0.5, std::sqrt(options.tolerance)), 1e8 / ridge.tau,
          options.tolerance * ridge.noise, options.max_iterations};
}

Layer solve_layer(const Context& context, LayerInput input, const StackOptions& options) {
  const std::string name = "layer " + std::to_string(input.number);
  const std::optional<double> given = given_lambda(input, options);
  if (input.basis.rank() == 0) {
    Layer empty{std::move(input.basis),
                arma::mat(0, input.samples.a.n_cols),
                arma::mat(input.samples.a.n_rows, 0),
                {{}, true}};
    empty.lambda = given.value_or(input.previous_lambda);
    empty.objective = 0.0;
    return empty;
  }
  const double halved = std::max(input.previous_dof / 2, std::min(input.previous_dof, kLeastDof));
  const double dof = input.number == 1 ? options.dof : halved;
  const Ridge ridge =
      given ? ridge_for_lambda(input.basis, *given) : ridge_for_dof(input.basis, dof);
  const double lambda =
      given.value_or(ridge.lambda() * (input.number == 1 ? headroom(input.basis, dof) : 1.0));
  Layer layer;
  if (options.paper || options.alpha > 0.0) {
    const Schedule schedule = options.paper ? Schedule{1e-6, 1.5, options.mu_max, options.tolerance,
                                                       options.max_iterations}
                                            : careful_schedule(input.basis, ridge, options);
    layer = solve_alternating(context, name, input.samples, std::move(input.basis), lambda,
                              options.alpha, schedule);
  } else {
    layer = solve_joint(context, name, std::move(input.samples), std::move(input.basis),
                        {lambda, ridge.tau, options.tolerance, options.max_iterations,
                         options.fixed ? kFixedPace : kBriskPace});
  }
  layer.lambda = lambda;
  layer.dof = ridge.dof;
  return layer;
}

}  // namespace

LayerInput input_after(const Context& context, const Layer& layer, const int number,
                       const StackOptions& options) {
  const arma::mat left = scale_cols(layer.p, layer.basis.s);
  const bool factors_help = 1.5 * left.n_cols < std::min(left.n_rows, layer.z.n_cols);
  Basis basis = factors_help ? factored_svd(context, left, layer.z, options.accuracy()) : Basis{};
  arma::mat a = product(context, left, layer.z);
  if (!factors_help) {
    basis = thin_svd(context, a, options.accuracy());
  }
  return {{std::move(a), Mask(left.n_rows)}, std::move(basis), number + 1, layer.lambda, layer.dof};
}

void stack_layers(const Context& context, LayerInput input, const StackOptions& options,
                  const std::function<void(Layer&&)>& deliver) {
  Clock::time_point start = Clock::now();
  for (int number = input.number;; ++number) {
    Layer layer = solve_layer(context, std::move(input), options);
    layer.seconds = seconds_since(start);
    start = Clock::now();
    if (number >= options.layers || (options.stop_at_floor && !(layer.dof > kLeastDof + 1e-6))) {
      deliver(std::move(layer));
      return;
    }
    input = input_after(context, layer, number, options);
    deliver(std::move(layer));
  }
}

}  // namespace deeplrr
