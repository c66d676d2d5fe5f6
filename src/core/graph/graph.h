// Sparse symmetric graphs in single precision.
#ifndef DEEPLRR_CORE_GRAPH_GRAPH_H
#define DEEPLRR_CORE_GRAPH_GRAPH_H

#include "core/graph/neighbours.h"

namespace deeplrr {

// A group's number for each node, from 0.
using Labels = std::vector<Node>;

struct Graph {
  uword size() const { return volume.size(); }

  // Calls visit(neighbour, weight) for each edge of a node.
  template <typename Visit>
  void each_edge(const uword node, const Visit& visit) const {
    for (std::size_t at = start[node]; at < start[node + 1]; ++at) {
      visit(target[at], weight[at]);
    }
  }

  std::vector<std::size_t> start{0};
  std::vector<Node> target;
  std::vector<float> weight;
  std::vector<double> volume;  // the weight of a node's edges, with those hidden by contraction
  double total = 0.0;          // of the volumes
};

// Sums weights by group, at a cost that depends only on the groups met.
class Tally {
 public:
  explicit Tally(const uword groups) : sums_(groups, 0.0) {}

  // The weight must be positive.
  void add(const Node group, const double weight) {
    if (sums_[group] == 0.0) {
      met_.push_back(group);
    }
    sums_[group] += weight;
  }

  void clear() {
    for (const Node group : met_) {
      sums_[group] = 0.0;
    }
    met_.clear();
  }

  double operator[](const Node group) const { return sums_[group]; }
  const std::vector<Node>& met() const { return met_; }

 private:
  std::vector<double> sums_;
  std::vector<Node> met_;
};

// (W + W') / 2, where the strengths are the weights in W. Those that are not positive are no edges.
Graph symmetric_graph(const Context& context, const Neighbours& edges);

// A node for each group.
Graph contract(const Context& context, const Graph& graph, const Labels& groups);

// The same for symmetric_graph(edges), which is never built.
Graph contract(const Context& context, const Neighbours& edges, const Labels& groups);

// One more than the largest label.
uword group_count(const Labels& labels);

// Numbers the groups in the order of their first nodes, and returns their count.
uword renumber(Labels& labels);

// outer[inner[i]] for each i.
Labels compose(const Labels& inner, const Labels& outer);

Labels singletons(uword count);

}  // namespace deeplrr

#endif
