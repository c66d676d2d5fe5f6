#include "core/cluster/hierarchy.h"

#include "core/cluster/communities.h"
#include "core/cluster/merge.h"

namespace deeplrr {

namespace {

// From some hundreds of groups to a few, in steps of sqrt(2).
constexpr int kFinestStep = 10;
constexpr int kCoarsestStep = -14;

Clustering communities_from(const Context& context, const Graph& graph, Labels start,
                            const double resolution) {
  Labels labels = communities(context, graph, std::move(start), resolution);
  const uword k = group_count(labels);
  return {resolution, std::move(labels), k};
}

}  // namespace

Hierarchy::Hierarchy(const Context& context, Graph graph) : graph_(std::move(graph)) {
  // No step would part the members of such small groups, so a larger graph is contracted to them.
  constexpr uword kMostUncontracted = 1000;
  Labels groups = singletons(graph_.size());
  if (graph_.size() > kMostUncontracted) {
    groups = communities(context, graph_, std::move(groups), kSmallGroups);
  }
  const Graph small = contract(context, graph_, groups);
  Clustering last{0.0, singletons(small.size()), small.size()};
  for (int step = kFinestStep; step >= kCoarsestStep; --step) {
    const double resolution = std::exp2(step / 2.0);
    if (last.k > 1) {
      last = communities_from(context, small, std::move(last.labels), resolution);
    }
    clusterings_.push_back({resolution, compose(groups, last.labels), last.k});
  }
}

Clustering Hierarchy::cut(const Context& context, const uword k) const {
  const auto enough = std::find_if(clusterings_.rbegin(), clusterings_.rend(),
                                   [&](const Clustering& clustering) { return clustering.k >= k; });
  Clustering clustering = enough == clusterings_.rend() ? clusterings_.front() : *enough;
  while (clustering.k < std::min(k, graph_.size())) {
    const double finer = 2.0 * clustering.resolution;
    clustering = finer < 4.0 * graph_.size()
                     ? communities_from(context, graph_, singletons(graph_.size()), finer)
                     : Clustering{finer, singletons(graph_.size()), graph_.size()};
  }
  const bool merged = clustering.k > k;
  if (merged) {
    clustering.labels = merge_down(context, graph_, clustering.labels, k);
    clustering.k = k;
  }
  polish(context, graph_, clustering.labels, clustering.resolution / (merged ? 2 : 1));
  return clustering;
}

}  // namespace deeplrr
