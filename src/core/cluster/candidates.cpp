#include "core/cluster/candidates.h"

#include <numeric>

#include "core/cluster/communities.h"
#include "core/cluster/merge.h"
#include "core/cluster/partition.h"
#include "core/graph/embedding.h"
#include "core/graph/weights.h"

namespace deeplrr {

namespace {

// A resolution of 32 gives about a hundred groups. Each step is a factor of sqrt(2).
constexpr int kFinestStep = 10;
constexpr int kCoarsestStep = -14;

double resolution_at(const int step) { return std::exp2(step / 2.0); }

// The graph's communities at falling resolutions, each started from the one before. It ends before
// the first level that has under `fewest` groups.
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

// The coarsest level with at least k groups. Finer ones are tried if none has, up to a group for
// each node.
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

// Some hundred small groups that no cut into k would part. Both graphs are contracted to them,
// which makes the cost of a cut nearly independent of the number of nodes.
Labels small_groups(const Context& context, const Neighbours& steep, const uword k) {
  constexpr uword kMostUncontracted = 1000;
  constexpr double kResolution = 64.0;
  Labels alone = singletons(steep.samples());
  if (alone.size() <= kMostUncontracted) {
    return alone;
  }
  Labels groups = communities(context, symmetric_graph(context, steep), alone, kResolution);
  return group_count(groups) >= 2 * k ? std::move(groups) : std::move(alone);
}

Labels merged_communities(const Context& context, const Neighbours& broad, const Labels& groups,
                          const arma::fmat& coordinates, const uword k) {
  const Graph graph = symmetric_graph(context, broad);
  const Level level = level_with(context, contract(context, graph, groups), k);
  Labels labels = merge_down(context, graph, compose(groups, level.labels), coordinates, k);
  // A merge stands for a step to a lower resolution.
  polish(context, graph, labels, level.resolution / (group_count(level.labels) > k ? 2 : 1));
  return labels;
}

// Eigenvectors cost the nodes times k squared.
bool is_affordable(const Graph& graph, const uword k) {
  constexpr double kMostWork = 2e8;
  return static_cast<double>(graph.size()) * k * k <= kMostWork;
}

Labels normalised_cut(const Context& context, const Neighbours& edges, const Labels& groups,
                      const uword k) {
  const Graph graph = contract(context, edges, groups);
  if (k >= graph.size() || !is_affordable(graph, k)) {
    return {};
  }
  const Spectrum spectrum = rough_spectrum(context, graph, k + 1);
  // In a graph of over k pieces, the first k eigenvectors are an arbitrary choice among equals.
  if (spectrum.values[k] <= kResolved) {
    return {};
  }
  const Partition cut = round_embedding(context, spectrum.vectors.head_cols(k));
  return compose(groups, arma::conv_to<Labels>::from(cut.labels));
}

}  // namespace

Candidates find_candidates(const Context& context, const ViewEdges& edges,
                           const arma::fmat& coordinates, const uword k) {
  constexpr uword kSmallCluster = 35;
  const Labels groups = small_groups(context, edges.steep, k);
  return {merged_communities(context, edges.broad, groups, coordinates, k),
          normalised_cut(context, edges.steep, groups, k),
          groups.size() <= kSmallCluster * k
              ? normalised_cut(context, sparse_edges(edges.steep), groups, k)
              : Labels()};
}

arma::vec view_eigenvalues(const Context& context, const ViewEdges& edges, const uword k) {
  const Graph graph = contract(context, edges.broad, small_groups(context, edges.steep, k));
  return is_affordable(graph, k)
             ? rough_spectrum(context, graph, std::min(k + 1, graph.size())).values
             : arma::vec();
}

std::vector<Level> view_levels(const Context& context, const ViewEdges& edges) {
  const Labels groups = small_groups(context, edges.steep, 2);
  const std::vector<Level> all = find_levels(context, contract(context, edges.broad, groups), 2);
  std::vector<Level> levels;
  for (uword step = 0; step < all.size(); step += 2) {
    levels.push_back({all[step].resolution, compose(groups, all[step].labels)});
  }
  return levels;
}

CutQuality cut_quality(const Context& context, const Neighbours& edges, const Labels& labels) {
  const Graph links = contract(context, edges, labels);
  const double total = std::max(links.total, 1e-300);
  const double between = std::accumulate(links.weight.begin(), links.weight.end(), 0.0) / total;
  const double chance = 1.0 - arma::accu(arma::square(arma::vec(links.volume) / total));
  return {chance > 1e-12 ? between / chance : 1.0, chance - between};
}

}  // namespace deeplrr
