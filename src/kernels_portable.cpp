// The kernels at the compiler's default instruction set.
#include "core/eigen.h"

#define DEEPLRR_KERNEL_SET portable
#include "core/kernels_eigen.h"

const deeplrr::Kernels& deeplrr::portable_kernels() { return portable::kKernels; }
