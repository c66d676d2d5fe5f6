// One step of the joint solver: (Z, P) together in closed form, then E and Y.
//
// The step is linear in M = A - E + Y / mu, and A's share of it is diagonal in
// A's singular vectors. Only M - A is stored, so every buffer is on the scale
// of the error and single precision suffers no cancellation.
#ifndef DEEPLRR_CORE_SOLVE_JOINT_STEP_H
#define DEEPLRR_CORE_SOLVE_JOINT_STEP_H

#include <stdexcept>
#include <vector>

#include "core/data/samples.h"
#include "core/linalg/lanes.h"
#include "core/solve/layer.h"

namespace deeplrr {

// Sums over entries, where R = A - AZ - PA and W is the multiplier for which
// Z = A'W and P = WA' hold exactly.
struct StepSums {
  double error_norm;  // of R's observed entries
  double y_dot_r;
  double w_dot_r;
  double y_squared;
  double w_squared;
  double w_peak;
  double w_stray;           // W's mass on unobserved entries
  double violation;         // the largest of |R - E|
  double half_norms = 0.0;  // (|Z|^2 + |P|^2) / 2
};

// Works in float or double, on data divided by `unit` with no more rows than columns.
template <typename T>
class JointStep {
 public:
  // `tail` is the part of A outside the basis. It and `lambda` are already in that unit.
  JointStep(const Context& context, arma::Mat<T> tail, const Mask& mask, const Basis& basis,
            const double unit, const double lambda)
      : context_(context),
        mask_(mask),
        basis_(basis),
        lambda_(lambda),
        s_(basis.s / unit),
        power_(arma::square(s_)),
        u_(arma::conv_to<arma::Mat<T>>::from(basis.u)),
        v_(arma::conv_to<arma::Mat<T>>::from(basis.v)),
        tail_(std::move(tail)),
        state_(arma::size(tail_), arma::fill::none),
        work_(arma::size(tail_), arma::fill::none),
        mix_(basis.rank(), basis.rank()),
        columns_(tail_.n_cols) {
    // On large data the first touch of a buffer is costly, so the threads share it.
    each_column([&](const uword j) { state_.col(j).zeros(); });
  }

  StepSums take(const double mu) {
    mu_ = mu;
    aim();
    solve_factors();
    StepSums sums = update_error();
    sums.half_norms = half_norms();
    return sums;
  }

  // (|Z - A'Y|^2 + |P - YA'|^2) / 2 after the last step.
  double dual_distance() {
    multiply(context_, check_, transposed(u_), work_);
    multiply(context_, blend_, work_, v_);
    return mu_ * mu_ * weighted_squares(power_, check_, blend_) / 2;
  }

  // Forms z and p from the last step, in double precision.
  void assemble(Layer& layer) && {
    for (arma::Mat<T>* const buffer : {&tail_, &state_, &work_, &check_, &v_}) {
      buffer->reset();
    }
    const arma::vec direct = gain_ / s_;
    arma::mat for_z(arma::size(core_));
    arma::mat for_p(arma::size(core_));
    for (uword j = 0; j < s_.n_elem; ++j) {
      for (uword i = 0; i < s_.n_elem; ++i) {
        for_z.at(i, j) = s_[i] * coupling(i, j) - direct[i] * core_.at(i, j);
        for_p.at(i, j) = s_[j] * coupling(i, j) - direct[j] * core_.at(i, j);
      }
    }
    layer.z = scale_rows(arma::conv_to<arma::mat>::from(left_), direct);
    layer.p = scale_cols(arma::conv_to<arma::mat>::from(right_), direct);
    multiply_add(context_, layer.z, for_z, transposed(basis_.v));
    multiply_add(context_, layer.p, basis_.u, for_p);
  }

 private:
  // Puts M - A in the work buffer. The state is E + Y / mu, from which clipping recovers both.
  void aim() {
    const auto bound = static_cast<T>(lambda_ / state_mu_);
    const auto weight = static_cast<T>(1.0 + state_mu_ / mu_);
    each_column([&](const uword j) {
      const T* const state = state_.colptr(j);
      const float* const seen = mask_.column(j);
      T* const work = work_.colptr(j);
      for_lanes<T>(work_.n_rows, [=](const auto at) {
        const Lanes<T> point = at.read(state);
        at.write(work, weight * clip(point, bound * at.read(seen)) - point);
      });
    });
  }

  // Replaces M - A in the work buffer by AZ + PA - U S V'.
  void solve_factors() {
    multiply(context_, left_, transposed(u_), work_);
    multiply(context_, right_, work_, v_);
    multiply(context_, core_, transposed(u_), right_);
    const double ease = 1.0 / mu_;
    gain_ = power_ / (power_ + ease);
    scaled_u_ = u_;
    blend_ = right_;
    for (uword j = 0; j < s_.n_elem; ++j) {
      for (uword i = 0; i < s_.n_elem; ++i) {
        const double both = power_[i] + power_[j];
        mix_.at(i, j) =
            static_cast<T>(core_.at(i, j) * (both / (both + ease) - gain_[i] - gain_[j]));
      }
      mix_.at(j, j) -= static_cast<T>(s_[j] / (1.0 + 2.0 * mu_ * power_[j]));
      scaled_u_.col(j) *= static_cast<T>(gain_[j]);
      blend_.col(j) *= static_cast<T>(gain_[j]);
    }
    multiply_add(context_, blend_, u_, mix_);
    multiply(context_, work_, scaled_u_, left_);
    multiply_add(context_, work_, blend_, transposed(v_));
  }

