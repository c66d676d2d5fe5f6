// The inner loop of the product for 64-bit ARM, which can multiply by one lane of a register. So a
// row of the right factor takes a few loads, and leaves enough registers to hold a whole tile. Per
// 24 multiplications GCC 12 gives 44 instructions for the portable loop, and 32 for this one.
#ifndef DEEPLRR_CORE_LINALG_KERNEL_NEON_H
#define DEEPLRR_CORE_LINALG_KERNEL_NEON_H

#ifdef __aarch64__

#include <arm_neon.h>

#include <utility>

#include "core/linalg/kernel_gemm.h"

namespace deeplrr {

// sum + column * row[Lane]
template <int Lane>
DEEPLRR_INLINE Lanes<double> add_by_lane(const Lanes<double> sum, const Lanes<double> column,
                                         const Lanes<double> row) {
  return vfmaq_laneq_f64(sum, column, row, Lane);
}

template <int Lane>
DEEPLRR_INLINE Lanes<float> add_by_lane(const Lanes<float> sum, const Lanes<float> column,
                                        const Lanes<float> row) {
  return vfmaq_laneq_f32(sum, column, row, Lane);
}

struct ByLane {
  static constexpr bool kWantsRows = true;

  template <typename R, int Height, int Width, typename T>
  static DEEPLRR_INLINE void add(typename R::Vector (&sums)[Width][Height], const T* left,
                                 const Panel<T>& right, const Index depth) {
    const T* row = right.data;
    for (Index k = 0; k < depth; ++k, left += Height * R::kLanes, row += Width) {
      add_row<R, Height>(sums, left, row, std::make_integer_sequence<int, Height * Width>{});
    }
  }

 private:
  // A lane must be named by a constant, so the tile's entries are spelled out.
  template <typename R, int Height, typename Sums, typename T, int... Entry>
  static DEEPLRR_INLINE void add_row(Sums& sums, const T* const left, const T* const row,
                                     std::integer_sequence<int, Entry...> /*entries*/) {
    ((sums[Entry / Height][Entry % Height] = add_by_lane<Entry / Height % R::kLanes>(
          sums[Entry / Height][Entry % Height], R::at(left + Entry % Height * R::kLanes)->lanes,
          R::at(row + Entry / Height / R::kLanes * R::kLanes)->lanes)),
     ...);
  }
};

}  // namespace deeplrr

#endif

#endif
