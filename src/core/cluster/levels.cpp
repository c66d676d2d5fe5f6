#include "core/cluster/levels.h"

#include "core/cluster/communities.h"
#include "core/cluster/overlap.h"

namespace deeplrr {

namespace {

constexpr double kFirmSupport = 0.9;     // the usual level of a one-sided test
constexpr uword kStepsToDouble = 2;      // of the hierarchy's resolutions
constexpr uword kFewestMembers = 5;      // on average; smaller clusters cannot be tested
constexpr uword kAlwaysListed = 4;       // the numbers of clusters that users try first
constexpr double kAmpleEvidence = 10.0;  // a z-score beyond which more adds little
constexpr double kShallowestDip = 0.02;  // keeps the levels without a dip comparable
constexpr double kDipDimensions = 4.0;   // the depth of the dips counts fully in this many

// Joins each cluster without support to its nearest, until all have some. That leaves a small,
// distinct cluster beside a large one, which no resolution of modularity does.
Clustering supported_part(const Context& context, const Fusion& fusion, const PairTest& test,
                          Clustering clustering) {
  while (clustering.k > 1) {
    const Graph links = contract(context, fusion.hierarchy().graph(), clustering.labels);
    const Evidence evidence = test(fusion.to_nodes(clustering.labels), links, true);
    if (evidence.support.min() >= kFirmSupport) {
      break;
    }
    Labels joined = singletons(clustering.k);
    for (const uword weak : arma::find(evidence.support < kFirmSupport).eval()) {
      std::replace(joined.begin(), joined.end(), Node{joined[weak]},
                   Node{joined[evidence.nearest[weak]]});
    }
    clustering.labels = compose(clustering.labels, joined);
    clustering.k = renumber(clustering.labels);
  }
  for (const Clustering& other : fusion.hierarchy().clusterings()) {
    clustering.resolution = other.k >= clustering.k ? other.resolution : clustering.resolution;
  }
  return clustering;
}

}  // namespace

Level rate_level(const Context& context, const Fusion& fusion, const PairTest& test,
                 Clustering clustering) {
  const std::vector<Clustering>& clusterings = fusion.hierarchy().clusterings();
  const Graph& graph = fusion.hierarchy().graph();
  const uword number = std::count_if(
      clusterings.begin(), clusterings.end() - 1,
      [&](const Clustering& other) { return other.resolution > clustering.resolution; });
  const auto like = [&](const uword hierarchy, const uword step) {
    const Labels& other = fusion.hierarchies()[hierarchy]
                              .clusterings()[std::min<uword>(step, clusterings.size() - 1)]
                              .labels;
    return std::max(0.0, Overlap(clustering.labels, other, fusion.group_sizes()).agreement());
  };
  Level level{
      {},
      std::max(0.0, quality(graph, clustering.labels).modularity),
      (like(1, number) + like(2, number)) / 2,
      (like(0, number < kStepsToDouble ? number + kStepsToDouble : number - kStepsToDouble) +
       like(0, number + kStepsToDouble)) /
          2,
      test(fusion.to_nodes(clustering.labels), contract(context, graph, clustering.labels), false),
      0.0};
  // From 0 to 1: it falls exponentially below the bar, and levels off far above it.
  const double soft = std::log1p(std::exp(level.evidence.strength));
  const double evidence = soft / (soft + kAmpleEvidence);
  // In few dimensions all views agree even on noise, so the depth of the dips counts there too.
  const double dimensions = std::max<uword>(2, fusion.space().codes.values.n_rows);
  level.score = level.agreement * std::cbrt(level.modularity * level.persistence * evidence) *
                std::pow(std::max(kShallowestDip, level.evidence.separation),
                         std::pow(kDipDimensions / dimensions, 2));
  level.clustering = std::move(clustering);
  return level;
}

std::vector<Level> find_levels(const Context& context, const Fusion& fusion, const PairTest& test) {
  context.report("testing the splits");
  std::vector<Clustering> clusterings;
  const std::vector<Clustering>& all = fusion.hierarchy().clusterings();
  // The middle one stands for a run of partitions with the same number of groups.
  for (auto first = all.begin(); first != all.end() && first->k > 1;) {
    const auto end = std::find_if(
        first, all.end(), [&](const Clustering& clustering) { return clustering.k != first->k; });
    if (kFewestMembers * first->k <= fusion.views().nodes()) {
      clusterings.push_back(*(first + (end - first) / 2));
    }
    first = end;
  }
  // In many dimensions the hierarchy can step from several groups straight to one.
  for (uword k = 2; k <= std::min<uword>(kAlwaysListed, fusion.hierarchy().graph().size() / 2);
       ++k) {
    if (std::none_of(clusterings.begin(), clusterings.end(),
                     [&](const Clustering& clustering) { return clustering.k == k; })) {
      clusterings.push_back(fusion.hierarchy().cut(context, k));
    }
  }
  std::vector<Level> levels(clusterings.size());
  context.parallel(levels.size(), [&](const uword i) {
    levels[i] = rate_level(context, fusion, test, clusterings[i]);
  });
  const auto finest = std::max_element(
      levels.begin(), levels.end(), [](auto& a, auto& b) { return a.modularity < b.modularity; });
  if (finest != levels.end()) {
    if (Clustering clustering = supported_part(context, fusion, test, finest->clustering);
        clustering.k > 1) {
      levels.push_back(rate_level(context, fusion, test, std::move(clustering)));
    }
  }
  std::stable_sort(levels.begin(), levels.end(), [](const Level& a, const Level& b) {
    return a.clustering.k != b.clustering.k ? a.clustering.k < b.clustering.k : a.score > b.score;
  });
  const auto same_k = [](const Level& a, const Level& b) {
    return a.clustering.k == b.clustering.k;
  };
  levels.erase(std::unique(levels.begin(), levels.end(), same_k), levels.end());
  return levels;
}

}  // namespace deeplrr
