#include "core/linalg/product.h"

#include <algorithm>
#include <stdexcept>

#include "core/linalg/lapack.h"

namespace deeplrr {

uword tile_length(const uword length, const uword limit, const bool even) {
  uword tiles = (length + limit - 1) / limit;
  tiles += even ? tiles % 2 : 0;
  return ((length + tiles - 1) / tiles + 47) / 48 * 48;
}

namespace detail {
namespace {

template <typename T>
void by_kernels(const Context& context, arma::Mat<T>& out, const Product<T>& job) {
  const uword rows = out.n_rows;
  const uword cols = out.n_cols;
  const uword depth = job.left.cols;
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
      const uword slice = std::min(kSlice, depth - at);
      const Product<T> part{job.left.block(row, at, std::min(height, rows - row), slice),
                            job.right.block(at, col, slice, std::min(width, cols - col)), job.scale,
                            job.accumulate || at > 0};
      context.kernels().gemm(part.into({out, row, col}));
    }
  });
}

}  // namespace

template <typename T>
void evaluate(const Context& context, arma::Mat<T>& out, const Product<T>& job) {
  if (!job.accumulate) {
    out.set_size(job.left.rows, job.right.cols);
  }
  if (job.left.cols != job.right.rows || out.n_rows != job.left.rows ||
      out.n_cols != job.right.cols) {
    throw std::invalid_argument("the factors of a product do not conform");
  }
  if (out.is_empty() || job.left.cols == 0) {
    if (!job.accumulate) {
      out.zeros();
    }
    return;
  }
  // R's own BLAS has no single precision, so that never goes there.
  if constexpr (std::is_same_v<T, double>) {
    if (context.use_blas() &&
        lapack::fits(to_index(std::max({out.n_rows, out.n_cols, job.left.cols})))) {
      context.poll();
      (job.lower_only ? lapack::lower_gram : lapack::multiply)(job.into(out));
      return;
    }
  }
  by_kernels(context, out, job);
}

template void evaluate(const Context&, arma::Mat<float>&, const Product<float>&);
template void evaluate(const Context&, arma::Mat<double>&, const Product<double>&);

}  // namespace detail

arma::mat product(const Context& context, const Factor<double>& left, const Factor<double>& right) {
  arma::mat out;
  multiply(context, out, left, right);
  return out;
}

void gram(const Context& context, arma::mat& out, const Factor<double>& factor) {
  detail::evaluate<double>(context, out, {factor, factor.t(), 1, false, true});
  out = arma::symmatl(out);
}

}  // namespace deeplrr
