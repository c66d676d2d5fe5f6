#include "core/cluster/judge.h"

#include "core/cluster/communities.h"
#include "core/cluster/overlap.h"

namespace deeplrr {

namespace {

// Losses below these are a few stray edges, and say nothing for one cut over another.
constexpr double kLeastLeak = 0.005;
constexpr double kLeastCrossing = 0.02;

// A proposal's own fit counts this much beside the votes. Without it, several poor proposals could
// elect the one between them.
constexpr double kOwnWeight = 1.0 / 3;

// Any graph has some small group that can be split off by cutting few edges, so uneven sizes are
// penalised. The penalty is bounded, or a truly rare cluster would lose to an even cut of noise.
double size_penalty(const Labels& labels) {
  constexpr double kUnevenWeight = 1.5;  // outweighs the one logarithm that a small group gains
  constexpr double kMostPenalty = 2.0;   // a cut that loses a third of the edges makes up for it
  const arma::vec shares = count_members(labels) / labels.size();
  const double evenness = (1.0 - arma::dot(shares, shares)) / (1.0 - 1.0 / shares.n_elem);
  return shares.n_elem > 1 ? std::min(kMostPenalty, -kUnevenWeight * std::log(evenness)) : 0.0;
}

}  // namespace

Proposals propose(const Task& task) {
  if (task.k == 1) {
    return {{"one cluster", Labels(task.fusion.views().nodes(), 0)}};
  }
  Proposals proposals;
  for (const auto proposer :
       {propose_communities, propose_eigenvectors, propose_centroids, propose_subspaces}) {
    proposer(task, proposals);
  }
  Proposals complete;
  for (Proposal& proposal : proposals) {
    if (renumber(proposal.labels) == task.k) {
      complete.push_back(std::move(proposal));
    }
  }
  return complete;
}

Verdict judge(const Task& task, const Proposals& proposals) {
  const uword count = proposals.size();
  const Labels sample = arma::conv_to<Labels>::from(task.fusion.sample());
  arma::vec fit(count);
  arma::vec head_starts(count);
  arma::mat overlaps(count, count, arma::fill::eye);
  task.context.parallel(count, [&](const uword a) {
    const Labels& labels = proposals[a].labels;
    const Quality near = quality(task.fusion.graph(), labels);
    const Quality far = task.coarse.size() == 0 ? near : quality(task.coarse, labels);
    const double crossing =
        1.0 - near.assortativity + Task::kCoarseShare * (near.assortativity - far.assortativity);
    // With logarithms, a cut that crosses almost no edge wins by far, and noisy cuts score alike.
    // The first term is the normalised cut, which is large if a cluster is only a few outliers.
    fit[a] = -std::log(kLeastLeak + near.leak) -
             std::log(kLeastCrossing + std::max(0.0, crossing)) - size_penalty(labels);
    head_starts[a] = proposals[a].head_start;
    for (uword b = 0; b < a; ++b) {
      overlaps.at(a, b) =
          Overlap(compose(sample, labels), compose(sample, proposals[b].labels)).agreement();
    }
  });
  overlaps = arma::clamp(arma::symmatl(overlaps), 0.0, 1.0);
  // The best fit is often a near tie, which a few samples would turn. The proposal that is most
  // like the well-fitting ones stays the same.
  const arma::vec merit = fit + head_starts;
  const arma::vec votes = overlaps * arma::normalise(arma::exp(merit - merit.max()), 1);
  const arma::vec own = fit + arma::clamp(head_starts, 0.0, arma::datum::inf);
  return {fit, arma::mean(overlaps, 1), votes % arma::exp(kOwnWeight * (own - own.max()))};
}

}  // namespace deeplrr
