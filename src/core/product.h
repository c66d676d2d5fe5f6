// Matrix products on Armadillo's memory, through the kernels or the BLAS.
#ifndef DEEPLRR_CORE_PRODUCT_H
#define DEEPLRR_CORE_PRODUCT_H

#include <type_traits>

#include "context.h"

namespace deeplrr {

// A matrix or its transpose, without a copy.
template <typename T>
struct Factor {
  Factor(const arma::Mat<T>& stored, const bool flip = false) : matrix(stored), transposed(flip) {}
  uword rows() const { return transposed ? matrix.n_cols : matrix.n_rows; }
  uword cols() const { return transposed ? matrix.n_rows : matrix.n_cols; }
  Operand<T> from(const uword row, const uword col) const {
    const uword stride = matrix.n_rows;
    const uword offset = transposed ? col + row * stride : row + col * stride;
    return {matrix.memptr() + offset, to_index(stride), transposed};
  }

  const arma::Mat<T>& matrix;
  bool transposed;
};

template <typename T>
Factor<T> transposed(const arma::Mat<T>& matrix) {
  return {matrix, true};
}

namespace detail {

// Keeps a parameter out of template deduction, so that a matrix converts.
template <typename T>
using FactorOf = std::common_type_t<Factor<T>>;

inline void run(const Kernels& kernels, const Gemm<double>& job) { kernels.gemm_double(job); }
inline void run(const Kernels& kernels, const Gemm<float>& job) { kernels.gemm_float(job); }

// Splits `length` into equal tiles of at most `limit`, in whole registers.
inline uword tile_length(const uword length, const uword limit, const bool even) {
  uword tiles = (length + limit - 1) / limit;
  tiles += even ? tiles % 2 : 0;
  return ((length + tiles - 1) / tiles + 23) / 24 * 24;
}

template <typename T>
struct Product {
  Factor<T> left;
  Factor<T> right;
  T scale;
  bool accumulate;
  bool lower_only;
};

template <typename T>
void by_kernels(const Context& context, arma::Mat<T>& out, const Product<T>& job) {
  const uword rows = out.n_rows;
  const uword cols = out.n_cols;
  const uword depth = job.left.cols();
  const bool worth_splitting = static_cast<double>(rows) * cols * depth > 1e6;
  const uword limit = job.lower_only ? std::clamp<uword>(rows / 4, 72, 288) : 576;
  const uword height = tile_length(rows, limit, worth_splitting && (rows > cols || job.lower_only));
  const uword width =
      job.lower_only ? height : tile_length(cols, limit, worth_splitting && rows <= cols);
  const uword down = (rows + height - 1) / height;
  context.parallel(down * ((cols + width - 1) / width), [&](const uword tile) {
    const uword row = tile % down * height;
    const uword col = tile / down * width;
    if (job.lower_only && col > row) {
      return;
    }
    // A long inner dimension goes in slices, to poll between them.
    constexpr uword kSlice = 8192;
    for (uword at = 0; at < depth; at += kSlice) {
      context.poll();
      run(context.kernels(),
          Gemm<T>{job.left.from(row, at), job.right.from(at, col),
                  to_index(std::min(height, rows - row)), to_index(std::min(width, cols - col)),
                  to_index(std::min(kSlice, depth - at)), job.scale, job.accumulate || at > 0,
                  out.colptr(col) + row, to_index(rows)});
    }
  });
}

inline void by_blas(const Context& context, arma::mat& out, const Product<double>& job) {
  context.poll();
  if (!job.accumulate) {
    out.zeros();
  }
  const arma::mat& left = job.left.matrix;
  const arma::mat& right = job.right.matrix;
  if (job.left.transposed && job.right.transposed) {
    out += job.scale * left.t() * right.t();
  } else if (job.left.transposed) {
    out += job.scale * left.t() * right;
  } else if (job.right.transposed) {
    out += job.scale * left * right.t();
  } else {
    out += job.scale * left * right;
  }
}

template <typename T>
void evaluate(const Context& context, arma::Mat<T>& out, const Product<T>& job) {
  if (!job.accumulate) {
    out.set_size(job.left.rows(), job.right.cols());
  }
  if (job.left.cols() != job.right.rows() || out.n_rows != job.left.rows() ||
      out.n_cols != job.right.cols()) {
    throw std::invalid_argument("the factors of a product do not conform");
  }
  if (out.is_empty() || job.left.cols() == 0) {
    if (!job.accumulate) {
      out.zeros();
    }
    return;
  }
  // R's own BLAS has no single precision, so that never goes there.
  if constexpr (std::is_same_v<T, double>) {
    if (context.use_blas()) {
      by_blas(context, out, job);
      return;
    }
  }
  by_kernels(context, out, job);
}

}  // namespace detail

// out = left * right. It allocates only if `out` has another size.
template <typename T>
void multiply(const Context& context, arma::Mat<T>& out, const detail::FactorOf<T>& left,
              const detail::FactorOf<T>& right) {
  detail::evaluate<T>(context, out, {left, right, 1, false, false});
}

// out += scale * left * right.
template <typename T>
void multiply_add(const Context& context, arma::Mat<T>& out, const detail::FactorOf<T>& left,
                  const detail::FactorOf<T>& right, const double scale = 1.0) {
  detail::evaluate<T>(context, out, {left, right, static_cast<T>(scale), true, false});
}

inline arma::mat product(const Context& context, const Factor<double>& left,
                         const Factor<double>& right) {
  arma::mat out;
  multiply(context, out, left, right);
  return out;
}

// out = factor * factor', at about half the cost of a product.
inline void gram(const Context& context, arma::mat& out, const Factor<double>& factor) {
  detail::evaluate<double>(context, out,
                           {factor, {factor.matrix, !factor.transposed}, 1, false, true});
  out = arma::symmatl(out);
}

}  // namespace deeplrr

#endif
