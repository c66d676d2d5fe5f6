#include "core/cluster/hierarchy.h"

#include "core/cluster/communities.h"

namespace deeplrr {

namespace {

constexpr int kFinestStep = 10;
constexpr int kCoarsestStep = -14;

double resolution_at(const int step) { return std::exp2(step / 2.0); }

}  // namespace

std::vector<Level> find_levels(const Context& context, const Graph& graph, const uword fewest) {
  std::vector<Level> levels;
  Labels labels = singletons(graph.size());
  for (int step = kFinestStep; step >= kCoarsestStep; --step) {
    labels = communities(context, graph, std::move(labels), resolution_at(step));
    if (group_count(labels) < fewest) {
      break;
    }
    levels.push_back({resolution_at(step), labels});
  }
  return levels;
}

Level level_with(const Context& context, const Graph& graph, const uword k) {
  if (std::vector<Level> levels = find_levels(context, graph, k); !levels.empty()) {
    return std::move(levels.back());
  }
  Level level{resolution_at(kFinestStep), {}};
  while (group_count(level.labels) < std::min(k, graph.size())) {
    level.resolution *= 2.0;
    level.labels = singletons(graph.size());
    if (level.resolution < 4.0 * graph.size()) {
      level.labels = communities(context, graph, std::move(level.labels), level.resolution);
    }
  }
  return level;
}

}  // namespace deeplrr
