#include "core/cluster/cut.h"

namespace deeplrr {

double eigengap(const arma::vec& values, const uword k, const double least) {
  const double within = arma::mean(values.head(std::min(k, values.n_elem)));
  return std::max(0.0, values[std::min(k, values.n_elem - 1)] - within) / (within + least);
}

Cut cut_graph(const Context& context, const arma::sp_mat& graph, const uword k,
              const double tolerance) {
  const Spectrum spectrum =
      laplacian_spectrum(context, graph, std::min(k + 1, graph.n_cols), tolerance);
  arma::mat embedding = spectrum.vectors.head_cols(k);
  arma::vec values = spectrum.values.head(std::min(k + 1, spectrum.values.n_elem));
  const double gap = eigengap(values, k, 1e-6);
  return {round_embedding(context, embedding), std::move(embedding), std::move(values), gap};
}

}  // namespace deeplrr
