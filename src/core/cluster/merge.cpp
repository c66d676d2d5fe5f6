#include "core/cluster/merge.h"

#include <map>
#include <queue>
#include <tuple>

namespace deeplrr {

namespace {

// Groups with the weights between them, and a queue of the pairs, some of them out of date.
class Merger {
 public:
  // `graph` has a node for each group of the `labels`.
  Merger(const Graph& graph, const Labels& labels, const arma::fmat& coordinates, const uword apart)
      : apart_(apart),
        sums_(coordinates.n_rows, graph.size(), arma::fill::zeros),
        sizes_(graph.size(), arma::fill::zeros),
        links_(graph.size()),
        volume_(graph.volume),
        parent_(singletons(graph.size())) {
    for (uword node = 0; node < labels.size(); ++node) {
      sums_.col(labels[node]) += coordinates.col(node);
      ++sizes_[labels[node]];
    }
    for (Node group = 0; group < graph.size(); ++group) {
      graph.each_edge(group, [&](const Node other, const float w) { links_[group][other] = w; });
      offer_pairs(group);
    }
  }

  void join_next() {
    const auto [first, second] = next_pair();
    const Node kept = std::min(first, second);
    const Node lost = std::max(first, second);
    parent_[lost] = kept;
    volume_[kept] += volume_[lost];
    sums_.col(kept) += sums_.col(lost);
    sizes_[kept] += sizes_[lost];
    links_[kept].erase(lost);
    links_[lost].erase(kept);
    for (const auto& [other, weight] : links_[lost]) {
      links_[other].erase(lost);
      links_[other][kept] = links_[kept][other] += weight;
    }
    links_[lost].clear();
    offer_pairs(kept);
  }

  Labels labels() const {
    Labels roots = parent_;
    // A parent has a lower number, so its root is known by then.
    for (Node& root : roots) {
      root = roots[root];
    }
    return roots;
  }

 private:
  double tie(const Node a, const Node b) const {
    return links_[a].at(b) / (volume_[a] * volume_[b]);
  }

  void offer_pairs(const Node group) {
    for (const auto& link : links_[group]) {
      if (std::max(group, link.first) >= apart_) {
        pairs_.emplace(tie(group, link.first), group, link.first);
      }
    }
  }

  std::pair<Node, Node> next_pair() {
    while (!pairs_.empty()) {
      const auto [value, a, b] = pairs_.top();
      pairs_.pop();
      if (parent_[a] == a && parent_[b] == b && value <= tie(a, b) * (1.0 + 1e-12)) {
        return {a, b};
      }
    }
    return nearest_pair();
  }

  // The pair whose union adds least to the sum of squares about the groups' means.
  std::pair<Node, Node> nearest_pair() const {
    const arma::fmat means = sums_.each_row() / sizes_;
    std::tuple<float, Node, Node> best{HUGE_VALF, 0, 0};
    for (auto a = static_cast<Node>(apart_); a < parent_.size(); ++a) {
      for (Node b = 0; b < a && parent_[a] == a; ++b) {
        if (parent_[b] == b) {
          const float squared = arma::accu(arma::square(means.col(a) - means.col(b)));
          best = std::min(best, {squared / (1.0F / sizes_[a] + 1.0F / sizes_[b]), a, b});
        }
      }
    }
    return {std::get<1>(best), std::get<2>(best)};
  }

  uword apart_;
  arma::fmat sums_;
  arma::frowvec sizes_;
  std::vector<std::map<Node, double>> links_;
  std::vector<double> volume_;
  Labels parent_;
  std::priority_queue<std::tuple<double, Node, Node>> pairs_;
};

}  // namespace

Labels merge_down(const Context& context, const Graph& graph, const Labels& labels,
                  const arma::fmat& coordinates, const uword k, const uword apart) {
  // Equal samples have no coordinates, and Armadillo's views of an empty matrix are undefined.
  const arma::fmat origin(1, coordinates.is_empty() ? labels.size() : 0, arma::fill::zeros);
  Merger merger(contract(context, graph, labels), labels,
                coordinates.is_empty() ? origin : coordinates, apart);
  for (uword count = group_count(labels); count > k; --count) {
    context.poll();
    merger.join_next();
  }
  // A joined pair has the lower of its numbers, so those that stay apart keep theirs.
  Labels groups = merger.labels();
  renumber(groups);
  return compose(labels, groups);
}

}  // namespace deeplrr
