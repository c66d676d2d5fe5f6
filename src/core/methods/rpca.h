// Robust PCA: min |L|_* + lambda |E|_1 subject to X = L + E.
#ifndef DEEPLRR_CORE_METHODS_RPCA_H
#define DEEPLRR_CORE_METHODS_RPCA_H

#include <limits>

#include "core/solve/alm.h"

namespace deeplrr {

struct RpcaOptions {
  double lambda;
  double tolerance;  // on the residual, relative to |X|_F
  int max_iterations;
  bool careful;  // ends nearer the optimum, in almost twice the time
  uword most_rank = std::numeric_limits<uword>::max();
};

// The layer's basis is the SVD of L.
Layer solve_rpca(const Context& context, const Samples& samples, double spectral_norm,
                 const RpcaOptions& options);

}  // namespace deeplrr

#endif
