#include "core/graph/graph.h"

#include <limits>
#include <numeric>

namespace deeplrr {

namespace {

constexpr uword kPollEvery = 4096;

// Sums each node's repeated edges, in place. A loop counts only in the volume.
void merge_edges(const Context& context, Graph& graph) {
  Tally sums(graph.size());
  std::size_t kept = 0;
  for (uword node = 0; node < graph.size(); ++node) {
    if (node % kPollEvery == 0) {
      context.poll();
    }
    graph.each_edge(node, [&](const Node other, const float weight) { sums.add(other, weight); });
    graph.start[node] = kept;
    for (const Node other : sums.met()) {
      graph.volume[node] += sums[other];
      if (other != node) {
        graph.target[kept] = other;
        graph.weight[kept++] = static_cast<float>(sums[other]);
      }
    }
    graph.total += graph.volume[node];
    sums.clear();
  }
  graph.start.back() = kept;
  graph.target.resize(kept);
  graph.weight.resize(kept);
}

// (W + W') / 2, where `directed` offers the edges of W as a Graph does.
template <typename Directed>
Graph symmetrised(const Context& context, const Directed& directed) {
  const auto each_edge = [&](const auto& visit) {
    for (Node node = 0; node < directed.size(); ++node) {
      if (node % kPollEvery == 0) {
        context.poll();
      }
      directed.each_edge(node, [&](const Node other, const float weight) {
        visit(node, other, weight / 2);
        visit(other, node, weight / 2);
      });
    }
  };
  Graph graph;
  graph.volume.assign(directed.size(), 0.0);
  graph.start.assign(directed.size() + 1, 0);
  each_edge([&](const Node from, Node, float) { ++graph.start[from + 1]; });
  std::partial_sum(graph.start.begin(), graph.start.end(), graph.start.begin());
  graph.target.resize(graph.start.back());
  graph.weight.resize(graph.start.back());
  std::vector<std::size_t> next = graph.start;
  each_edge([&](const Node from, const Node to, const float weight) {
    graph.target[next[from]] = to;
    graph.weight[next[from]++] = weight;
  });
  merge_edges(context, graph);
  return graph;
}

// Neighbours whose strengths are the weights of edges.
struct NeighbourEdges {
  uword size() const { return edges.samples(); }

  template <typename Visit>
  void each_edge(const uword node, const Visit& visit) const {
    for (uword rank = 0; rank < edges.count(); ++rank) {
      if (const float weight = edges.strength.at(rank, node); weight > 2e-30F) {
        visit(edges.index.at(rank, node), weight);
      }
    }
  }

  const Neighbours& edges;
};

// The summed weights from each group to the others, and to itself if `loops` is set. The volumes
// are left at zero.
template <typename Directed>
Graph group_edges(const Context& context, const Directed& directed, const Labels& groups,
                  const bool loops) {
  constexpr Node kEnd = std::numeric_limits<Node>::max();
  const uword count = group_count(groups);
  std::vector<Node> head(count, kEnd);
  std::vector<Node> next(directed.size());
  for (uword node = directed.size(); node-- > 0;) {
    next[node] = std::exchange(head[groups[node]], static_cast<Node>(node));
  }
  Graph small;
  small.volume.assign(count, 0.0);
  Tally sums(count);
  for (uword group = 0; group < count; ++group) {
    if (group % 64 == 0) {
      context.poll();
    }
    for (Node node = head[group]; node != kEnd; node = next[node]) {
      directed.each_edge(node, [&](const Node to, const float w) { sums.add(groups[to], w); });
    }
    for (const Node other : sums.met()) {
      if (loops || other != group) {
        small.target.push_back(other);
        small.weight.push_back(static_cast<float>(sums[other]));
      }
    }
    small.start.push_back(small.target.size());
    sums.clear();
  }
  return small;
}

}  // namespace

Graph symmetric_graph(const Context& context, const Neighbours& edges) {
  return symmetrised(context, NeighbourEdges{edges});
}

Graph contract(const Context& context, const Graph& graph, const Labels& groups) {
  Graph small = group_edges(context, graph, groups, false);
  small.total = graph.total;
  for (uword node = 0; node < graph.size(); ++node) {
    small.volume[groups[node]] += graph.volume[node];
  }
  return small;
}

Graph contract(const Context& context, const Neighbours& edges, const Labels& groups) {
  return symmetrised(context, group_edges(context, NeighbourEdges{edges}, groups, true));
}

uword group_count(const Labels& labels) {
  return labels.empty() ? 0 : uword{1} + *std::max_element(labels.begin(), labels.end());
}

uword renumber(Labels& labels) {
  std::vector<Node> numbers(group_count(labels), 0);
  Node count = 0;
  for (Node& label : labels) {
    if (numbers[label] == 0) {
      numbers[label] = ++count;
    }
    label = numbers[label] - 1;
  }
  return count;
}

Labels compose(const Labels& inner, const Labels& outer) {
  Labels labels(inner.size());
  std::transform(inner.begin(), inner.end(), labels.begin(),
                 [&](const Node i) { return outer[i]; });
  return labels;
}

Labels singletons(const uword count) {
  Labels labels(count);
  std::iota(labels.begin(), labels.end(), Node{0});
  return labels;
}

}  // namespace deeplrr
