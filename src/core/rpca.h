// Robust PCA: min |L|_* + lambda |E|_1 subject to X = L + E.
#ifndef DEEPLRR_CORE_RPCA_H
#define DEEPLRR_CORE_RPCA_H

#include "alm.h"

namespace deeplrr {

struct RpcaOptions {
  double lambda;
  double tolerance;  // on the residual, relative to |X|_F
  int max_iterations;
};

// The layer's basis is the SVD of L.
inline Layer solve_rpca(const Context& context, const Samples& samples, const double spectral_norm,
                        const RpcaOptions& options) {
  const double mu = 1.25 / spectral_norm;
  const double size = arma::norm(samples.a, "fro");
  ErrorTerm error(context, samples, options.lambda);
  Layer layer;
  arma::mat low_rank;
  layer.trace =
      run_alm(context, "robust PCA", {mu, 1.3, 1e7 * mu, options.tolerance, options.max_iterations},
              [&](const double step_mu) {
                error.target(low_rank, step_mu);
                layer.basis = shrunk_svd(context, low_rank, 1.0 / step_mu);
                low_rank = multiply_out(context, layer.basis);
                return error.update(step_mu, low_rank).frobenius / size;
              });
  layer.lambda = options.lambda;
  layer.objective = arma::accu(layer.basis.s) + error.cost(low_rank);
  return layer;
}

}  // namespace deeplrr

#endif