  // Updates E and Y, and leaves (W - Y) / mu in the work buffer.
  StepSums update_error() {
    each_column([&](const uword j) { columns_[j] = update_column(j); });
    state_mu_ = mu_;
    StepSums sums{};
    for (const StepSums& column : columns_) {
      sums.error_norm += column.error_norm;
      sums.y_dot_r += mu_ * column.y_dot_r;
      sums.w_dot_r += mu_ * column.w_dot_r;
      sums.y_squared += mu_ * mu_ * column.y_squared;
      sums.w_squared += mu_ * mu_ * column.w_squared;
      sums.w_stray += mu_ * column.w_stray;
      sums.w_peak = std::max(sums.w_peak, mu_ * column.w_peak);
      sums.violation = std::max(sums.violation, column.violation);
    }
    if (!std::isfinite(sums.error_norm + sums.y_dot_r + sums.w_dot_r + sums.y_squared +
                       sums.w_squared)) {
      throw std::runtime_error("the numbers overflowed");
    }
    return sums;
  }

  // Y and W are divided by mu here.
  StepSums update_column(const uword j) {
    constexpr auto kRelaxation = static_cast<T>(1.7);
    const auto old_bound = static_cast<T>(lambda_ / state_mu_);
    const auto bound = static_cast<T>(lambda_ / mu_);
    const auto ratio = static_cast<T>(state_mu_ / mu_);
    const T* const tail = tail_.colptr(j);
    const float* const seen = mask_.column(j);
    T* const state = state_.colptr(j);
    T* const work = work_.colptr(j);
    using V = Lanes<T>;
    V error{}, y_r{}, w_r{}, y_y{}, w_w{}, stray{}, peak{}, worst{};
    for_lanes<T>(work_.n_rows, [&](const auto at) {
      const V observed = at.read(seen);
      const V point = at.read(state);
      const V clipped = clip(point, old_bound * observed);
      const V r = at.read(tail) - at.read(work);
      const V excess = r - (point - clipped);
      const V w = ratio * clipped + excess;
      const V next = r + (kRelaxation - 1) * excess + ratio * clipped;
      const V y = clip(next, bound * observed);
      at.write(state, next);
      at.write(work, w - y);
      error += observed * magnitude(r);
      y_r += y * r;
      w_r += w * r;
      y_y += y * y;
      w_w += w * w;
      stray += (1 - observed) * magnitude(w);
      peak = larger(magnitude(w), peak);
      worst = larger(magnitude(r - next + y), worst);
    });
    using R = Narrow<T>;
    return {R::sum(error), R::sum(y_r),           R::sum(w_r),   R::sum(y_y),
            R::sum(w_w),   largest_lane<T>(peak), R::sum(stray), largest_lane<T>(worst)};
  }

  // U'WV, which is the part of Z and P that lies in both spaces.
  double coupling(const uword i, const uword j) const {
    return (core_.at(i, j) + (i == j ? s_[i] : 0.0)) / (1.0 / mu_ + power_[i] + power_[j]);
  }

  // (|Z|^2 + |P|^2) / 2, without forming either.
  double half_norms() const {
    const arma::vec weights = arma::square(gain_ / s_);
    double total = weighted_squares(weights, left_, right_);
    for (uword j = 0; j < s_.n_elem; ++j) {
      for (uword i = 0; i < s_.n_elem; ++i) {
        const double inside = coupling(i, j);
        const double counted = core_.at(i, j);
        total += (power_[i] + power_[j]) * inside * inside -
                 (weights[i] + weights[j]) * counted * counted;
      }
    }
    return total / 2;
  }

  // Weighs the squares in each row of `left` and each column of `right`.
  static double weighted_squares(const arma::vec& weights, const arma::Mat<T>& left,
                                 const arma::Mat<T>& right) {
    double total = 0.0;
    for (uword j = 0; j < left.n_cols; ++j) {
      Lanes<double> sums{};
      for_lanes<double>(left.n_rows, [&](const auto at) {
        const Lanes<double> entries = at.read(left.colptr(j));
        sums += at.read(weights.memptr()) * entries * entries;
      });
      total += Narrow<double>::sum(sums);
    }
    for (uword j = 0; j < right.n_cols; ++j) {
      total += weights[j] * arma::accu(arma::square(right.col(j)));
    }
    return total;
  }

  template <typename Pass>
  void each_column(const Pass& pass) const {
    context_.parallel_for(work_.n_cols, pass_width(work_.n_rows), pass);
  }

  const Context& context_;
  const Mask& mask_;
  const Basis& basis_;
  double lambda_;
  double mu_ = 0.0;
  double state_mu_ = 1.0;  // the mu at which the state was formed; any will do for zeros
  arma::vec s_, power_, gain_;
  arma::Mat<T> u_, v_, tail_, state_, work_;
  arma::Mat<T> left_, right_, core_;  // U'(M - A), (M - A)V, U'(M - A)V
  arma::Mat<T> mix_, scaled_u_, blend_, check_;
  std::vector<StepSums> columns_;
};

}  // namespace deeplrr

#endif
