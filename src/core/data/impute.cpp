#include "core/data/impute.h"

#include "core/linalg/lanes.h"

namespace deeplrr {

template <typename T>
GapFiller<T>::GapFiller(const Basis& basis, const double tau)
    : u_(arma::conv_to<arma::Mat<T>>::from(basis.u)) {
  const arma::vec power = 2.0 * arma::square(basis.s);
  filtered_ = arma::conv_to<arma::Mat<T>>::from(scale_cols(basis.u, power / (power + tau)));
}

template <typename T>
arma::Mat<T> GapFiller<T>::precision_times(const Context& context, const arma::Mat<T>& x,
                                           const Mask& mask) const {
  arma::Mat<T> along;
  multiply(context, along, transposed(u_), x);
  arma::Mat<T> out = x;
  multiply_add(context, out, filtered_, along, -1.0);
  for (uword j = 0; j < out.n_cols; ++j) {
    const float* const seen = mask.column(j);
    T* const column = out.colptr(j);
    for_lanes<T>(out.n_rows,
                 [=](const auto at) { at.write(column, at.read(column) * (1 - at.read(seen))); });
  }
  return out;
}

template <typename T>
void GapFiller<T>::fill(const Context& context, arma::Mat<T>& a, const Mask& mask, const int steps,
                        const double tolerance) const {
  arma::Mat<T> residual = -precision_times(context, a, mask);
  arma::Mat<T> direction = residual;
  // Each sample stops by its own residual, so that its fill does not depend on the others.
  arma::Row<T> left = arma::sum(arma::square(residual));
  const arma::Row<T> enough = left * static_cast<T>(tolerance * tolerance);
  for (int step = 0; step < steps && arma::any(left > enough); ++step) {
    const arma::Mat<T> image = precision_times(context, direction, mask);
    for (const uword j : arma::find(left > enough).eval()) {
      const T before = arma::dot(residual.col(j), residual.col(j));
      const T curvature = arma::dot(direction.col(j), image.col(j));
      left[j] = 0;
      if (curvature > 50 * std::numeric_limits<T>::epsilon() * before) {
        a.col(j) += before / curvature * direction.col(j);
        residual.col(j) -= before / curvature * image.col(j);
        left[j] = arma::dot(residual.col(j), residual.col(j));
        direction.col(j) = residual.col(j) + left[j] / before * direction.col(j);
      }
    }
  }
}

template class GapFiller<float>;
template class GapFiller<double>;

void impute(const Context& context, Samples& samples) {
  if (samples.mask.complete()) {
    return;
  }
  constexpr int kRounds = 40;
  const double most_dof = 0.5 * std::min(samples.a.n_rows, samples.a.n_cols);
  double level = 1.0;
  for (int round = 0; round < kRounds; ++round) {
    context.report("filling in missing values");
    const Basis basis = thin_svd(context, samples.a, kQuick);
    const double tau = level * basis.s(0) * basis.s(0);
    if (round > 2 && ridge_at(basis, tau).dof > most_dof) {
      return;
    }
    GapFiller<double>(basis, tau).fill(context, samples.a, samples.mask, 5, 0.0);
    level *= 0.4;
  }
}

}  // namespace deeplrr
