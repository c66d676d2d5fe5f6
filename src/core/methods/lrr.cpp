// Low-rank representation: min |Z|_* + lambda |E| subject to X = DZ + E. The dictionary D is the
// data, or what robust PCA leaves of it.
#include "core/methods/methods.h"

namespace deeplrr {
namespace {

// A minimiser lies in the row space of D = U S V', so Z = V z.
Layer represent(const Context& context, const Samples& samples, Basis dictionary,
                const ErrorNorm norm, const Tuning& tuning) {
  const arma::mat us = scale_cols(dictionary.u, dictionary.s);
  ErrorTerm error(context, samples, tuning.lambda, norm);
  Layer layer;
  layer.z.zeros(dictionary.rank(), samples.a.n_cols);
  Split nuclear(arma::size(layer.z), tuning.schedule);
  const arma::vec diagonal = arma::square(dictionary.s) + nuclear.weight();
  arma::mat model;
  layer.trace = run_alm(context, "LRR", tuning.schedule, [&](const double mu) {
    nuclear.shrink(layer.z, mu, nuclear_prox(context));
    error.target(model, mu);
    multiply(context, layer.z, transposed(us), model);
    nuclear.pull(layer.z, mu);
    layer.z.each_col() /= diagonal;
    multiply(context, model, us, layer.z);
    return std::max(error.update(mu, model).largest, nuclear.update(layer.z, mu));
  });
  layer.basis = std::move(dictionary);
  layer.lambda = tuning.lambda;
  layer.objective = nuclear_norm(context, layer.z) + error.cost(model);
  return layer;
}

}  // namespace

Layer solve_lrr(const Context& context, const Samples& samples, Basis basis,
                const MethodOptions& options, const ErrorNorm norm) {
  const Tuning tuning = tune(basis, options, norm);
  return represent(context, samples, std::move(basis), norm, tuning);
}

Layer solve_rpca_lrr(const Context& context, const Samples& samples, const Basis& basis,
                     const MethodOptions& options, const double lambda_rpca) {
  Layer cleaned =
      solve_rpca(context, samples, basis.s(0), {lambda_rpca, 1e-7, options.max_iterations, false});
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
      represent(context, samples, std::move(dictionary), ErrorNorm::kEntries, tune(basis, options));
  layer.trace.converged = layer.trace.converged && cleaned.trace.converged;
  return layer;
}

}  // namespace deeplrr
