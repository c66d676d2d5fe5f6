#include "core/cluster/trust.h"

#include "core/cluster/overlap.h"

namespace deeplrr {

namespace {

// From the chance that a random walk stays in its cluster for some steps, to that for one more.
arma::vec stay_longer(const Context& context, const Graph& graph, const Labels& labels,
                      const arma::vec& staying) {
  arma::vec longer(graph.size());
  context.parallel_blocks(graph.size(), 4096, [&](const uword first, const uword end) {
    for (uword node = first; node < end; ++node) {
      double sum = 0.0;
      graph.each_edge(node, [&](const Node other, const float weight) {
        sum += labels[other] == labels[node] ? weight * staying[other] : 0.0;
      });
      longer[node] = graph.volume[node] > 0.0 ? sum / graph.volume[node] : 1.0;
    }
  });
  return longer;
}

Labels rivals(const Graph& graph, const Labels& labels) {
  Labels rival = labels;
  Tally links(group_count(labels));
  for (uword node = 0; node < graph.size(); ++node) {
    double strongest = 0.0;
    graph.each_edge(node, [&](const Node other, const float weight) {
      if (const Node cluster = labels[other]; cluster != labels[node]) {
        links.add(cluster, weight);
        if (links[cluster] > strongest) {
          strongest = links[cluster];
          rival[node] = cluster;
        }
      }
    });
    links.clear();
  }
  return rival;
}

}  // namespace

Trust assess(const Context& context, const Graph& graph, const Labels& labels,
             const std::vector<Labels>& candidates) {
  constexpr int kSteps = 2;
  Trust trust{arma::vec(graph.size(), arma::fill::ones), rivals(graph, labels),
              arma::vec(group_count(labels), arma::fill::zeros)};
  for (int step = 0; step < kSteps; ++step) {
    trust.confidence = stay_longer(context, graph, labels, trust.confidence);
  }
  const arma::vec sizes = shared_counts(labels, labels);
  arma::vec agreement(graph.size(), arma::fill::zeros);
  for (const Labels& candidate : candidates) {
    const arma::vec both = shared_counts(labels, candidate);
    const arma::vec other = shared_counts(candidate, candidate);
    // Being parted from its cluster says more against a sample than being joined by others.
    agreement += both / sizes % arma::sqrt(both / other) / candidates.size();
    arma::vec jaccard(arma::size(trust.stability), arma::fill::zeros);
    for (uword node = 0; node < graph.size(); ++node) {
      double& best = jaccard[labels[node]];
      best = std::max(best, both[node] / (sizes[node] + other[node] - both[node]));
    }
    trust.stability += jaccard / candidates.size();
  }
  trust.confidence = arma::clamp(trust.confidence % agreement, 0.0, 1.0);
  trust.stability.clamp(0.0, 1.0);
  return trust;
}

}  // namespace deeplrr
