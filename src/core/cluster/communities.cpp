#include "core/cluster/communities.h"

#include <deque>
#include <optional>

namespace deeplrr {

namespace {

struct Groups {
  Groups(const Graph& graph, const Labels& labels)
      : volume(graph.size(), 0.0), size(graph.size(), 0) {
    for (uword node = 0; node < graph.size(); ++node) {
      volume[labels[node]] += graph.volume[node];
      ++size[labels[node]];
    }
  }

  // The group that a node gains most by joining, if that beats `gain`.
  Node best(const Tally& links, const double price, Node choice, double& gain) const {
    for (const Node group : links.met()) {
      if (const double offer = links[group] - price * volume[group]; offer > gain) {
        gain = offer;
        choice = group;
      }
    }
    return choice;
  }

  void add(const Node group, const double mass) {
    volume[group] += mass;
    ++size[group];
  }

  void remove(const Node group, const double mass) {
    volume[group] -= mass;
    --size[group];
  }

  std::vector<double> volume;
  std::vector<Node> size;
};

double price_of(const Graph& graph, const uword node, const double resolution) {
  return resolution * graph.volume[node] / std::max(graph.total, 1e-300);
}

void move_nodes(const Context& context, const Graph& graph, Labels& labels, const double resolution,
                const bool keep_count) {
  // In a large uniform region, borders would creep on for long and gain next to nothing.
  const uword most_visits = 12 * graph.size();
  Groups groups(graph, labels);
  std::vector<Node> vacant;
  for (uword group = 0; group < graph.size(); ++group) {
    if (groups.size[group] == 0) {
      vacant.push_back(static_cast<Node>(group));
    }
  }
  const Labels all = singletons(graph.size());
  std::deque<Node> queue(all.begin(), all.end());
  std::vector<bool> queued(graph.size(), true);
  Tally links(graph.size());
  for (uword visit = 0; !queue.empty() && visit < most_visits; ++visit) {
    if (visit % 1024 == 0) {
      context.poll();
    }
    const Node node = queue.front();
    queue.pop_front();
    queued[node] = false;
    const Node from = labels[node];
    if (keep_count && groups.size[from] == 1) {
      continue;
    }
    graph.each_edge(node, [&](const Node other, const float w) { links.add(labels[other], w); });
    const double price = price_of(graph, node, resolution);
    groups.remove(from, graph.volume[node]);
    double gain = links[from] - price * groups.volume[from] + 1e-9 * graph.volume[node];
    Node to = groups.best(links, price, from, gain);
    links.clear();
    if (gain < 0.0 && !keep_count && groups.size[from] > 0) {
      to = vacant.back();
      vacant.pop_back();
    }
    groups.add(to, graph.volume[node]);
    if (to == from) {
      continue;
    }
    labels[node] = to;
    if (groups.size[from] == 0) {
      vacant.push_back(from);
    }
    graph.each_edge(node, [&](const Node other, float) {
      if (!queued[other] && labels[other] != to) {
        queued[other] = true;
        queue.push_back(other);
      }
    });
  }
}

// Connected pieces of each group. Contracting these, and not the groups, lets a piece move later.
Labels pieces_of(const Context& context, const Graph& graph, const Labels& labels,
                 const double resolution) {
  Labels pieces = singletons(graph.size());
  Groups groups(graph, pieces);
  Tally links(graph.size());
  for (uword node = 0; node < graph.size(); ++node) {
    if (node % 1024 == 0) {
      context.poll();
    }
    if (groups.size[pieces[node]] > 1) {
      continue;
    }
    graph.each_edge(node, [&](const Node other, const float weight) {
      if (labels[other] == labels[node]) {
        links.add(pieces[other], weight);
      }
    });
    groups.remove(pieces[node], graph.volume[node]);
    double gain = 0.0;
    pieces[node] = groups.best(links, price_of(graph, node, resolution), pieces[node], gain);
    groups.add(pieces[node], graph.volume[node]);
    links.clear();
  }
  return pieces;
}

}  // namespace

void polish(const Context& context, const Graph& graph, Labels& labels, const double resolution) {
  move_nodes(context, graph, labels, resolution, true);
}

Labels communities(const Context& context, const Graph& graph, Labels labels,
                   const double resolution) {
  Labels slot = singletons(graph.size());
  std::optional<Graph> contracted;
  for (;;) {
    const Graph& current = contracted ? *contracted : graph;
    move_nodes(context, current, labels, resolution, false);
    const uword count = renumber(labels);
    if (count == current.size()) {
      break;
    }
    Labels pieces = pieces_of(context, current, labels, resolution);
    if (renumber(pieces) == current.size()) {
      pieces = labels;
    }
    Labels next(group_count(pieces));
    for (uword node = 0; node < current.size(); ++node) {
      next[pieces[node]] = labels[node];
    }
    slot = compose(slot, pieces);
    labels = std::move(next);
    contracted = contract(context, current, pieces);
  }
  labels = compose(slot, labels);
  renumber(labels);
  return labels;
}

}  // namespace deeplrr
