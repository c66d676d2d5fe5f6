// LRR with an l1 error over a dictionary that robust PCA has cleaned.
#include "core/methods/lrr.h"
#include "core/methods/registry.h"
#include "core/methods/rpca.h"

namespace deeplrr {
namespace {

Layer solve_rpca_lrr(const Context& context, const Samples& samples, const Basis& basis,
                     const RpcaOptions& cleaning, const Options& options) {
  Layer cleaned = solve_rpca(context, samples, basis.s(0), cleaning);
  Basis& low_rank = cleaned.basis;
  if (low_rank.rank() == 0 || low_rank.s[0] < 1e-6 * basis.s[0]) {
    throw std::runtime_error("robust PCA left no dictionary; raise `lambda_rpca`");
  }
  low_rank.keep_above(1e-3 * low_rank.s[0]);
  const arma::mat pcs = scale_cols(low_rank.v, low_rank.s);
  const arma::vec lengths = row_lengths(pcs);
  const arma::mat unit_pcs =
      scale_rows(pcs, 1.0 / arma::clamp(lengths, 1e-8 * lengths.max(), arma::datum::inf)).t();
  Basis dictionary = thin_svd(context, unit_pcs, kExact);
  dictionary.u = product(context, low_rank.u, dictionary.u);

  Layer layer =
      solve_lrr(context, samples, std::move(dictionary), ErrorNorm::kEntries, tune(basis, options));
  layer.trace.converged = layer.trace.converged && cleaned.trace.converged;
  return layer;
}

Solution run_rpca_lrr(const Context& context, const Samples& samples, Basis&& basis,
                      const Options& options) {
  const RpcaOptions cleaning{options.number("lambda_rpca"), 1e-7, options.integer("max_iter"),
                             false};
  return {solve_rpca_lrr(context, samples, basis, cleaning, options), {}};
}

const Registration kRpcaLrr("rpca_lrr", run_rpca_lrr);

}  // namespace
}  // namespace deeplrr
