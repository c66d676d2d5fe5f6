// One DeepLRR layer with alpha = 0, by two-block ADMM: (Z, P) together in
// closed form, then E. It stops on a duality gap.
//
// The step is linear in M = A - E + Y / mu, and A's share of it is diagonal in
// A's singular vectors. Only M - A is stored, so every buffer is on the scale
// of the error and single precision suffers no cancellation.
#ifndef DEEPLRR_CORE_JOINT_H
#define DEEPLRR_CORE_JOINT_H

#include <array>

#include "layer.h"
#include "prox.h"
#include "ridge.h"
#include "samples.h"

namespace deeplrr {

struct JointOptions {
  double lambda;
  double tau;
  double tolerance;
  int max_iterations;
};

namespace detail {

// Sums over entries, where R = A - AZ - PA and W is the multiplier for which
// Z = A'W and P = WA' hold exactly.
enum Tally : uword {
  kErrorNorm,
  kYDotR,
  kWDotR,
  kYSquared,
  kWSquared,
  kWPeak,
  kViolation,
  kWStray,
  kTallies
};

// Works on data divided by sqrt(tau), with no more rows than columns.
template <typename T>
class JointSolver {
 public:
  // `tail` is the part of A outside the basis; `dropped` is its largest singular value.
  JointSolver(const Context& context, arma::Mat<T> tail, const Mask& mask, const Basis& basis,
              const double dropped, const JointOptions& options)
      : context_(context),
        mask_(mask),
        basis_(basis),
        options_(options),
        unit_(std::sqrt(options.tau)),
        lambda_(options.lambda * unit_),
        dropped_(dropped / unit_),
        s_(basis.s / unit_),
        power_(arma::square(s_)),
        u_(arma::conv_to<arma::Mat<T>>::from(basis.u)),
        v_(arma::conv_to<arma::Mat<T>>::from(basis.v)),
        tail_(std::move(tail)),
        state_(arma::size(tail_), arma::fill::none),
        work_(arma::size(tail_), arma::fill::none),
        mix_(basis.rank(), basis.rank()),
        tallies_(kTallies, tail_.n_cols) {
    // On large data the first touch of a buffer is costly, so the threads share it.
    each_column([&](const uword j) { state_.col(j).zeros(); });
  }

  Layer solve(const std::string& name) && {
    Layer layer;
    for (int i = 1;; ++i) {
      context_.report(name + ", iteration " + std::to_string(i));
      prepare_step();
      take_step();
      const arma::vec sums = update_error();
      layer.trace.residuals.push_back(unit_ * sums[kViolation]);
      const double norms = half_norms();
      const double errors = lambda_ * sums[kErrorNorm];
      layer.objective = norms + errors;

      // Two dual points bound the optimum: W scaled into the box, which is
      // free, and Y, which costs two products and often does better.
      const double shrink = sums[kWStray] > 0.0 ? 0.0 : clipped_share(sums[kWPeak], lambda_);
      const double by_w = (errors - shrink * sums[kWDotR] + (1 - shrink) * (1 - shrink) * norms +
                           truncation(sums[kWSquared])) /
                          layer.objective;
      const double primal = (errors - sums[kYDotR]) / layer.objective;
      const bool last = i == options_.max_iterations;
      const bool check =
          by_w > options_.tolerance && (primal < options_.tolerance || i % 8 == 0 || last);
      const double dual = check ? (dual_distance() + truncation(sums[kYSquared])) / layer.objective
                                : arma::datum::inf;
      layer.gap = std::max(0.0, std::min(by_w, primal + dual));
      layer.trace.converged = layer.gap <= options_.tolerance;
      if (layer.trace.converged || last) {
        break;
      }
      // A larger mu closes the primal part of the gap, a smaller one the dual
      // part. The changes fade, as ADMM's proof of convergence needs.
      if (check) {
        raise_ = primal > std::min(dual, by_w / 4);
      }
      const double change = 1.0 + 0.1 / (1.0 + std::pow(i / 40.0, 2));
      mu_ *= raise_ ? change : 1.0 / change;
    }
    assemble(layer);
    return layer;
  }

 private:
  static constexpr T kRelaxation = static_cast<T>(1.7);

  // The state is E + Y / mu, from which clipping recovers both.
  void prepare_step() {
    const auto bound = static_cast<T>(lambda_ / state_mu_);
    const auto weight = static_cast<T>(1.0 + state_mu_ / mu_);
    each_column([&](const uword j) {
      const T* const state = state_.colptr(j);
      const float* const seen = mask_.column(j);
      T* const work = work_.colptr(j);
      const std::size_t count = work_.n_rows;
#pragma omp simd
      for (std::size_t i = 0; i < count; ++i) {
        work[i] = weight * clip<T>(state[i], bound * seen[i]) - state[i];
      }
    });
  }

