#include "core/methods/latlrr.h"

namespace deeplrr {
namespace {

// LatentSolver::step() on the diagonals, for a split weight of 1. Returns a bound on its residual.
double diagonal_step(const arma::vec& s, const double mu, DiagonalState& state) {
  const auto shrunk = [mu](const arma::vec& point) -> arma::vec {
    return point - arma::clamp(point, -1.0 / mu, 1.0 / mu);
  };
  const arma::vec copy_z = shrunk(state.z + state.y_z / mu);
  const arma::vec copy_p = shrunk(state.p + state.y_p / mu);
  const arma::vec target = s + state.y / mu;
  state.z = (s % (target - s % state.p) + copy_z - state.y_z / mu) / (arma::square(s) + 1.0);
  state.p = (s % (target - s % state.z) + copy_p - state.y_p / mu) / (arma::square(s) + 1.0);
  const arma::mat residuals =
      arma::join_rows(s % (1.0 - state.z - state.p), state.z - copy_z, state.p - copy_p);
  state.y += mu * residuals.col(0);
  state.y_z += mu * residuals.col(1);
  state.y_p += mu * residuals.col(2);
  return arma::abs(residuals).max();
}

// The published schedule starts at so small a mu that E stays zero for about half of the
// iterations. Takes those on the diagonals, and moves the schedule past them.
DiagonalState skip_errorless_steps(const Context& context, const Samples& samples,
                                   const Basis& basis, Tuning& tuning) {
  Schedule& schedule = tuning.schedule;
  const arma::vec zeros(basis.rank(), arma::fill::zeros);
  DiagonalState state{zeros, zeros, zeros, zeros, zeros};
  // Cauchy and Schwarz bound how far an entry of Y has moved, so few steps need to form it.
  const arma::mat u_squared = arma::square(basis.u);
  const arma::mat v_squared = arma::square(basis.v);
  const auto largest_move = [&](const arma::mat& moves) {
    return std::sqrt(product(context, u_squared, moves).max() *
                     product(context, v_squared, moves).max());
  };
  arma::vec formed = zeros;
  double formed_peak = 0.0;
  while (samples.mask.complete() && basis.rank() > 0 && schedule.mu < schedule.mu_max) {
    DiagonalState next = state;
    if (!(diagonal_step(basis.s, schedule.mu, next) > schedule.tolerance)) {
      break;
    }
    if (formed_peak + largest_move(arma::abs(next.y - formed)) > tuning.lambda) {
      formed = next.y;
      formed_peak = arma::abs(multiply_out(context, {basis.u, formed, basis.v})).max();
      if (formed_peak > tuning.lambda) {
        break;
      }
    }
    state = std::move(next);
    schedule.mu *= schedule.growth;
  }
  return state;
}

// The minimiser if the error's penalty were |E|_F^2 / (2 tau). Z and P may share each direction in
// any way. Z takes the strong ones, as it does when the iteration starts from zero.
DiagonalState ridge_state(const Basis& basis, const double tau) {
  const arma::vec power = arma::square(basis.s);
  const arma::vec kept = arma::clamp(1.0 - tau / power, 0.0, 1.0);
  const arma::vec share = power / (power + 20 * tau);
  const arma::vec slope = arma::clamp(power / tau, 0.0, 1.0);
  return {kept % share, kept % (1.0 - share), slope / basis.s, slope, slope};
}

}  // namespace

Layer solve_latlrr(const Context& context, const Samples& samples, Basis basis,
                   const MethodOptions& options) {
  Tuning tuning = tune(basis, options);
  Schedule& schedule = tuning.schedule;
  DiagonalState start;
  if (options.paper) {
    start = skip_errorless_steps(context, samples, basis, tuning);
  } else {
    // Overshooting steps from a good start can afford a faster schedule than the shared one.
    const double tau = schedule.split_weight;
    schedule.mu = 0.2 / tau;
    schedule.growth = 1.15;
    schedule.split_weight = 3 * tau;
    start = ridge_state(basis, tau);
  }
  const NoSmoothing none;
  LatentSolver solver(context, samples, std::move(basis), tuning, none);
  solver.start(start);
  // Single precision errs by about 1e-7 of the largest entry.
  const double peak = arma::abs(samples.a).max();
  const double rough = peak > 1e-6 && peak < 1e6 ? 1e-5 * std::max(peak, 1.0) : arma::datum::inf;
  // Near the tolerance the objective has settled and only the residual is left to close, so mu then
  // grows by `haste` more.
  const double haste = options.paper ? 1.3 : 1.8;
  double lead = 1.0;
  Trace trace = run_alm(context, "latent LRR", schedule, [&](const double scheduled) {
    const double mu = std::min(lead * scheduled, schedule.mu_max);
    const double residual =
        options.paper ? solver.step(mu) : solver.relaxed_step(mu, lead > 1.0 ? 1.4 : 1.7);
    solver.set_single(residual > rough);
    lead *= residual < 50 * schedule.tolerance ? haste : 1.0;
    return residual;
  });
  return std::move(solver).finish(std::move(trace));
}

}  // namespace deeplrr
