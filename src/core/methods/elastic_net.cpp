#include "core/methods/elastic_net.h"

#include <vector>

#include "core/linalg/lanes.h"

namespace deeplrr {
namespace {

void subtract_multiple(double* const from, const double factor, const double* const values,
                       const uword count) {
  for_lanes<double>(
      count, [=](const auto at) { at.write(from, at.read(from) - factor * at.read(values)); });
}

// The variables in use and their signs, with the Cholesky factor R'R of their part of the Hessian.
class Support {
 public:
  explicit Support(const arma::mat& hessian)
      : hessian_(hessian), factor_(arma::size(hessian), arma::fill::none) {}

  uword size() const { return members_.size(); }
  uword member(const uword slot) const { return members_[slot]; }
  double sign(const uword slot) const { return signs_[slot]; }

  // A variable in the span of the others gets a tiny pivot. The next step then runs along that
  // dependence until another variable leaves.
  void add(const uword variable, const double sign) {
    double* const column = factor_.colptr(size());
    for (uword i = 0; i < size(); ++i) {
      column[i] = hessian_.at(members_[i], variable);
    }
    solve_lower(column);
    const double own = hessian_.at(variable, variable);
    column[size()] = std::sqrt(std::max(own - dot(column, column, size()), 1e-13 * own));
    members_.push_back(variable);
    signs_.push_back(sign);
  }

  // Shifts the later columns left, and rotates their subdiagonal away.
  void remove(const uword slot) {
    std::vector<std::pair<double, double>> rotations;
    for (uword j = slot; j + 1 < size(); ++j) {
      double* const column = factor_.colptr(j);
      std::copy_n(factor_.colptr(j + 1), j + 2, column);
      for (uword i = slot; i < j; ++i) {
        const auto [cosine, sine] = rotations[i - slot];
        const double upper = column[i];
        column[i] = cosine * upper + sine * column[i + 1];
        column[i + 1] = cosine * column[i + 1] - sine * upper;
      }
      const double length = std::hypot(column[j], column[j + 1]);
      rotations.emplace_back(column[j] / length, column[j + 1] / length);
      column[j] = length;
    }
    members_.erase(members_.begin() + to_index(slot));
    signs_.erase(signs_.begin() + to_index(slot));
  }

  void solve(double* const rhs) const {
    solve_lower(rhs);
    for (uword j = size(); j-- > 0;) {
      rhs[j] /= factor_.at(j, j);
      subtract_multiple(rhs, rhs[j], factor_.colptr(j), j);
    }
  }

 private:
  static double dot(const double* const a, const double* const b, const uword count) {
    Lanes<double> sums{};
    for_lanes<double>(count, [&](const auto at) { sums += at.read(a) * at.read(b); });
    return Narrow<double>::sum(sums);
  }

  void solve_lower(double* const rhs) const {
    for (uword j = 0; j < size(); ++j) {
      rhs[j] = (rhs[j] - dot(factor_.colptr(j), rhs, j)) / factor_.at(j, j);
    }
  }

  const arma::mat& hessian_;
  arma::mat factor_;
  std::vector<uword> members_;
  std::vector<double> signs_;
};

// Newton's step for the support's signs, cut short where a coefficient reaches zero. That variable
// leaves, and the result is then false. `slopes` stays b - Hc.
bool step_on_support(const ElasticNet& problem, Support& support, arma::vec& coefficients,
                     arma::vec& slopes) {
  const uword size = support.size();
  arma::vec step(size);
  for (uword i = 0; i < size; ++i) {
    step[i] = slopes[support.member(i)] - problem.l1 * support.sign(i);
  }
  support.solve(step.memptr());
  double share = 1.0;
  uword leaving = size;
  for (uword i = 0; i < size; ++i) {
    const double value = coefficients[support.member(i)];
    if (support.sign(i) * step[i] < 0.0 && support.sign(i) * (value + share * step[i]) <= 0.0) {
      share = -value / step[i];
      leaving = i;
    }
  }
  for (uword i = 0; i < size; ++i) {
    coefficients[support.member(i)] += share * step[i];
    subtract_multiple(slopes.memptr(), share * step[i], problem.hessian.colptr(support.member(i)),
                      slopes.n_elem);
  }
  if (leaving < size) {
    coefficients[support.member(leaving)] = 0.0;
    support.remove(leaving);
  }
  return leaving == size;
}

}  // namespace

void solve_elastic_net(const Context& context, const ElasticNet& problem, arma::vec& coefficients) {
  Support support(problem.hessian);
  arma::vec slopes = problem.linear;
  for (const uword variable : arma::find(coefficients).eval()) {
    support.add(variable, std::copysign(1.0, coefficients[variable]));
    slopes -= coefficients[variable] * problem.hessian.col(variable);
  }
  // The objective falls at every step, so only rounding could make the steps cycle.
  for (uword steps = 0; steps < 20 * slopes.n_elem; ++steps) {
    context.poll();
    if (!step_on_support(problem, support, coefficients, slopes)) {
      continue;
    }
    arma::vec outside = arma::abs(slopes);
    for (uword i = 0; i < support.size(); ++i) {
      outside[support.member(i)] = 0.0;
    }
    const uword worst = outside.index_max();
    if (outside[worst] <= problem.l1 + problem.slack) {
      return;
    }
    support.add(worst, std::copysign(1.0, slopes[worst]));
  }
}

}  // namespace deeplrr
