// The kernels at the compiler's default instruction set.
#define EIGEN_DONT_PARALLELIZE
#include <Eigen/Cholesky>
#include <Eigen/Householder>

#define DEEPLRR_KERNEL_SET portable
#include "core/kernels_eigen.h"

const deeplrr::Kernels& deeplrr::portable_kernels() { return portable::kKernels; }
