// Normalised cuts: of the fused graph, and the one that the views' steep graphs agree on.
#include "core/cluster/cut.h"
#include "core/cluster/overlap.h"
#include "core/cluster/proposal.h"
#include "core/graph/embedding.h"
#include "core/graph/weights.h"
#include "core/linalg/row_vectors.h"

namespace deeplrr {

namespace {

// Graphs whose weights fall steeply with the angle. They suit spectral clustering, but not
// modularity, which breaks them into tiny communities.
constexpr std::array kSpectralKinds{GraphKind::kSparse, GraphKind::kSteep, GraphKind::kAngular};

// How much each graph's cut counts. A sparser graph always has the larger eigengap, so a gap is
// taken relative to the best of its own kind. The embedding's scatter within the clusters compares
// across kinds, but cannot stand alone, since it is zero for any disconnected graph.
arma::vec candidate_weights(const std::vector<Labels>& labels, const arma::vec& gaps,
                            const arma::vec& scatters) {
  arma::mat relative =
      arma::reshape(gaps, kSpectralKinds.size(), labels.size() / kSpectralKinds.size()) + 1e-9;
  relative.each_col() /= arma::clamp(arma::max(relative, 1), 0.1, arma::datum::inf);
  arma::vec weights = arma::pow(arma::vectorise(relative), 3) / arma::square(scatters + 1e-2);
  arma::mat agreement(labels.size(), labels.size(), arma::fill::eye);
  for (uword a = 0; a < labels.size(); ++a) {
    // A cut with some tiny clusters counts little.
    const arma::vec sizes = count_members(labels[a]);
    weights[a] *= std::exp(4.0 * arma::mean(arma::log(sizes / arma::mean(sizes))));
    for (uword b = 0; b < a; ++b) {
      agreement.at(a, b) = std::max(0.0, Overlap(labels[a], labels[b]).agreement());
    }
  }
  agreement = arma::symmatl(agreement);
  weights /= weights.max();
  agreement.each_col() %= weights;
  weights %= arma::pow(arma::sum(agreement, 0).t(), 4);
  weights.clean(0.02 * weights.max());
  return weights / arma::accu(weights);
}

// Without a gap after eigenvalue k, a few later eigenvectors are as telling as
// the k-th, so they fade out instead of being cut off. A column per sample.
arma::fmat faded_embedding(const Spectrum& spectrum, const uword k) {
  const arma::vec relative = spectrum.values / (1.3 * spectrum.values[k - 1] + 1e-6);
  const arma::vec weights = 1.0 / (1.0 + arma::pow(relative, 4));
  const uword count = arma::accu(weights > 0.1);
  return arma::normalise(arma::conv_to<arma::fmat>::from(
      scale_cols(spectrum.vectors.head_cols(count), arma::sqrt(weights.head(count))).t()));
}

// The k leading right singular vectors of `stacked`, as columns. `start` spans nearly the same.
arma::mat shared_directions(const Context& context, const arma::fmat& stacked, arma::fmat start,
                            const uword k) {
  constexpr int kRounds = 4;
  arma::fmat along;
  for (int round = 0; round < kRounds; ++round) {
    multiply(context, along, start, transposed(stacked));
    multiply(context, start, along, stacked);
    start = orthonormal_rows(context, start);
  }
  multiply(context, along, start, transposed(stacked));
  const uword count = std::min(k, start.n_rows);
  const arma::fmat rows = mix_rows(
      context, largest_eigenpairs(context, row_gram(context, along), count).vectors, start);
  return arma::resize(arma::conv_to<arma::mat>::from(rows).t().eval(), stacked.n_cols, k);
}

Labels as_labels(const Partition& partition) {
  return arma::conv_to<Labels>::from(partition.labels);
}

// A light view can lead the cut of small clusters, but hardly changes that of large ones.
arma::uvec views_to_cut(const Fusion& fusion, const uword k) {
  constexpr uword kLargeCluster = 80;
  const arma::uvec views = arma::find(fusion.weights());
  if (views.n_elem <= 2 || fusion.views().nodes() <= kLargeCluster * k) {
    return views;
  }
  return arma::stable_sort_index(fusion.weights(), "descend").eval().head_rows(2);
}

// Cuts every kind of graph of those views, then rounds the k directions that their
// embeddings share most, trusting the clearer cuts more.
Labels consensus_cut(const Context& context, const Fusion& fusion, const uword k) {
  const arma::uvec views = views_to_cut(fusion, k);
  const uword count = views.n_elem * kSpectralKinds.size();
  std::vector<Labels> labels(count);
  std::vector<arma::fmat> embeddings(count);
  arma::vec gaps(count);
  arma::vec scatters(count);
  context.parallel(count, [&](const uword c) {
    const Graph graph =
        neighbour_graph(context, fusion.views().neighbours[views[c / kSpectralKinds.size()]],
                        kSpectralKinds.at(c % kSpectralKinds.size()), k);
    const Spectrum spectrum =
        rough_spectrum(context, graph, std::min(k + (k + 1) / 2, graph.size()));
    const Cut cut = cut_spectrum(context, spectrum, k);
    labels[c] = as_labels(cut.partition);
    gaps[c] = cut.gap;
    scatters[c] = cut.partition.scatter;
    embeddings[c] = faded_embedding(spectrum, k);
  });
  const arma::vec weights = candidate_weights(labels, gaps, scatters);
  arma::fmat stacked;
  for (const uword kept : arma::find(weights).eval()) {
    stacked.insert_rows(stacked.n_rows,
                        static_cast<float>(std::sqrt(weights[kept])) * embeddings[kept]);
  }
  const arma::fmat start =
      arma::join_cols(embeddings[weights.index_max()],
                      fixed_noise(k / 2 + 4, stacked.n_cols, 1) / std::sqrt(static_cast<float>(k)));
  return as_labels(round_embedding(context, shared_directions(context, stacked, start, k)));
}

}  // namespace

void propose_eigenvectors(const Task& task, Proposals& proposals) {
  const auto& [context, fusion, k, coarse] = task;
  // The cost grows with k squared.
  const auto affordable = [k = k](const uword nodes) {
    return k < nodes && static_cast<double>(nodes) * k * k < 2e8;
  };
  context.report("cutting the graphs");
  if (const Graph& fine = fusion.hierarchy().graph(); affordable(fine.size())) {
    const Graph graph = coarse.size() == 0
                            ? fine
                            : blend(context, fine, fusion.contracted(coarse), Task::kCoarseShare);
    const Partition cut = round_embedding(context, rough_spectrum(context, graph, k).vectors);
    proposals.push_back({"eigenvectors", fusion.to_nodes(as_labels(cut))});
  }
  // Eigenvectors of steep graphs would split large clusters along their length.
  constexpr uword kMostMembers = 200;
  if (const uword nodes = fusion.views().nodes(); affordable(nodes) && nodes < kMostMembers * k) {
    // The judge counts cut edges. With many small clusters, communities lower that count by fitting
    // chance edges, so this proposal's vote grows with the square of k.
    constexpr double kEvenVote = 6.0;
    const double head_start = 2.0 * std::log(k / kEvenVote);
    proposals.push_back({"shared eigenvectors", consensus_cut(context, fusion, k), head_start});
  }
}

}  // namespace deeplrr
