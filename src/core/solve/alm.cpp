#include "core/solve/alm.h"

#include "core/linalg/lanes.h"

namespace deeplrr {

ErrorTerm::ErrorTerm(const Context& context, const Samples& samples, const double lambda,
                     const ErrorNorm norm)
    : context_(context),
      samples_(samples),
      lambda_(lambda),
      norm_(norm),
      e_(arma::size(samples.a), arma::fill::zeros),
      y_(e_),
      violations_(samples.a.n_cols, 2) {}

void ErrorTerm::target(arma::mat& out, const double mu, const arma::mat* const others) const {
  out.set_size(arma::size(e_));
  const arma::mat& rest = others == nullptr ? samples_.a : *others;
  const double share = others == nullptr ? 0.0 : 1.0;
  context_.parallel_for(e_.n_cols, pass_width(e_.n_rows), [&](const uword j) {
    for_lanes<double>(
        e_.n_rows, [share, inverse = 1.0 / mu, a = samples_.a.colptr(j), other = rest.colptr(j),
                    e = e_.colptr(j), y = y_.colptr(j), result = out.colptr(j)](const auto at) {
          at.write(result, at.read(a) - share * at.read(other) - at.read(e) + inverse * at.read(y));
        });
  });
}

void ErrorTerm::start(const arma::mat& y) {
  for (uword j = 0; j < y.n_cols; ++j) {
    y_.col(j) = arma::clamp(y.col(j), -lambda_, lambda_) % samples_.mask.weights(j);
  }
}

Violation ErrorTerm::update(const double mu, const arma::mat& first, const arma::mat* const second,
                            const double relaxation) {
  context_.parallel_for(e_.n_cols, pass_width(e_.n_rows), [&](const uword j) {
    update_column(j, mu, first.colptr(j), second == nullptr ? nullptr : second->colptr(j),
                  relaxation - 1.0);
  });
  const Violation violation{violations_.col(0).max(), std::sqrt(arma::accu(violations_.col(1)))};
  if (!std::isfinite(violation.frobenius)) {
    throw std::runtime_error("the numbers overflowed");
  }
  return violation;
}

double ErrorTerm::cost(const arma::mat& model) const {
  double total = 0.0;
  for (uword j = 0; j < model.n_cols; ++j) {
    const arma::vec error = (samples_.a.col(j) - model.col(j)) % samples_.mask.weights(j);
    total += arma::norm(error, norm_ == ErrorNorm::kEntries ? 1 : 2);
  }
  return lambda_ * total;
}

void ErrorTerm::update_column(const uword j, const double mu, const double* const first,
                              const double* const second, const double overshoot) {
  const double* const a = samples_.a.colptr(j);
  const float* const seen = samples_.mask.column(j);
  const double* const rest = second == nullptr ? first : second;
  const double share = second == nullptr ? 0.0 : 1.0;
  const double inverse = 1.0 / mu;
  const std::size_t count = e_.n_rows;
  double* const e = e_.colptr(j);
  double* const y = y_.colptr(j);

  // Both norms move a point by its projection on the dual ball.
  double bound = lambda_ * inverse;
  double kept = 1.0;
  if (norm_ == ErrorNorm::kColumns) {
    double length = 0.0;
    for (std::size_t i = 0; i < count; ++i) {
      const double misfit = a[i] - first[i] - share * rest[i];
      const double point = misfit + overshoot * (misfit - e[i]) + inverse * y[i];
      length += seen[i] * point * point;
    }
    kept = clipped_share(std::sqrt(length), bound);
  }
  using V = Lanes<double>;
  V largest{};
  V squares{};
  for_lanes<double>(count, [&](const auto at) {
    const V misfit = at.read(a) - at.read(first) - share * at.read(rest);
    const V shift = inverse * at.read(y) + overshoot * (misfit - at.read(e));
    const V point = misfit + shift;
    const V projected = clip(kept * point, bound * at.read(seen));
    const V violation = magnitude(projected - shift);
    at.write(e, point - projected);
    at.write(y, mu * projected);
    largest = larger(violation, largest);
    squares += violation * violation;
  });
  violations_.at(j, 0) = largest_lane<double>(largest);
  violations_.at(j, 1) = Narrow<double>::sum(squares);
}

Split::Split(const arma::SizeMat& size, const Schedule& schedule)
    : weight_(schedule.split_weight), copy_(size, arma::fill::zeros), multiplier_(copy_) {}

void Split::start(arma::mat copy, arma::mat multiplier) {
  copy_ = std::move(copy);
  multiplier_ = std::move(multiplier);
}

void Split::pull(arma::mat& rhs, const double mu) const {
  for_lanes<double>(
      rhs.n_elem, [weight = weight_, inverse = 1.0 / mu, out = rhs.memptr(), copy = copy_.memptr(),
                   multiplier = multiplier_.memptr()](const auto at) {
        at.write(out, at.read(out) + (weight * at.read(copy) - inverse * at.read(multiplier)));
      });
}

double Split::update(const arma::mat& variable, const double mu) {
  for_lanes<double>(variable.n_elem,
                    [rate = mu * weight_, out = multiplier_.memptr(), own = variable.memptr(),
                     copy = copy_.memptr()](const auto at) {
                      at.write(out, at.read(out) + rate * (at.read(own) - at.read(copy)));
                    });
  return violation(variable);
}

double Split::violation(const arma::mat& variable) const {
  Lanes<double> largest{};
  for_lanes<double>(variable.n_elem, [&](const auto at) {
    largest = larger(magnitude(at.read(variable.memptr()) - at.read(copy_.memptr())), largest);
  });
  return std::sqrt(weight_) * largest_lane<double>(largest);
}

}  // namespace deeplrr
