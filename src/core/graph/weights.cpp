#include "core/graph/weights.h"

namespace deeplrr {

namespace {

// Replaces the nearest neighbours' cosines by their squares.
Neighbours squared_cosines(const Neighbours& neighbours, const uword most) {
  const uword count = std::min(most, neighbours.count());
  return {neighbours.index.head_rows(count),
          arma::square(arma::clamp(neighbours.strength.head_rows(count), 0.0F, 1.0F))};
}

Neighbours angular_edges(const Neighbours& neighbours, const uword count) {
  Neighbours edges = squared_cosines(neighbours, count);
  if (edges.count() > 0) {
    // The typical nearest angle keeps near-copies from outweighing all else.
    const float typical = arma::median(arma::frowvec(1.0F - edges.strength.row(0)));
    edges.strength = arma::square(edges.strength / (1.0F - edges.strength + typical + 1e-6F));
  }
  return edges;
}

Neighbours ranked_edges(const Context& context, const Neighbours& neighbours) {
  Neighbours edges = angular_edges(neighbours, ranked_count(neighbours.samples()));
  if (edges.count() == 0) {
    return edges;
  }
  // Samples that resemble none would otherwise hang in chains, which pass for clusters.
  edges.strength(arma::find(neighbours.strength.head_rows(edges.count()) > Neighbours::kNone)) += 1e-5F;
  edges.strength.row(0) += 1e-12F;
  const arma::frowvec scales = 1.0F / arma::sqrt(arma::sum(edges.strength, 0) + 1e-30F);
  const arma::fvec decay = arma::exp(arma::regspace<arma::fvec>(0, edges.count() - 1) *
                                     static_cast<float>(-1.5 / edges.count()));
  context.parallel_blocks(edges.samples(), 4096, [&](const uword first, const uword end) {
    for (uword j = first; j < end; ++j) {
      for (uword i = 0; i < edges.count(); ++i) {
        float& weight = edges.strength.at(i, j);
        weight =
            decay[i] * std::sqrt(std::min(1.0F, weight * scales[j] * scales[edges.index.at(i, j)]));
      }
    }
  });
  edges.strength /= std::max(1e-30F, arma::mean(arma::sum(edges.strength, 0)));
  return edges;
}

// Adds a view's edges to the sums so far, and keeps each sample's strongest.
void add_edges(const Context& context, Neighbours& sums, const Neighbours& edges,
               const float share) {
  if (edges.count() == 0) {
    return;
  }
  context.parallel_blocks(sums.samples(), 1024, [&](const uword first, const uword end) {
    for (uword j = first; j < end; ++j) {
      Node* const who = sums.index.colptr(j);
      float* const how = sums.strength.colptr(j);
      for (uword i = 0; i < edges.count(); ++i) {
        const Node other = edges.index.at(i, j);
        float weight = share * edges.strength.at(i, j);
        if (const uword at = std::find(who, who + sums.count(), other) - who;
            at < sums.count() && how[at] > 0.0F) {
          weight += how[at];
          std::copy(who + at + 1, who + sums.count(), who + at);
          std::copy(how + at + 1, how + sums.count(), how + at);
          how[sums.count() - 1] = Neighbours::kNone;
        }
        sums.offer(j, other, weight);
      }
    }
  });
}

}  // namespace

uword ranked_count(const uword samples) {
  return std::clamp<uword>(std::lround(0.75 * std::sqrt(samples)), 4, 20);
}

Graph neighbour_graph(const Context& context, const Neighbours& neighbours, const GraphKind kind,
                      const uword k) {
  if (kind == GraphKind::kRanked) {
    return symmetric_graph(context, ranked_edges(context, neighbours));
  }
  if (kind == GraphKind::kAngular) {
    const double cluster_size = static_cast<double>(neighbours.samples()) / k;
    const uword count = std::max<uword>(3, std::lround(1.4 * std::sqrt(cluster_size)));
    return symmetric_graph(context, angular_edges(neighbours, count));
  }
  const bool steep = kind == GraphKind::kSteep;
  Neighbours edges = squared_cosines(neighbours, steep ? neighbours.count() : 6);
  if (steep) {
    edges.strength = arma::square(arma::square(edges.strength));
  }
  return symmetric_graph(context, edges);
}

Graph summed_graph(const Context& context, const std::vector<Neighbours>& views,
                   const arma::vec& weights) {
  const uword samples = views.front().samples();
  const uword count = std::min(ranked_count(samples), views.front().count());
  Neighbours sums = Neighbours::empty(std::min<uword>(views.size(), 2) * count, samples);
  for (const uword view : arma::stable_sort_index(weights, "descend").eval()) {
    if (const auto share = static_cast<float>(weights[view]); share > 0.0F) {
      add_edges(context, sums, ranked_edges(context, views[view]), share);
    }
  }
  return symmetric_graph(context, sums);
}

}  // namespace deeplrr
