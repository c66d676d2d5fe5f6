// Copies between matrices and the layout that the product's inner loop reads.
#ifndef DEEPLRR_CORE_LINALG_KERNEL_PACK_H
#define DEEPLRR_CORE_LINALG_KERNEL_PACK_H

#include <algorithm>
#include <cstdint>
#include <memory>

#include "core/linalg/kernels.h"
#include "core/linalg/lanes.h"

namespace deeplrr {

// Uninitialised memory that starts on a cache line. A load that straddles two costs double.
template <typename T>
class Scratch {
 public:
  explicit Scratch(const Index count) : memory_(new T[count + kLine / sizeof(T)]) {}
  T* data() const {
    const std::size_t past = reinterpret_cast<std::uintptr_t>(memory_.get()) % kLine;
    return memory_.get() + (kLine - past) / sizeof(T);
  }

 private:
  static constexpr std::size_t kLine = 64;
  std::unique_ptr<T[]> memory_;
};

constexpr Index round_up(const Index length, const Index unit) {
  return (length + unit - 1) / unit * unit;
}

// The size, in whole units, of the fewest equal parts of `length` that do not exceed `limit`.
constexpr Index even_share(const Index length, const Index limit, const Index unit) {
  const Index parts = std::max<Index>(1, (length + limit - 1) / limit);
  return round_up((length + parts - 1) / parts, unit);
}

// Transposes a square as wide as a narrow register.
inline void flip_square(const double* const in, const Index in_stride, double* const out,
                        const Index out_stride) {
  using R = Narrow<double>;
  const R::Vector a = R::at(in)->lanes;
  const R::Vector b = R::at(in + in_stride)->lanes;
  R::at(out)->lanes = R::Vector{a[0], b[0]};
  R::at(out + out_stride)->lanes = R::Vector{a[1], b[1]};
}

inline void flip_square(const float* const in, const Index in_stride, float* const out,
                        const Index out_stride) {
  using R = Narrow<float>;
  using V = R::Vector;
  const auto low = [](const V a, const V b) { return V{a[0], b[0], a[1], b[1]}; };
  const auto high = [](const V a, const V b) { return V{a[2], b[2], a[3], b[3]}; };
  const V a = R::at(in)->lanes;
  const V b = R::at(in + in_stride)->lanes;
  const V c = R::at(in + 2 * in_stride)->lanes;
  const V d = R::at(in + 3 * in_stride)->lanes;
  R::at(out)->lanes = low(low(a, c), low(b, d));
  R::at(out + out_stride)->lanes = high(low(a, c), low(b, d));
  R::at(out + 2 * out_stride)->lanes = low(high(a, c), high(b, d));
  R::at(out + 3 * out_stride)->lanes = high(high(a, c), high(b, d));
}

// Copies `rows` x `depth` entries to columns of length `height`, padded with zeros.
template <typename T>
__attribute__((noinline)) void pack_strip(const Operand<T>& source, const Index rows,
                                          const Index depth, const Index height, T* const out) {
  constexpr Index kSide = Narrow<T>::kLanes;
  const T* const in = source.data;
  const Index stride = source.stride;
  if (rows < height) {
    std::fill_n(out, height * depth, T{0});
  }
  if (!source.transposed) {
    for (Index k = 0; k < depth; ++k) {
      std::copy_n(in + k * stride, rows, out + k * height);
    }
    return;
  }
  const Index square_rows = rows - rows % kSide;
  const Index square_depth = depth - depth % kSide;
  for (Index i = 0; i < square_rows; i += kSide) {
    for (Index k = 0; k < square_depth; k += kSide) {
      flip_square(in + i * stride + k, stride, out + k * height + i, height);
    }
  }
  for (Index i = 0; i < rows; ++i) {
    for (Index k = i < square_rows ? square_depth : 0; k < depth; ++k) {
      out[k * height + i] = in[i * stride + k];
    }
  }
}

// Packs strips of `Height` rows one after another. The last is padded to whole `Unit`s.
template <Index Height, Index Unit, typename T>
DEEPLRR_INLINE void pack(const Operand<T>& source, const Index rows, const Index depth,
                         T* const out) {
  using R = Register<T, Unit * sizeof(T)>;
  const Index whole = source.transposed ? 0 : rows - rows % Height;
  for (Index k = 0; k < depth && whole > 0; ++k) {
    const T* const column = source.data + k * source.stride;
    for (Index row = 0; row < whole; row += Height) {
#pragma GCC unroll 4
      for (Index i = 0; i < Height; i += Unit) {
        R::at(out + row * depth + k * Height + i)->lanes = R::at(column + row + i)->lanes;
      }
    }
  }
  for (Index row = whole; row < rows; row += Height) {
    const Index count = std::min(Height, rows - row);
    pack_strip(shifted(source, row, 0), count, depth, round_up(count, Unit), out + row * depth);
  }
}

// Moves the wanted part of a padded tile to the result.
template <typename T>
__attribute__((noinline)) void deliver_tile(const T* const tile, const Index height,
                                            const Gemm<T>& part) {
  for (Index j = 0; j < part.cols; ++j) {
    const T* const from = tile + j * height;
    T* const to = part.out + j * part.stride;
    for_lanes<T>(part.rows, [&](const auto at) {
      at.write(to, part.accumulate ? at.read(to) + at.read(from) : at.read(from));
    });
  }
}

}  // namespace deeplrr

#endif
