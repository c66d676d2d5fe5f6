#include "core/cluster/judge.h"

#include "core/cluster/communities.h"
#include "core/cluster/overlap.h"

namespace deeplrr {

namespace {

// Some small group is always cheap to split off, so it must be far cleaner than an even split. That
// is waived as far as there is more evidence for it than for the split that would win.
arma::vec size_penalties(const Task& task, const PairTest& test, const Proposals& proposals,
                         const arma::vec& fit) {
  arma::vec penalties(proposals.size(), arma::fill::zeros);
  for (uword a = 0; a < proposals.size() && task.k > 1; ++a) {
    const arma::vec shares = count_members(proposals[a].labels) / proposals[a].labels.size();
    penalties[a] = -1.5 * std::log((1.0 - arma::dot(shares, shares)) / (1.0 - 1.0 / task.k));
  }
  const auto support = [&](const uword a) {
    const Labels& labels = proposals[a].labels;
    return test(labels, contract(task.context, task.fusion.graph(), labels)).support.min();
  };
  const uword even = arma::index_max(fit - penalties);
  for (const uword a : arma::find(fit > fit[even]).eval()) {
    penalties[a] *= 1.0 - std::max(0.0, support(a) - support(even));
  }
  return penalties;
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

Verdict judge(const Task& task, const PairTest& test, const Proposals& proposals) {
  const uword count = proposals.size();
  const Labels sample = arma::conv_to<Labels>::from(task.fusion.sample());
  arma::vec fit(count);
  arma::vec head_starts(count);
  arma::mat overlaps(count, count, arma::fill::eye);
  task.context.parallel(count, [&](const uword a) {
    const Labels& labels = proposals[a].labels;
    const Quality near = quality(task.fusion.graph(), labels);
    const Quality far = task.coarse.size() == 0 ? near : quality(task.coarse, labels);
    const double crossing = 1.0 - near.assortativity +
                            Task::kCoarseShare * (near.assortativity - far.assortativity);
    // On a log scale a clean gap decides, and small differences between noisy cuts do not. The
    // leak of a few outliers or replicates is total, among near or among far neighbours.
    fit[a] = -std::log(0.005 + near.leak) - std::log(0.02 + std::max(0.0, crossing));
    head_starts[a] = proposals[a].head_start;
    for (uword b = 0; b < a; ++b) {
      overlaps.at(a, b) =
          Overlap(compose(sample, labels), compose(sample, proposals[b].labels)).agreement();
    }
  });
  fit -= size_penalties(task, test, proposals, fit);
  overlaps = arma::clamp(arma::symmatl(overlaps), 0.0, 1.0);
  overlaps.each_col() %= arma::normalise(arma::exp(fit - fit.max()), 1);
  const arma::vec agreement = arma::sum(overlaps, 0).t();
  return {fit, agreement, fit + 2.0 * arma::log(0.05 + agreement) + head_starts};
}

}  // namespace deeplrr
