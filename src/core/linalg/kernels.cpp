// Only the functions defined here carry a target, and they are local to this file. So the linker
// cannot put wide instructions where a processor without them would meet them.
#include "core/linalg/kernels.h"

#include "core/linalg/kernel_gemm.h"
#include "core/linalg/kernel_neon.h"
#include "core/linalg/kernel_vectors.h"

#ifdef __x86_64__
#define DEEPLRR_AVX2
// Only AVX2 can be tested on Windows.
#ifndef _WIN32
#define DEEPLRR_AVX512
#endif
#endif

// GCC on Windows keeps wide registers on a stack that is aligned only for narrow ones, with
// instructions that then crash. These macros make the assembler write their unaligned twins. Its
// option -muse-unaligned-vector-move does the same, but R CMD check reports that as not portable.
#if defined(DEEPLRR_AVX2) && defined(_WIN32) && !defined(__clang__)
asm(".macro vmovaps operands:vararg\n vmovups \\operands\n.endm\n"
    ".macro vmovapd operands:vararg\n vmovupd \\operands\n.endm\n"
    ".macro vmovdqa operands:vararg\n vmovdqu \\operands\n.endm");
#endif

// A product's tile is `height` registers of `bytes` each, by `width` columns.
// NOLINTBEGIN(bugprone-macro-parentheses): an attribute cannot stand in parentheses
#define DEEPLRR_KERNEL_SET(set, target, loop, bytes, height, width)                                \
  namespace set {                                                                                  \
  template <typename T>                                                                            \
  target void gemm(const Gemm<T>& job) {                                                           \
    gemm_kernel<loop, Register<T, bytes>, height, width>(job);                                     \
  }                                                                                                \
  target void sweep(const SymmetricSweep& job) { sweep_kernel<Register<double, bytes>>(job); }     \
  template <typename T>                                                                            \
  target void combine(const T* const columns, const Index length,                                  \
                      const std::uint32_t* const which, const T* const weights, const Index count, \
                      T* const out) {                                                              \
    combine_kernel<Register<T, bytes>, 8>(Combination<T, const std::uint32_t*>{                    \
        columns, length, length, which, weights, count, T{1}, false, out});                        \
  }                                                                                                \
  constexpr Kernels kKernels{#set,  gemm<double>,   gemm<float>,                                   \
                             sweep, combine<float>, combine<double>};                              \
  }
// NOLINTEND(bugprone-macro-parentheses)

namespace deeplrr {

namespace {

// A tile takes three quarters of the registers, or half where there is no fused multiply-add.
DEEPLRR_KERNEL_SET(portable, , ByEntry, 16, 2, 4)

#ifdef __aarch64__
DEEPLRR_KERNEL_SET(neon, , ByLane, 16, 3, 8)
#endif
#ifdef DEEPLRR_AVX2
DEEPLRR_KERNEL_SET(avx2, __attribute__((target("avx2,fma"))), ByEntry, 32, 3, 4)
#endif
#ifdef DEEPLRR_AVX512
DEEPLRR_KERNEL_SET(avx512, __attribute__((target("avx512f,avx2,fma"))), ByEntry, 64, 3, 8)
#endif

}  // namespace

std::vector<const Kernels*> available_kernels() {
  std::vector<const Kernels*> sets;
#ifdef DEEPLRR_AVX2
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
#ifdef DEEPLRR_AVX512
    if (__builtin_cpu_supports("avx512f")) {
      sets.push_back(&avx512::kKernels);
    }
#endif
    sets.push_back(&avx2::kKernels);
  }
#endif
#ifdef __aarch64__
  // Every such processor has these instructions.
  sets.push_back(&neon::kKernels);
#endif
  sets.push_back(&portable::kKernels);
  return sets;
}

}  // namespace deeplrr
