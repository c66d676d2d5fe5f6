// Products of doubles in single precision, at twice the rate, for an iteration that is still far
// from its end. Without them latlrr(preset = "paper") takes 1.2 times as long on `yale_b_10`.
#ifndef DEEPLRR_CORE_LINALG_MIXED_H
#define DEEPLRR_CORE_LINALG_MIXED_H

#include "core/linalg/lanes.h"
#include "core/linalg/product.h"

namespace deeplrr {

// Keeps its buffers between products.
class MixedProduct {
 public:
  explicit MixedProduct(const Context& context) : context_(context) {}

  // While this is set, factors and results must be within the range of a float.
  bool single = false;

  // out = left * right, where both factors are whole matrices.
  void operator()(arma::mat& out, const Factor<double>& left, const Factor<double>& right) {
    if (!single) {
      multiply(context_, out, left, right);
      return;
    }
    multiply(context_, out_, in_single(left, left_), in_single(right, right_));
    out.set_size(arma::size(out_));
    convert(out_.memptr(), out);
  }

 private:
  template <typename From, typename To>
  static void convert(const From* const from, arma::Mat<To>& to) {
    for_lanes<To>(to.n_elem,
                  [from, out = to.memptr()](const auto at) { at.write(out, at.read(from)); });
  }

  static Factor<float> in_single(const Factor<double>& factor, arma::fmat& buffer) {
    const Factor<double> stored = factor.start.transposed ? factor.t() : factor;
    buffer.set_size(stored.rows, stored.cols);
    convert(stored.start.data, buffer);
    return {buffer, factor.start.transposed};
  }

  const Context& context_;
  arma::fmat left_;
  arma::fmat right_;
  arma::fmat out_;
};

}  // namespace deeplrr

#endif
