// The data is its own dictionary, so missing entries need values before a
// solver starts, although they then cost nothing in the error term.
#ifndef DEEPLRR_CORE_DATA_IMPUTE_H
#define DEEPLRR_CORE_DATA_IMPUTE_H

#include "core/data/ridge.h"
#include "core/data/samples.h"

namespace deeplrr {

// Moves each sample's missing entries towards their mean given the observed
// ones, under a Gaussian with covariance 2 U S^2 U' + tau I. This is conjugate
// gradients on all samples at once.
template <typename T>
class GapFiller {
 public:
  GapFiller(const Basis& basis, double tau);

  // Stops after `steps`, or once a sample's residual has fallen by the factor `tolerance`.
  void fill(const Context& context, arma::Mat<T>& a, const Mask& mask, int steps,
            double tolerance) const;

 private:
  arma::Mat<T> precision_times(const Context& context, const arma::Mat<T>& x,
                               const Mask& mask) const;

  arma::Mat<T> u_;
  arma::Mat<T> filtered_;
};

// Alternates the covariance and the fill while tau falls, which is reweighted
// least squares for the completion of least rank. It stops before the filter
// is flexible enough to reproduce any fill.
void impute(const Context& context, Samples& samples);

}  // namespace deeplrr

#endif
