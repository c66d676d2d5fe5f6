// The matrix product for any register width. A block of the left factor is packed to stay in the
// second cache, and a tile of the result stays in registers while a few columns pass over it.
#ifndef DEEPLRR_CORE_LINALG_KERNEL_GEMM_H
#define DEEPLRR_CORE_LINALG_KERNEL_GEMM_H

#include <algorithm>

#include "core/linalg/kernel_pack.h"
#include "core/linalg/kernel_vectors.h"

namespace deeplrr {

// Columns of the right factor, where entry (k, j) is at data[k * down + j * across].
template <typename T>
struct Panel {
  const T* data;
  Index down;
  Index across;
};

// The inner loop, which adds left * right to a tile. This one spreads each entry of the right
// factor over a register.
struct ByEntry {
  // Whether the right factor must be packed, so that its rows are contiguous.
  static constexpr bool kWantsRows = false;

  template <typename R, int Height, int Width, typename T>
  static DEEPLRR_INLINE void add(typename R::Vector (&sums)[Width][Height], const T* left,
                                 const Panel<T>& right, const Index depth) {
    for (Index k = 0; k < depth; ++k, left += Height * R::kLanes) {
      const T* const row = right.data + k * right.down;
#pragma GCC unroll 8
      for (int j = 0; j < Width; ++j) {
#pragma GCC unroll 4
        for (int i = 0; i < Height; ++i) {
          sums[j][i] += R::at(left + i * R::kLanes)->lanes * row[j * right.across];
        }
      }
    }
  }
};

// out = scale * left * right, or out += that, for `Height` registers by `Width` columns.
template <typename Loop, typename R, int Height, int Width, typename T>
DEEPLRR_INLINE void multiply_tile(const T* left, const Panel<T>& right, const Index depth,
                                  const T scale, const bool accumulate, T* const out,
                                  const Index stride) {
  typename R::Vector sums[Width][Height];
#pragma GCC unroll 8
  for (int j = 0; j < Width; ++j) {
#pragma GCC unroll 4
    for (int i = 0; i < Height; ++i) {
      sums[j][i] = typename R::Vector{};
      __builtin_prefetch(out + j * stride + i * R::kLanes, 1);
    }
  }
  Loop::template add<R, Height, Width>(sums, left, right, depth);
#pragma GCC unroll 8
  for (int j = 0; j < Width; ++j) {
#pragma GCC unroll 4
    for (int i = 0; i < Height; ++i) {
      auto* const target = R::at(out + j * stride + i * R::kLanes);
      target->lanes = accumulate ? target->lanes + scale * sums[j][i] : scale * sums[j][i];
    }
  }
}

// The same for a tile that may be short of rows or columns. Its factors are padded with zeros.
template <typename Loop, typename R, int Height, int Width, typename T>
DEEPLRR_INLINE void multiply_part(const T* const left, const Panel<T>& right, const Gemm<T>& part) {
  constexpr Index kRows = Height * R::kLanes;
  T spare[kRows * Width];
  const bool whole = part.rows % R::kLanes == 0 && part.cols == Width;
  T* const out = whole ? part.out : spare;
  const Index stride = whole ? part.stride : kRows;
  const bool accumulate = whole && part.accumulate;
  if (part.rows <= R::kLanes) {
    multiply_tile<Loop, R, 1, Width>(left, right, part.depth, part.scale, accumulate, out, stride);
    // NOLINTNEXTLINE(bugprone-branch-clone): alike only where Height is 2 and this is never taken
  } else if (Height > 2 && part.rows <= 2 * R::kLanes) {
    multiply_tile<Loop, R, 2, Width>(left, right, part.depth, part.scale, accumulate, out, stride);
  } else {
    multiply_tile<Loop, R, Height, Width>(left, right, part.depth, part.scale, accumulate, out,
                                          stride);
  }
  if (!whole) {
    deliver_tile(spare, kRows, part);
  }
}

template <typename Loop, typename R, int Height, int Width, typename T>
DEEPLRR_INLINE void gemm_kernel(const Gemm<T>& job) {
  if (job.depth == 0 || (job.cols == 1 && !job.right.transposed)) {
    multiply_vectors<R>(job);
    return;
  }
  constexpr Index kRows = Height * R::kLanes;
  constexpr Index kBlockDepth = 256;
  constexpr Index kBlockRows = 1152 / sizeof(T);
  constexpr Index kBlockCols = 64;
  static_assert(kBlockRows % kRows == 0 && kBlockCols % Width == 0);
  const Index slice = even_share(job.depth, kBlockDepth, 1);
  const Index height = even_share(job.rows, kBlockRows, kRows);
  const Scratch<T> scratch((height + kBlockCols) * slice);
  T* const left = scratch.data();
  T* const right = left + height * slice;

  for (Index at = 0; at < job.depth; at += slice) {
    const Index depth = std::min(slice, job.depth - at);
    for (Index row = 0; row < job.rows; row += height) {
      const Index rows = std::min(height, job.rows - row);
      pack<kRows, R::kLanes>(shifted(job.left, row, at), rows, depth, left);
      for (Index col = 0; col < job.cols; col += Width) {
        const Index cols = std::min<Index>(Width, job.cols - col);
        // Whole columns may be read where they lie. Rows are packed, whole cache lines at a time.
        const Operand<T> source = shifted(job.right, at, col);
        const bool by_rows = source.transposed || Loop::kWantsRows;
        const Index offset = by_rows ? col % kBlockCols : 0;
        const bool packed = by_rows || cols < Width;
        if (packed && offset == 0) {
          pack<Width, Width>({source.data, source.stride, !source.transposed},
                             std::min(kBlockCols, job.cols - col), depth, right);
        }
        const Panel<T> panel = packed ? Panel<T>{right + offset * depth, Width, 1}
                                      : Panel<T>{source.data, 1, source.stride};
        for (Index i = 0; i < rows; i += kRows) {
          multiply_part<Loop, R, Height, Width>(left + i * depth, panel,
                                                {{},
                                                 {},
                                                 std::min(kRows, rows - i),
                                                 cols,
                                                 depth,
                                                 job.scale,
                                                 job.accumulate || at > 0,
                                                 job.out + col * job.stride + row + i,
                                                 job.stride});
        }
      }
    }
  }
}

}  // namespace deeplrr

#endif