  // Replaces M - A in the work buffer by AZ + PA - U S V'.
  void take_step() {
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

  // Updates E and Y, leaves (W - Y) / mu in the work buffer and tallies.
  arma::vec update_error() {
    each_column([&](const uword j) { update_column(j); });
    state_mu_ = mu_;
    arma::vec sums = arma::sum(tallies_, 1);
    if (!sums.is_finite()) {
      throw std::runtime_error("the numbers overflowed");
    }
    sums[kWPeak] = mu_ * tallies_.row(kWPeak).max();
    sums[kViolation] = tallies_.row(kViolation).max();
    sums.subvec(kYDotR, kWDotR) *= mu_;
    sums.subvec(kYSquared, kWSquared) *= mu_ * mu_;
    return sums;
  }

  // Y and W are divided by mu here.
  void update_column(const uword j) {
    const auto old_bound = static_cast<T>(lambda_ / state_mu_);
    const auto bound = static_cast<T>(lambda_ / mu_);
    const auto ratio = static_cast<T>(state_mu_ / mu_);
    const T* const tail = tail_.colptr(j);
    const float* const seen = mask_.column(j);
    T* const state = state_.colptr(j);
    T* const work = work_.colptr(j);
    const std::size_t count = work_.n_rows;
    T error = 0;
    T y_r = 0;
    T w_r = 0;
    T y_y = 0;
    T w_w = 0;
    T stray = 0;
    T peak = 0;
    T worst = 0;
#pragma omp simd reduction(+ : error, y_r, w_r, y_y, w_w, stray) reduction(max : peak, worst)
    for (std::size_t i = 0; i < count; ++i) {
      const T clipped = clip<T>(state[i], old_bound * seen[i]);
      const T r = tail[i] - work[i];
      const T excess = r - (state[i] - clipped);
      const T w = ratio * clipped + excess;
      const T next = r + (kRelaxation - 1) * excess + ratio * clipped;
      const T y = clip<T>(next, bound * seen[i]);
      const T size = std::abs(w);
      const T violation = std::abs(r - next + y);
      state[i] = next;
      work[i] = w - y;
      error += seen[i] * std::abs(r);
      y_r += y * r;
      w_r += w * r;
      y_y += y * y;
      w_w += w * w;
      stray += (1 - seen[i]) * size;
      peak = size > peak ? size : peak;
      worst = violation > worst ? violation : worst;
    }
    const std::array<double, kTallies> sums{error, y_r, w_r, y_y, w_w, peak, worst, stray};
    std::copy(sums.begin(), sums.end(), tallies_.colptr(j));
  }

  // U'WV, which is the part of Z and P that lies in both spaces.
  double coupling(const uword i, const uword j) const {
    return (core_.at(i, j) + (i == j ? s_[i] : 0.0)) / (1.0 / mu_ + power_[i] + power_[j]);
  }

  // (|Z|^2 + |P|^2) / 2, without forming either.
  double half_norms() {
    weights_ = arma::square(gain_ / s_);
    double total = weighted_squares(left_, right_);
    for (uword j = 0; j < s_.n_elem; ++j) {
      for (uword i = 0; i < s_.n_elem; ++i) {
        const double inside = coupling(i, j);
        const double counted = core_.at(i, j);
        total += (power_[i] + power_[j]) * inside * inside -
                 (weights_[i] + weights_[j]) * counted * counted;
      }
    }
    return total / 2;
  }

  // (|Z - A'Y|^2 + |P - YA'|^2) / 2.
  double dual_distance() {
    multiply(context_, check_, transposed(u_), work_);
    multiply(context_, blend_, work_, v_);
    weights_ = power_;
    return mu_ * mu_ * weighted_squares(check_, blend_) / 2;
  }

  // The most that the dropped directions could take from the dual objective.
  double truncation(const double squared_multiplier) const {
    return dropped_ * dropped_ * squared_multiplier;
  }

  // Weighs the squares in each row of `left` and each column of `right`.
  double weighted_squares(const arma::Mat<T>& left, const arma::Mat<T>& right) const {
    double total = 0.0;
    const double* const weights = weights_.memptr();
    const std::size_t rank = left.n_rows;
    for (uword j = 0; j < left.n_cols; ++j) {
      const T* const column = left.colptr(j);
#pragma omp simd reduction(+ : total)
      for (std::size_t i = 0; i < rank; ++i) {
        total += weights[i] * column[i] * column[i];
      }
    }
    for (uword j = 0; j < right.n_cols; ++j) {
      total += weights[j] * arma::accu(arma::square(right.col(j)));
    }
    return total;
  }

  // Forms z and p from the last step, in double precision.
  void assemble(Layer& layer) {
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

  template <typename Pass>
  void each_column(const Pass& pass) const {
    context_.parallel_blocks(work_.n_cols, pass_width(work_.n_rows),
                             [&](const uword first, const uword end) {
                               for (uword j = first; j < end; ++j) {
                                 pass(j);
                               }
                             });
  }

  const Context& context_;
  const Mask& mask_;
  const Basis& basis_;
  JointOptions options_;
  double unit_;
  double lambda_;
  double dropped_;
  double mu_ = 0.2;
  double state_mu_ = mu_;
  bool raise_ = true;
  arma::vec s_, power_, gain_, weights_;
  arma::Mat<T> u_, v_, tail_, state_, work_;
  arma::Mat<T> left_, right_, core_;  // U'(M - A), (M - A)V, U'(M - A)V
  arma::Mat<T> mix_, scaled_u_, blend_, check_;
  arma::mat tallies_;
};

template <typename T>
Layer solve_wide(const Context& context, const std::string& name, Samples& samples,
                 const Basis& basis, const double dropped, const JointOptions& options) {
  multiply_add(context, samples.a, scale_cols(basis.u, basis.s), transposed(basis.v), -1.0);
  const double unit = std::sqrt(options.tau);
  arma::Mat<T> tail(arma::size(samples.a), arma::fill::none);
  context.parallel_blocks(tail.n_elem, pass_width(1), [&](const uword first, const uword end) {
    for (uword i = first; i < end; ++i) {
      tail[i] = static_cast<T>(samples.a[i] / unit);
    }
  });
  samples.a.reset();
  return JointSolver<T>(context, std::move(tail), samples.mask, basis, dropped, options)
      .solve(name);
}

}  // namespace detail

inline Layer solve_joint(const Context& context, const std::string& name, Samples samples,
                         Basis basis, const JointOptions& options) {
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
  Layer layer = single
                    ? detail::solve_wide<float>(context, name, samples, basis, dropped, options)
                    : detail::solve_wide<double>(context, name, samples, basis, dropped, options);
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

#endif
