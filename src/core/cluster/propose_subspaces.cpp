// Where subspaces cross, a sample's neighbours come from several of them, so graphs fail. This fits
// a mixture of Gaussians with mean zero instead. It is offered only if the data has few directions,
// and each Gaussian is thin enough to be called a subspace.
#include "core/cluster/mixture.h"
#include "core/cluster/proposal.h"
#include "core/linalg/row_vectors.h"

namespace deeplrr {

namespace {

// Subspaces through k neighbourhoods, each round a sample that the earlier ones explain badly.
arma::mat seeded_shares(const MixtureFitter& fitter, const Neighbours& near, const uword k,
                        const std::uint32_t seed) {
  const arma::fvec draws = (fixed_noise(k, 1, seed) + 1.0F) / 2;
  const uword samples = near.samples();
  arma::uvec worst = spaced(samples, samples);
  arma::vec misfit(samples, arma::fill::value(HUGE_VAL));
  const arma::vec squares = arma::sum(arma::square(fitter.points), 0).t();
  // Small neighbourhoods suit exact subspaces, and large ones noisy subspaces.
  const uword count = std::min(near.count(), seed % 2 == 0 ? samples : fitter.points.n_rows + 8);
  Mixture mixture;
  for (uword c = 0; c < k; ++c) {
    const uword centre =
        worst[static_cast<uword>(draws[c] * (samples - 1) * (k - c) / (c == 0 ? k : 2 * k))];
    arma::vec weights(samples, arma::fill::zeros);
    weights(arma::conv_to<arma::uvec>::from(near.index.col(centre).head(count))).ones();
    mixture.push_back(fitter.maximise(weights).front());
    misfit = arma::min(misfit, fitter.distances(mixture.back()) / (squares + 1e-300));
    worst = arma::stable_sort_index(misfit, "descend");
  }
  arma::mat shares;
  fitter.expect(mixture, shares);
  return shares;
}

// The likeliest mixture from the given starts and some seeded ones. The first start is kept unless
// another is clearly likelier. Nothing if every run ends with a tiny component.
Mixture likeliest(const MixtureFitter& fitter, std::vector<arma::mat> runs) {
  constexpr uword kSeeds = 16;
  constexpr double kMargin = 0.5;
  const uword k = runs.front().n_cols;
  const uword rank = fitter.points.n_rows;
  const uword samples = fitter.points.n_cols;
  const arma::fmat directions = arma::conv_to<arma::fmat>::from(arma::normalise(fitter.points));
  const Neighbours near = exact_neighbours(
      fitter.context, {directions, directions,
                       std::min(samples - 1, std::max(rank + 8, samples / (3 * k))), false});
  const uword given = runs.size();
  runs.resize(given + kSeeds);
  arma::vec likelihoods(runs.size());
  fitter.context.parallel(runs.size(), [&](const uword run) {
    if (run >= given) {
      runs[run] = seeded_shares(fitter, near, k, run - given);
    }
    const double likelihood = fitter.climb(runs[run]) + (run == 0 ? kMargin : 0.0);
    // A component with no more samples than dimensions always looks like a subspace.
    likelihoods[run] = arma::sum(runs[run], 0).min() < rank + 2.0 ? -HUGE_VAL : likelihood;
  });
  return std::isfinite(likelihoods.max()) ? fitter.maximise(runs[likelihoods.index_max()])
                                          : Mixture{};
}

// Whether most samples lie far outside every component but their own. Cutting a round cloud into
// slices does not achieve that.
bool all_flat(const MixtureFitter& fitter, const Mixture& mixture, const arma::mat& shares) {
  constexpr double kLeastRatio = 10.0;
  for (uword c = 0; c < mixture.size(); ++c) {
    const arma::vec others = fitter.distances(mixture[c])(arma::find(shares.col(c) < 0.5));
    if (others.is_empty() || arma::median(others) < kLeastRatio * fitter.points.n_rows) {
      return false;
    }
  }
  return true;
}

}  // namespace

void propose_subspaces(const Task& task, Proposals& proposals) {
  constexpr uword kMostClusters = 8;
  constexpr uword kSamples = 1000;
  constexpr uword kDirectionsEach = 4;
  constexpr double kVotePerGain = 40.0;  // a twentieth more likelihood outvotes all other proposals
  const Context& context = task.context;
  const Space& space = task.fusion.space();
  const uword nodes = space.samples.n_elem;
  if (!task.has_coordinates() || task.k > kMostClusters || nodes < 15 * task.k) {
    return;
  }
  const arma::uvec chosen = spaced(nodes, std::min(kSamples, nodes));
  const arma::uvec samples = space.samples(chosen);
  const arma::mat some =
      scale_cols(arma::conv_to<arma::mat>::from(space.codes.values.cols(samples)),
                 space.codes.lengths(samples));
  const uword most = kDirectionsEach * task.k;
  Basis basis;
  // Most data has too many directions, and a few samples are enough to show that.
  for (const uword count : {std::min(3 * most, some.n_cols), some.n_cols}) {
    const arma::mat part = some.cols(spaced(some.n_cols, count));
    basis = thin_svd(context, part, kQuick);
    const arma::vec rest = basis.s.tail(basis.rank() - std::min(basis.rank(), most));
    if (basis.rank() < 2 ||
        arma::dot(rest, rest) > 0.01 * count * arma::accu(arma::var(some, 0, 1))) {
      return;
    }
  }
  const arma::vec energy = arma::square(basis.s) / chosen.n_elem;
  const uword rank = std::min(basis.rank(), most);
  context.report("fitting subspaces");
  const View axes{basis.u.head_cols(rank), {}, 0.0, true};
  MixtureFitter fitter{context, product(context, transposed(axes.map), some),
                       std::max(rank < basis.rank() ? 5.0 * energy[rank] : 0.0, 1e-7 * energy[0])};
  std::vector<arma::mat> starts;
  for (const Proposal& earlier : proposals) {
    if (group_count(earlier.labels) == task.k) {
      starts.push_back(hard_shares(earlier.labels, chosen));
    }
  }
  // Round clusters can also be covered by lines through the origin. So the subspaces must beat the
  // first proposal in likelihood when both are scored as Gaussians with free means.
  const auto free_likelihood = [free = fitter](arma::mat shares) {
    return free.expect(free.maximise(shares), shares);
  };
  const double mark = free_likelihood(starts.front());
  fitter.centred = true;
  const Mixture mixture = likeliest(fitter, std::move(starts));
  if (mixture.empty()) {
    return;
  }
  arma::mat shares;
  fitter.expect(mixture, shares);
  if (const double gain = free_likelihood(shares) - mark;
      gain > 0.0 && all_flat(fitter, mixture, shares)) {
    proposals.push_back(
        {"subspaces", classify(context, mixture, axes, space), kVotePerGain * gain});
  }
}

}  // namespace deeplrr
