// The kernels that pass over columns once, for any register width.
#ifndef DEEPLRR_CORE_LINALG_KERNEL_VECTORS_H
#define DEEPLRR_CORE_LINALG_KERNEL_VECTORS_H

#include <algorithm>
#include <cstdint>

#include "core/linalg/kernels.h"
#include "core/linalg/lanes.h"

namespace deeplrr {

// Column numbers 0, 1, 2, ..., in place of a list of them.
struct EveryColumn {
  Index operator[](const Index i) const { return i; }
};

// The registers of half the width, for what is left of a column.
template <typename R, typename T>
using HalfOf = Register<T, sizeof(typename R::Vector) / 2>;

// Adds to four sums the products of `query` with four columns, from entry `first` on.
template <typename R, typename T>
DEEPLRR_INLINE void add_four_dots(const T* const query, const T* const (&columns)[4], Index first,
                                  const Index length, T (&totals)[4]) {
  if (first + R::kLanes <= length) {
    typename R::Vector sums[4] = {};
    for (; first + R::kLanes <= length; first += R::kLanes) {
#pragma GCC unroll 4
      for (int c = 0; c < 4; ++c) {
        sums[c] += R::at(query + first)->lanes * R::at(columns[c] + first)->lanes;
      }
    }
#pragma GCC unroll 4
    for (int c = 0; c < 4; ++c) {
      totals[c] += R::sum(sums[c]);
    }
  }
  if constexpr (R::kLanes > 4) {
    add_four_dots<HalfOf<R, T>>(query, columns, first, length, totals);
  } else {
    for (; first < length; ++first) {
#pragma GCC unroll 4
      for (int c = 0; c < 4; ++c) {
        totals[c] += query[first] * columns[c][first];
      }
    }
  }
}

// out[i] = scale * query . column which[i], or out[i] += that.
template <typename R, typename T, typename Which>
DEEPLRR_INLINE void dots_kernel(const T* const query, const T* const matrix, const Index length,
                                const Index stride, const Which which, const Index count,
                                const T scale, const bool accumulate, T* const out) {
  for (Index i = 0; i < count; i += 4) {
    // A short last group repeats its last column, so a value does not depend on its position.
    const T* columns[4];
#pragma GCC unroll 4
    for (int c = 0; c < 4; ++c) {
      columns[c] = matrix + which[std::min(i + c, count - 1)] * stride;
    }
    T totals[4] = {};
    add_four_dots<R>(query, columns, 0, length, totals);
#pragma GCC unroll 4
    for (int c = 0; c < 4; ++c) {
      if (i + c < count) {
        out[i + c] = scale * totals[c] + (accumulate ? out[i + c] : 0);
      }
    }
  }
}

// out = scale * (sum of weights[i] * column which[i]), or out += that.
template <typename T, typename Which>
struct Combination {
  const T* matrix;
  Index length;
  Index stride;
  Which which;
  const T* weights;
  Index count;
  T scale;
  bool accumulate;
  T* out;
};

// Forms the entries from `first` on, `Height` registers at a time and then fewer.
template <typename R, int Height, typename T, typename Which>
DEEPLRR_INLINE void combine_kernel(const Combination<T, Which>& job, Index first = 0) {
  for (; first + Height * R::kLanes <= job.length; first += Height * R::kLanes) {
    typename R::Vector sums[Height];
#pragma GCC unroll 8
    for (int h = 0; h < Height; ++h) {
      sums[h] = typename R::Vector{};
    }
    for (Index i = 0; i < job.count; ++i) {
      const T* const column = job.matrix + job.which[i] * job.stride + first;
#pragma GCC unroll 8
      for (int h = 0; h < Height; ++h) {
        sums[h] += job.weights[i] * R::at(column + h * R::kLanes)->lanes;
      }
    }
#pragma GCC unroll 8
    for (int h = 0; h < Height; ++h) {
      auto* const target = R::at(job.out + first + h * R::kLanes);
      target->lanes = job.accumulate ? target->lanes + job.scale * sums[h] : job.scale * sums[h];
    }
  }
  if constexpr (Height > 1) {
    combine_kernel<R, Height / 2>(job, first);
  } else if constexpr (R::kLanes > 4) {
    combine_kernel<HalfOf<R, T>, 1>(job, first);
  } else {
    for (; first < job.length; ++first) {
      T sum = 0;
      for (Index i = 0; i < job.count; ++i) {
        sum += job.weights[i] * job.matrix[job.which[i] * job.stride + first];
      }
      job.out[first] = job.scale * sum + (job.accumulate ? job.out[first] : 0);
    }
  }
}

// A product column by column, for when packing the left factor would not pay.
template <typename R, typename T>
DEEPLRR_INLINE void multiply_vectors(const Gemm<T>& job) {
  for (Index j = 0; j < job.cols; ++j) {
    T* const out = job.out + j * job.stride;
    if (job.depth == 0) {
      std::fill_n(out, job.accumulate ? 0 : job.rows, T{0});
      continue;
    }
    const T* const vector = job.right.data + j * job.right.stride;
    if (job.left.transposed) {
      dots_kernel<R>(vector, job.left.data, job.depth, job.left.stride, EveryColumn{}, job.rows,
                     job.scale, job.accumulate, out);
      continue;
    }
    // The processor fetches ahead in only so many columns at once.
    constexpr Index kStreams = 8;
    for (Index k = 0; k < job.depth; k += kStreams) {
      combine_kernel<R, 2>(Combination<T, EveryColumn>{job.left.data + k * job.left.stride,
                                                       job.rows,
                                                       job.left.stride,
                                                       {},
                                                       vector + k,
                                                       std::min(kStreams, job.depth - k),
                                                       job.scale,
                                                       job.accumulate || k > 0,
                                                       out});
    }
  }
}

template <typename R>
DEEPLRR_INLINE void sweep_kernel(const SymmetricSweep& job) {
  const double* const v = job.v;
  const double* const w = job.w;
  const double* const x = job.x;
  double* const product = job.product;
  const Index size = job.size;
  for (Index j = 0; j < size; ++j) {
    double* const column = job.matrix + j * job.stride;
    const double vj = v[j];
    const double wj = w[j];
    const double xj = x[j];
    column[j] -= 2 * vj * wj;
    double sum = column[j] * xj;
    // The odd entries go first, so that every column meets `product` in the same stretches.
    Index i = j + 1;
    for (; (size - i) % R::kLanes != 0; ++i) {
      const double entry = column[i] - wj * v[i] - vj * w[i];
      column[i] = entry;
      sum += entry * x[i];
      product[i] += entry * xj;
    }
    typename R::Vector sums{};
    for (; i < size; i += R::kLanes) {
      const typename R::Vector entries =
          R::at(column + i)->lanes - wj * R::at(v + i)->lanes - vj * R::at(w + i)->lanes;
      R::at(column + i)->lanes = entries;
      sums += entries * R::at(x + i)->lanes;
      R::at(product + i)->lanes += entries * xj;
    }
    product[j] += sum + R::sum(sums);
  }
}

}  // namespace deeplrr

#endif
