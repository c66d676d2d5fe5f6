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
  arma::vec company(graph.size(), arma::fill::zeros);
  for (const Labels& candidate : candidates) {
    const Overlap overlap(labels, candidate);
    company += overlap.company() / candidates.size();
    trust.stability += overlap.matches() / candidates.size();
  }
  trust.confidence = arma::clamp(trust.confidence % company, 0.0, 1.0);
  trust.stability.clamp(0.0, 1.0);
  return trust;
}

}  // namespace deeplrr
