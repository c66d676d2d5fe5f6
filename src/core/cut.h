// The normalised cut of one graph, and the consensus of several.
#ifndef DEEPLRR_CORE_CUT_H
#define DEEPLRR_CORE_CUT_H

#include "graph.h"
#include "partition.h"
#include "spectrum.h"

namespace deeplrr {

struct Cut {
  Partition partition;
  arma::mat embedding;  // N x k
  arma::vec eigenvalues;
  double gap;  // of eigenvalue k + 1, relative to the mean of the first k
};

inline Cut cut_graph(const Context& context, const arma::sp_mat& graph, const uword k,
                     const double tolerance) {
  Spectrum spectrum = laplacian_spectrum(context, graph, std::min(k + 1, graph.n_cols), tolerance);
  spectrum.vectors.resize(graph.n_cols, k);
  const double within = arma::mean(spectrum.values.head(k));
  const double gap = std::max(0.0, spectrum.values.back() - within) / (within + 1e-6);
  return {round_embedding(context, spectrum.vectors), std::move(spectrum.vectors),
          std::move(spectrum.values), gap};
}

// Candidates are in order of layer, then of kind.
struct Consensus {
  Cut cut;  // with the leading candidate's eigenvalues and gap
  arma::vec gaps;
  arma::vec scatters;
  arma::vec weights;
  uword leader;
};

inline constexpr double kCandidateTolerance = 1e-5;

namespace detail {

// A gap compares layers, but not kinds of graph, since it favours the sparser
// one. The scatter of the embedding compares both.
inline arma::vec candidate_weights(const arma::vec& gaps, const arma::vec& scatters) {
  arma::mat relative =
      arma::reshape(gaps, kGraphKinds.size(), gaps.n_elem / kGraphKinds.size()) + 1e-9;
  relative.each_col() /= arma::clamp(arma::max(relative, 1), 0.1, arma::datum::inf);
  arma::vec weights = arma::pow(arma::vectorise(relative), 4) / (scatters + 1e-6);
  weights.clean(0.02 * weights.max());
  return weights / arma::accu(weights);
}

}  // namespace detail

// Cuts every kind of graph of every layer, then rounds the k directions that
// their embeddings share most, trusting the clearer cuts more.
inline Consensus consensus_cut(const Context& context, const std::vector<Neighbours>& layers,
                               const uword k) {
  std::vector<Cut> cuts(layers.size() * kGraphKinds.size());
  context.parallel(cuts.size(), [&](const uword c) {
    const arma::sp_mat graph =
        neighbour_graph(layers[c / kGraphKinds.size()], kGraphKinds[c % kGraphKinds.size()], k);
    cuts[c] = cut_graph(context, graph, k, kCandidateTolerance);
  });
  Consensus result{{}, arma::vec(cuts.size()), arma::vec(cuts.size()), {}, 0};
  for (uword c = 0; c < cuts.size(); ++c) {
    result.gaps[c] = cuts[c].gap;
    result.scatters[c] = cuts[c].partition.scatter;
  }
  result.weights = detail::candidate_weights(result.gaps, result.scatters);
  result.leader = result.weights.index_max();

  const arma::uvec voters = arma::find(result.weights);
  arma::mat votes(cuts.front().embedding.n_rows, k * voters.n_elem);
  for (uword v = 0; v < voters.n_elem; ++v) {
    votes.cols(v * k, (v + 1) * k - 1) =
        std::sqrt(result.weights[voters[v]]) * arma::normalise(cuts[voters[v]].embedding, 2, 1);
  }
  const bool tall = votes.n_rows > votes.n_cols;
  arma::mat square;
  gram(context, square, {votes, tall});
  arma::mat shared = largest_eigenpairs(context, std::move(square), k).vectors;
  if (tall) {
    shared = arma::normalise(product(context, votes, shared));
  }
  result.cut = std::move(cuts[result.leader]);
  result.cut.partition = round_embedding(context, shared);
  result.cut.embedding = std::move(shared);
  return result;
}

}  // namespace deeplrr

#endif
