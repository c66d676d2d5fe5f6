#include "core/cluster/levels.h"

#include "core/cluster/communities.h"
#include "core/cluster/overlap.h"

namespace deeplrr {

namespace {

// Joins each cluster without support to its nearest, until all have some. That leaves a small,
// distinct cluster beside a large one, which no resolution of modularity does.
Rung supported_part(const Context& context, const Fusion& fusion, const PairTest& test,
                    const Level& level) {
  Rung rung = level.rung;
  for (Evidence evidence = level.evidence; rung.k > 1 && evidence.support.min() < 0.9;) {
    Labels joined = singletons(rung.k);
    for (const uword weak : arma::find(evidence.support < 0.9).eval()) {
      std::replace(joined.begin(), joined.end(), Node{joined[weak]},
                   Node{joined[evidence.nearest[weak]]});
    }
    rung.labels = compose(rung.labels, joined);
    rung.k = renumber(rung.labels);
    evidence =
        test(fusion.to_nodes(rung.labels), contract(context, fusion.ladder().graph(), rung.labels));
  }
  for (const Rung& other : fusion.ladder().rungs()) {
    rung.resolution = other.k >= rung.k ? other.resolution : rung.resolution;
  }
  return rung;
}

}  // namespace

Level rate_level(const Context& context, const Fusion& fusion, const PairTest& test, Rung rung) {
  const std::vector<Rung>& rungs = fusion.ladder().rungs();
  const Graph& graph = fusion.ladder().graph();
  const uword number = std::count_if(rungs.begin(), rungs.end() - 1, [&](const Rung& other) {
    return other.resolution > rung.resolution;
  });
  const auto like = [&](const uword ladder, const uword step) {
    const Labels& other =
        fusion.ladders()[ladder].rungs()[std::min<uword>(step, rungs.size() - 1)].labels;
    return std::max(0.0, Overlap(rung.labels, other, fusion.group_sizes()).agreement());
  };
  Level level{{},
              std::max(0.0, quality(graph, rung.labels).modularity),
              (like(1, number) + like(2, number)) / 2,
              (like(0, number < 2 ? number + 2 : number - 2) + like(0, number + 2)) / 2,
              test(fusion.to_nodes(rung.labels), contract(context, graph, rung.labels)),
              0.0};
  // In few dimensions, even noise is cut alike by all views, and only the dips tell.
  const double dimensions = std::max<uword>(2, fusion.space().codes.values.n_rows);
  level.score =
      std::exp(0.3 * std::min(0.0, level.evidence.strength)) * level.agreement *
      std::cbrt(level.modularity * level.persistence) *
      std::pow(std::max(0.02, level.evidence.separation), 0.2 + 16.0 / dimensions / dimensions);
  level.rung = std::move(rung);
  return level;
}

std::vector<Level> find_levels(const Context& context, const Fusion& fusion, const PairTest& test) {
  context.report("testing the splits");
  std::vector<Rung> rungs;
  const std::vector<Rung>& all = fusion.ladder().rungs();
  // The middle one stands for a run of partitions with the same number of groups.
  for (auto first = all.begin(); first != all.end() && first->k > 1;) {
    const auto end =
        std::find_if(first, all.end(), [&](const Rung& rung) { return rung.k != first->k; });
    // Smaller clusters than this cannot be tested.
    if (5 * first->k <= fusion.views().nodes()) {
      rungs.push_back(*(first + (end - first) / 2));
    }
    first = end;
  }
  // In many dimensions the ladder can step from several groups straight to one.
  for (uword k = 2; k <= std::min<uword>(4, fusion.ladder().graph().size() / 2); ++k) {
    if (std::none_of(rungs.begin(), rungs.end(), [&](const Rung& rung) { return rung.k == k; })) {
      rungs.push_back(fusion.ladder().cut(context, k));
    }
  }
  std::vector<Level> levels(rungs.size());
  context.parallel(levels.size(),
                   [&](const uword i) { levels[i] = rate_level(context, fusion, test, rungs[i]); });
  const auto finest = std::max_element(
      levels.begin(), levels.end(), [](auto& a, auto& b) { return a.modularity < b.modularity; });
  if (finest != levels.end()) {
    if (Rung rung = supported_part(context, fusion, test, *finest); rung.k > 1) {
      levels.push_back(rate_level(context, fusion, test, std::move(rung)));
    }
  }
  std::stable_sort(levels.begin(), levels.end(), [](const Level& a, const Level& b) {
    return a.rung.k != b.rung.k ? a.rung.k < b.rung.k : a.score > b.score;
  });
  const auto same_k = [](const Level& a, const Level& b) { return a.rung.k == b.rung.k; };
  levels.erase(std::unique(levels.begin(), levels.end(), same_k), levels.end());
  return levels;
}

}  // namespace deeplrr
