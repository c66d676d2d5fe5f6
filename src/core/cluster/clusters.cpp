#include "core/cluster/clusters.h"

#include "core/cluster/cloud.h"
#include "core/cluster/communities.h"
#include "core/cluster/known.h"
#include "core/cluster/metric.h"
#include "core/graph/embedding.h"

namespace deeplrr {

namespace {

uword best_level(const Clusters& found) {
  const auto best =
      std::max_element(found.levels.begin(), found.levels.end(),
                       [](const Level& a, const Level& b) { return a.score < b.score; });
  return (found.structured.value_or(true) || found.overlapping) && best != found.levels.end()
             ? best->clustering.k
             : 1;
}

uword leading_view(const Context& context, const Fusion& fusion, const Labels& labels) {
  arma::vec fits = fusion.weights();
  const arma::uvec counted = arma::find(fits);
  context.parallel(counted.n_elem, [&](const uword i) {
    const Graph links = contract(context, fusion.edges()[counted[i]], labels);
    fits[counted[i]] =
        2.0 + 0.01 * fits[counted[i]] + quality(links, singletons(links.size())).modularity;
  });
  return fits.index_max();
}

void list_levels(const Context& context, const Fusion& fusion, const PairTest& test,
                 Clusters& found) {
  const uword k = group_count(found.labels);
  const auto at = std::find_if(found.levels.begin(), found.levels.end(),
                               [&](const Level& level) { return level.clustering.k >= k; });
  if (at == found.levels.end() || at->clustering.k != k) {
    found.levels.insert(at, further_level(context, fusion, test, found.levels, k));
  }
  found.level_nodes = spaced(found.labels.size(), std::min<uword>(3000, found.labels.size()));
  const Labels shown = arma::conv_to<Labels>::from(found.level_nodes);
  for (Level& level : found.levels) {
    level.clustering.labels = compose(shown, fusion.to_nodes(level.clustering.labels));
  }
}

void use_known(const Context& context, const Fusion& fusion, const ClusterOptions& options,
               Clusters& found) {
  std::vector<Neighbours> edges = fusion.edges();
  arma::vec weights = fusion.weights();
  // The learned view has seen the labels that test it, so it starts with the weight of its like.
  double weight = 0.0;
  for (uword view = 0; view < weights.n_elem; ++view) {
    if (fusion.views().traits[view].centring != Centring::kNone) {
      weight = std::max(weight, weights[view]);
    }
  }
  if (auto learned = weight > 0.0 ? learned_edges(context, fusion, options.known) : std::nullopt) {
    edges.push_back(std::move(*learned));
    weights = arma::join_cols(weights, arma::vec{weight});
  }
  const arma::fmat shares = spread_classes(context, edges, weights, options.known);
  found.labels =
      respect_known(context, fusion.graph(), found.labels, options.known, shares, options.k);
  found.trust = assess(context, fusion.graph(), found.labels, found.proposals);
  for (uword node = 0; node < found.labels.size(); ++node) {
    if (const Node label = found.labels[node]; label < shares.n_rows) {
      found.trust.confidence[node] = (found.trust.confidence[node] + shares.at(label, node)) / 2;
    }
  }
}

}  // namespace

Clusters find_clusters(const Context& context, const Views& views, const ClusterOptions& options) {
  constexpr uword kFewestTested = 20;
  constexpr uword kMostEigenvalues = 200;
  const Fusion fusion(context, views);
  const PairTest test(context, fusion);
  Clusters found;
  found.view_weights = fusion.weights();
  found.levels = find_levels(context, fusion, test);
  if (views.nodes() >= kFewestTested) {
    found.structured = std::any_of(found.levels.begin(), found.levels.end(),
                                   [](const Level& level) { return level.evidence.strength > 0; });
    found.overlapping = !*found.structured && !is_one_cloud(context, fusion);
  }
  const uword k =
      options.given.empty()
          ? options.k.value_or(std::max(best_level(found), group_count(options.known.classes)))
          : group_count(options.given);
  const Task task{context, fusion, k, fusion.coarse_graph(k)};
  found.proposals = propose(task);
  found.verdict = judge(task, found.proposals);
  found.labels = options.given.empty() ? found.proposals[found.verdict.score.index_max()].labels
                                       : options.given;
  if (options.known.nodes.empty()) {
    found.trust = assess(context, fusion.graph(), found.labels, found.proposals);
  } else {
    use_known(context, fusion, options, found);
  }
  found.support = test(found.labels, contract(context, fusion.graph(), found.labels), true).support;
  found.recurrence = recurrence(fusion, found.levels, found.labels);
  found.leading_view = leading_view(context, fusion, found.labels);
  if (const Graph& graph = fusion.hierarchy().graph(); k < kMostEigenvalues) {
    found.eigenvalues = rough_spectrum(context, graph, std::min(k + 1, graph.size())).values;
  }
  list_levels(context, fusion, test, found);
  return found;
}

}  // namespace deeplrr
