// The kernels for AVX2 and FMA, without a compiler flag.
//
// The linker keeps one copy of each inline function, and an AVX2 copy would
// crash older processors. So the standard headers come before the target is
// raised, and Eigen gets another namespace. tools/lint-cpp.sh checks the
// object file for strays. Windows is left out because MinGW does not align
// the stack for AVX spills.
#include "core/kernels.h"

#if defined(__x86_64__) && defined(__GNUC__) && !defined(_WIN32) && !defined(__INTEL_COMPILER)

#include <immintrin.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cassert>
#include <cerrno>
#include <climits>
#include <cmath>
#include <complex>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <functional>
#include <iosfwd>
#include <limits>
#include <new>
#include <sstream>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#ifdef __clang__
#pragma clang attribute push(__attribute__((target("avx2,fma"))), apply_to = function)
#else
#pragma GCC push_options
#pragma GCC target("avx2,fma")
#endif

// Eigen reads these macros, which the pragmas do not set in every compiler.
// NOLINTBEGIN(bugprone-reserved-identifier)
#ifndef __AVX__
#define __AVX__ 1
#endif
#ifndef __AVX2__
#define __AVX2__ 1
#endif
#ifndef __FMA__
#define __FMA__ 1
#endif
// NOLINTEND(bugprone-reserved-identifier)

#define Eigen deeplrr_eigen_avx2
#include "core/eigen.h"

#define DEEPLRR_KERNEL_SET avx2
#include "core/kernels_eigen.h"

#ifdef __clang__
#pragma clang attribute pop
#else
#pragma GCC pop_options
#endif

const deeplrr::Kernels* deeplrr::avx2_kernels() {
  const bool usable = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
  return usable ? &avx2::kKernels : nullptr;
}

#else

const deeplrr::Kernels* deeplrr::avx2_kernels() { return nullptr; }

#endif
