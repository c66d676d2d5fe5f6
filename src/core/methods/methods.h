// The comparison methods. Each one's file states its problem. `basis` is the SVD of the samples,
// whose missing entries are already filled in.
#ifndef DEEPLRR_CORE_METHODS_METHODS_H
#define DEEPLRR_CORE_METHODS_METHODS_H

#include <optional>

#include "core/data/ridge.h"
#include "core/solve/alm.h"

namespace deeplrr {

struct MethodOptions {
  bool paper;
  std::optional<double> lambda;  // always given under `paper`
  double dof;                    // what a lambda that is not given should keep
  double tolerance;
  int max_iterations;
};

struct Tuning {
  double lambda;
  Schedule schedule;
};

// Lambda and the schedule for a nuclear-norm method. The published schedule
// starts at a fixed mu; the automatic one starts where the first singular
// values survive their threshold, at any scale of the data.
Tuning tune(const Basis& basis, const MethodOptions& options, ErrorNorm norm = ErrorNorm::kEntries,
            Penalty penalty = Penalty::kNuclear);

Layer solve_lrr(const Context& context, const Samples& samples, Basis basis,
                const MethodOptions& options, ErrorNorm norm);

Layer solve_rpca_lrr(const Context& context, const Samples& samples, const Basis& basis,
                     const MethodOptions& options, double lambda_rpca);

Layer solve_latlrr(const Context& context, const Samples& samples, Basis basis,
                   const MethodOptions& options);

Layer solve_rlrr(const Context& context, const Samples& samples, Basis basis,
                 const MethodOptions& options, double beta, uword neighbours);

Layer solve_sa_latlrr(const Context& context, const Samples& samples, Basis basis,
                      const MethodOptions& options, double alpha, double beta);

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

// The same with noise in every entry. Returns its standard deviation too, which is estimated if it
// is not given.
std::pair<Layer, double> solve_noisy_rpca(const Context& context, const Samples& samples,
                                          double spectral_norm, const RpcaOptions& options,
                                          std::optional<double> noise);

// The last two have N x N coefficients without factors, and leave the layer's basis empty.
struct BdrResult {
  Layer layer;
  arma::mat z;
  arma::mat b;
};

BdrResult solve_bdr(const Context& context, const Basis& basis, const MethodOptions& options,
                    uword k, double gamma);

struct EnscOptions {
  double lambda;
  double gamma;
  double tolerance;  // on the optimality conditions, relative to the l1 weight
  int max_rounds;
  bool keep_gram;
  bool affine;
};

std::pair<Layer, arma::sp_mat> solve_ensc(const Context& context, arma::mat a, EnscOptions options);

}  // namespace deeplrr

#endif
