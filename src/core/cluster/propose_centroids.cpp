// k-means on the leading principal components, and Gaussian mixtures that start from it and from
// the first proposal.
#include "core/cluster/mixture.h"
#include "core/cluster/partition.h"
#include "core/cluster/proposal.h"

namespace deeplrr {

void propose_centroids(const Task& task, Proposals& proposals) {
  constexpr uword kSamples = 2000;
  constexpr uword kMostParameters = 600;
  const Context& context = task.context;
  const Space& space = task.fusion.space();
  const uword nodes = space.samples.n_elem;
  if (!task.has_coordinates() || task.k > nodes / 2) {
    return;
  }
  View view = ridge_view(context, space.codes, Centring::kDistances, 0.0);
  const uword rank = std::min(view.map.n_cols, std::clamp<uword>(task.k, 10, 20));
  if (rank == 0 || rank * task.k > kMostParameters) {
    return;
  }
  context.report("fitting mixtures");
  view.map = view.map.head_cols(rank).eval();
  const arma::uvec chosen = spaced(nodes, std::min(kSamples, nodes));
  const MixtureFitter fitter{context,
                             arma::conv_to<arma::mat>::from(view_coordinates(
                                 context, view, space.codes, space.samples(chosen))),
                             1e-4 / rank, false, static_cast<double>(rank)};
  const Labels start =
      arma::conv_to<Labels>::from(k_means(context, fitter.points, task.k, 1, 4).labels);
  std::array shares{hard_shares(start, spaced(start.size(), start.size())),
                    hard_shares(proposals.front().labels, chosen)};
  Mixture spheres = fitter.maximise(shares[0]);
  for (Component& sphere : spheres) {
    sphere = {sphere.mean, arma::eye(rank, rank), 0.0};
  }
  context.parallel(shares.size(), [&](const uword run) { fitter.climb(shares.at(run)); });
  const auto offer = [&](const char* const name, const Mixture& mixture, const double votes) {
    proposals.push_back({name, classify(context, mixture, view, space), std::log(votes)});
  };
  // The mixture starts from k-means and also fits the spread of each level, so it gains more.
  offer("k-means", spheres, std::sqrt(space.centroid_votes));
  offer("mixture from k-means", fitter.maximise(shares[0]), space.centroid_votes);
  constexpr double kEchoVotes = 0.5;  // it mostly repeats the other mixture or its own start
  offer("mixture from communities", fitter.maximise(shares[1]), kEchoVotes);
}

}  // namespace deeplrr
