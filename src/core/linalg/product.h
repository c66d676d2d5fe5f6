// Matrix products on Armadillo's memory, through the kernels or the BLAS.
#ifndef DEEPLRR_CORE_LINALG_PRODUCT_H
#define DEEPLRR_CORE_LINALG_PRODUCT_H

#include <type_traits>

#include "core/linalg/kernels.h"
#include "core/linalg/matrix.h"
#include "core/runtime/context.h"

namespace deeplrr {

// A matrix, a block of it, or the transpose of either, without a copy.
template <typename T>
struct Factor {
  Factor(const arma::Mat<T>& matrix, const bool flip = false)
      : start{matrix.memptr(), to_index(matrix.n_rows), flip},
        rows(flip ? matrix.n_cols : matrix.n_rows),
        cols(flip ? matrix.n_rows : matrix.n_cols) {}
  Factor(const Operand<T>& corner, const uword height, const uword width)
      : start(corner), rows(height), cols(width) {}

  Factor t() const { return {{start.data, start.stride, !start.transposed}, cols, rows}; }
  Factor block(const uword row, const uword col, const uword height, const uword width) const {
    return {shifted(start, to_index(row), to_index(col)), height, width};
  }

  Operand<T> start;
  uword rows;
  uword cols;
};

// The entry of a matrix at which a product's top left corner goes.
template <typename T>
struct Target {
  Target(arma::Mat<T>& matrix, const uword row = 0, const uword col = 0)
      : data(matrix.memptr() + col * matrix.n_rows + row), stride(to_index(matrix.n_rows)) {}

  T* data;
  Index stride;
};

template <typename T>
Factor<T> transposed(const arma::Mat<T>& matrix) {
  return {matrix, true};
}

namespace detail {

// Keeps a parameter out of template deduction, so that a matrix converts.
template <typename T>
using FactorOf = std::common_type_t<Factor<T>>;

template <typename T>
struct Product {
  Factor<T> left;
  Factor<T> right;
  T scale;
  bool accumulate;
  bool lower_only = false;  // of a Gram matrix

  Gemm<T> into(const Target<T>& out) const {
    return {left.start,          right.start, to_index(left.rows), to_index(right.cols),
            to_index(left.cols), scale,       accumulate,          out.data,
            out.stride};
  }
};

// Defined for float and double.
template <typename T>
void evaluate(const Context& context, arma::Mat<T>& out, const Product<T>& job);

}  // namespace detail

// out = left * right. It allocates only if `out` has another size.
template <typename T>
void multiply(const Context& context, arma::Mat<T>& out, const detail::FactorOf<T>& left,
              const detail::FactorOf<T>& right) {
  detail::evaluate<T>(context, out, {left, right, 1, false});
}

// out += scale * left * right.
template <typename T>
void multiply_add(const Context& context, arma::Mat<T>& out, const detail::FactorOf<T>& left,
                  const detail::FactorOf<T>& right, const double scale = 1.0) {
  detail::evaluate<T>(context, out, {left, right, static_cast<T>(scale), true});
}

// These two write a block of a matrix, on the calling thread and without checking the sizes.
template <typename T = double>
void multiply_block(const Context& context, const Target<T>& out, const detail::FactorOf<T>& left,
                    const detail::FactorOf<T>& right) {
  context.kernels().gemm(detail::Product<T>{left, right, 1, false}.into(out));
}

inline void multiply_add_block(const Context& context, const Target<double>& out,
                               const Factor<double>& left, const Factor<double>& right,
                               const double scale) {
  context.kernels().gemm(detail::Product<double>{left, right, scale, true}.into(out));
}

arma::mat product(const Context& context, const Factor<double>& left, const Factor<double>& right);

// out = factor * factor', at about half the cost of a product.
void gram(const Context& context, arma::mat& out, const Factor<double>& factor);

// Splits `length` into equal tiles of at most `limit`, in whole registers.
uword tile_length(uword length, uword limit, bool even);

}  // namespace deeplrr

#endif
