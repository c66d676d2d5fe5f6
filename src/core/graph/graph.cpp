#include "core/graph/graph.h"

#include <limits>
#include <numeric>

namespace deeplrr {

namespace {

constexpr uword kPollEvery = 4096;

// Sums each node's repeated edges, in place.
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
      graph.target[kept] = other;
      graph.weight[kept++] = static_cast<float>(sums[other]);
      graph.volume[node] += sums[other];
    }
    graph.total += graph.volume[node];
    sums.clear();
  }
  graph.start.back() = kept;
  graph.target.resize(kept);
  graph.weight.resize(kept);
}

}  // namespace

Graph symmetric_graph(const Context& context, const Neighbours& edges) {
  const auto each_edge = [&](const auto& visit) {
    for (uword node = 0; node < edges.samples(); ++node) {
      if (node % kPollEvery == 0) {
        context.poll();
      }
      for (uword rank = 0; rank < edges.count(); ++rank) {
        if (const float half = edges.strength.at(rank, node) / 2; half > 1e-30F) {
          visit(static_cast<Node>(node), edges.index.at(rank, node), half);
          visit(edges.index.at(rank, node), static_cast<Node>(node), half);
        }
      }
    }
  };
  Graph graph;
  graph.volume.assign(edges.samples(), 0.0);
  graph.start.assign(edges.samples() + 1, 0);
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

Graph contract(const Context& context, const Graph& graph, const Labels& groups) {
  constexpr Node kEnd = std::numeric_limits<Node>::max();
  const uword count = group_count(groups);
  std::vector<Node> head(count, kEnd);
  std::vector<Node> next(graph.size());
  for (uword node = graph.size(); node-- > 0;) {
    next[node] = std::exchange(head[groups[node]], static_cast<Node>(node));
  }
  Graph small;
  small.volume.assign(count, 0.0);
  small.total = graph.total;
  Tally sums(count);
  for (uword group = 0; group < count; ++group) {
    context.poll();
    for (Node node = head[group]; node != kEnd; node = next[node]) {
      small.volume[group] += graph.volume[node];
      graph.each_edge(node, [&](const Node other, const float w) { sums.add(groups[other], w); });
    }
    for (const Node other : sums.met()) {
      if (other != group) {
        small.target.push_back(other);
        small.weight.push_back(static_cast<float>(sums[other]));
      }
    }
    small.start.push_back(small.target.size());
    sums.clear();
  }
  return small;
}

Graph blend(const Context& context, const Graph& first, const Graph& second, const double share) {
  Graph both;
  both.volume.assign(first.size(), 0.0);
  for (uword node = 0; node < first.size(); ++node) {
    for (const Graph* const part : {&first, &second}) {
      const double scale = (part == &first ? 1.0 - share : share) / std::max(part->total, 1e-300);
      double hidden = part->volume[node];
      part->each_edge(node, [&](const Node other, const float weight) {
        both.target.push_back(other);
        both.weight.push_back(std::max(1e-30F, static_cast<float>(scale * weight)));
        hidden -= weight;
      });
      both.volume[node] += scale * hidden;
    }
    both.start.push_back(both.target.size());
  }
  merge_edges(context, both);
  return both;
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
