#include "core/cluster/ladder.h"

#include "core/cluster/communities.h"
#include "core/cluster/merge.h"

namespace deeplrr {

namespace {

// From some hundreds of groups to a few, in steps of sqrt(2).
constexpr int kFinestStep = 10;
constexpr int kCoarsestStep = -14;

Rung rung_from(const Context& context, const Graph& graph, Labels start, const double resolution) {
  Labels labels = communities(context, graph, std::move(start), resolution);
  const uword k = group_count(labels);
  return {resolution, std::move(labels), k};
}

}  // namespace

Ladder::Ladder(const Context& context, Graph graph) : graph_(std::move(graph)) {
  for (int step = kFinestStep; step >= kCoarsestStep; --step) {
    context.report("building the hierarchy");
    rungs_.push_back(rung_from(context, graph_,
                               rungs_.empty() ? singletons(graph_.size()) : rungs_.back().labels,
                               std::exp2(step / 2.0)));
  }
}

Rung Ladder::cut(const Context& context, const uword k) const {
  const auto enough =
      std::find_if(rungs_.rbegin(), rungs_.rend(), [&](const Rung& rung) { return rung.k >= k; });
  Rung rung = enough == rungs_.rend() ? rungs_.front() : *enough;
  while (rung.k < std::min(k, graph_.size())) {
    const double finer = 2.0 * rung.resolution;
    rung = finer < 4.0 * graph_.size()
               ? rung_from(context, graph_, singletons(graph_.size()), finer)
               : Rung{finer, singletons(graph_.size()), graph_.size()};
  }
  if (rung.k > k) {
    rung.labels = merge_down(context, graph_, rung.labels, k);
    rung.k = k;
    polish(context, graph_, rung.labels, rung.resolution / 2);
  }
  return rung;
}

}  // namespace deeplrr
