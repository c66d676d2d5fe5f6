// From the caller's table, samples in rows, to the solvers' matrix, samples in
// columns.
#ifndef DEEPLRR_CORE_DATA_SAMPLES_H
#define DEEPLRR_CORE_DATA_SAMPLES_H

#include <cmath>

#include "core/linalg/matrix.h"
#include "core/runtime/context.h"

namespace deeplrr {

// Which entries were observed, as 1 and 0. Complete data stores one column.
class Mask {
 public:
  explicit Mask(const uword features) : seen_(features, 1, arma::fill::ones) {}
  explicit Mask(arma::fmat seen) : seen_(std::move(seen)), complete_(false) {}

  bool complete() const { return complete_; }
  const float* column(const uword j) const { return seen_.colptr(complete_ ? 0 : j); }
  arma::vec weights(const uword j) const {
    return arma::conv_to<arma::vec>::from(seen_.col(complete_ ? 0 : j));
  }
  Mask transposed(const uword samples) const {
    return complete_ ? Mask(samples) : Mask(arma::fmat(seen_.t()));
  }

 private:
  arma::fmat seen_;
  bool complete_ = true;
};

struct Samples {
  arma::mat a;
  Mask mask;
};

// Takes `rows` of the table, each divided by its scale. NaN becomes 0.
Samples gather(const Context& context, const arma::mat& table, const arma::uvec& rows,
               const arma::vec& scales);

// The same for samples that are already in columns.
Samples with_mask(arma::mat a);

}  // namespace deeplrr

#endif
