// The inexact augmented Lagrangian method, as all the solvers share it.
#ifndef DEEPLRR_CORE_ALM_H
#define DEEPLRR_CORE_ALM_H

#include "layer.h"
#include "prox.h"
#include "samples.h"

namespace deeplrr {

struct Schedule {
  double mu;
  double growth;
  double mu_max;
  double tolerance;
  int max_iterations;
  double split_weight = 1.0;  // a Split's penalty, relative to the data's
};

// `step` runs one iteration at the given mu and returns its residual.
template <typename Step>
Trace run_alm(const Context& context, const std::string& name, const Schedule& schedule,
              const Step& step) {
  Trace trace;
  double mu = schedule.mu;
  for (int i = 1; i <= schedule.max_iterations && !trace.converged; ++i) {
    context.report(name + ", iteration " + std::to_string(i));
    trace.residuals.push_back(step(mu));
    trace.converged = trace.residuals.back() <= schedule.tolerance;
    mu = std::min(mu * schedule.growth, schedule.mu_max);
  }
  return trace;
}

enum class ErrorNorm { kEntries, kColumns };

struct Violation {
  double largest;
  double frobenius;
};

// The constraint A = model + E, its multiplier Y, and the penalty on E.
// Unobserved entries of E are free.
class ErrorTerm {
 public:
  ErrorTerm(const Context& context, const Samples& samples, const double lambda,
            const ErrorNorm norm = ErrorNorm::kEntries)
      : context_(context),
        samples_(samples),
        lambda_(lambda),
        norm_(norm),
        e_(arma::size(samples.a), arma::fill::zeros),
        y_(e_),
        violations_(samples.a.n_cols, 2) {}

  // out = A - E + Y / mu - others: what one part of the model should match.
  void target(arma::mat& out, const double mu, const arma::mat* const others = nullptr) const {
    out.set_size(arma::size(e_));
    context_.parallel_blocks(
        e_.n_cols, pass_width(e_.n_rows), [&](const uword first, const uword end) {
          const std::size_t offset = static_cast<std::size_t>(first) * e_.n_rows;
          const std::size_t count = static_cast<std::size_t>(end - first) * e_.n_rows;
          const double* const a = samples_.a.memptr() + offset;
          const double* const e = e_.memptr() + offset;
          const double* const y = y_.memptr() + offset;
          const double* const rest = others == nullptr ? a : others->memptr() + offset;
          const double share = others == nullptr ? 0.0 : 1.0;
          const double inverse = 1.0 / mu;
          double* const result = out.memptr() + offset;
#pragma omp simd
          for (std::size_t i = 0; i < count; ++i) {
            result[i] = a[i] - share * rest[i] - e[i] + inverse * y[i];
          }
        });
  }

  // Updates E and Y for the model first + second, in one pass.
  Violation update(const double mu, const arma::mat& first,
                   const arma::mat* const second = nullptr) {
    context_.parallel_blocks(
        e_.n_cols, pass_width(e_.n_rows), [&](const uword from, const uword end) {
          for (uword j = from; j < end; ++j) {
            update_column(j, mu, first.colptr(j), second == nullptr ? nullptr : second->colptr(j));
          }
        });
    const Violation violation{violations_.col(0).max(), std::sqrt(arma::accu(violations_.col(1)))};
    if (!std::isfinite(violation.frobenius)) {
      throw std::runtime_error("the numbers overflowed");
    }
    return violation;
  }

  // The penalty with E = A - model, so that the constraint holds exactly.
  double cost(const arma::mat& model) const {
    double total = 0.0;
    for (uword j = 0; j < model.n_cols; ++j) {
      arma::vec error = samples_.a.col(j) - model.col(j);
      const float* const seen = samples_.mask.column(j);
      for (uword i = 0; i < error.n_elem; ++i) {
        error[i] *= seen[i];
      }
      total += arma::norm(error, norm_ == ErrorNorm::kEntries ? 1 : 2);
    }
    return lambda_ * total;
  }

 private:
  void update_column(const uword j, const double mu, const double* const first,
                     const double* const second) {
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
        const double point = a[i] - first[i] - share * rest[i] + inverse * y[i];
        length += seen[i] * point * point;
      }
      kept = clipped_share(std::sqrt(length), bound);
    }
    double largest = 0.0;
    double squares = 0.0;
#pragma omp simd reduction(max : largest) reduction(+ : squares)
    for (std::size_t i = 0; i < count; ++i) {
      const double misfit = a[i] - first[i] - share * rest[i];
      const double point = misfit + inverse * y[i];
      const double projected = clip(kept * point, bound * seen[i]);
      const double violation = std::abs(projected - inverse * y[i]);
      e[i] = point - projected;
      y[i] = mu * projected;
      largest = violation > largest ? violation : largest;
      squares += violation * violation;
    }
    violations_.at(j, 0) = largest;
    violations_.at(j, 1) = squares;
  }

  const Context& context_;
  const Samples& samples_;
  double lambda_;
  ErrorNorm norm_;
  arma::mat e_;
  arma::mat y_;
  arma::mat violations_;
};

// A copy of a variable that carries one of its non-smooth penalties.
class Split {
 public:
  Split(const arma::SizeMat& size, const Schedule& schedule)
      : weight_(schedule.split_weight), copy_(size, arma::fill::zeros), multiplier_(copy_) {}

  // `prox(point, step)` is the penalty's proximal operator.
  template <typename Prox>
  void shrink(const arma::mat& variable, const double mu, const Prox& prox) {
    const double step = 1.0 / (mu * weight_);
    copy_ = prox(variable + step * multiplier_, step);
  }

  // The split adds weight() to the variable's normal equations, which are
  // divided by mu, and pull() to their right-hand side.
  double weight() const { return weight_; }
  arma::mat pull(const double mu) const { return weight_ * copy_ - multiplier_ / mu; }

  // Returns the largest violation, on the scale of the data's.
  double update(const arma::mat& variable, const double mu) {
    multiplier_ += mu * weight_ * (variable - copy_);
    return std::sqrt(weight_) * arma::abs(variable - copy_).max();
  }

 private:
  double weight_;
  arma::mat copy_;
  arma::mat multiplier_;
};

// The proximal operator of weight * nuclear norm.
inline auto nuclear_prox(const Context& context, const double weight = 1.0) {
  return [&context, weight](const arma::mat& point, const double step) {
    return shrink_singular_values(context, point, weight * step);
  };
}

}  // namespace deeplrr

#endif
