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

}  // namespace

uword ranked_count(const uword samples) {
  return std::clamp<uword>(std::lround(0.75 * std::sqrt(samples)), 4, 20);
}

Neighbours ranked_edges(const Neighbours& neighbours) {
  Neighbours edges = angular_edges(neighbours, ranked_count(neighbours.samples()));
  if (edges.count() == 0) {
    return edges;
  }
  arma::fvec scales(edges.samples());
  for (uword j = 0; j < edges.samples(); ++j) {
    float sum = 1e-30F;
    edges.strength.at(0, j) += 1e-12F;
    for (uword i = 0; i < edges.count(); ++i) {
      // A floor on the weights. Without it, a sample that resembles no other keeps only its
      // strongest edge, and chains of such samples look like clusters.
      edges.strength.at(i, j) += neighbours.strength.at(i, j) > Neighbours::kNone ? 1e-5F : 0.0F;
      sum += edges.strength.at(i, j);
    }
    scales[j] = 1.0F / std::sqrt(sum);
  }
  const arma::fvec decay = arma::exp(arma::regspace<arma::fvec>(0, edges.count() - 1) *
                                     static_cast<float>(-1.5 / edges.count()));
  for (uword j = 0; j < edges.samples(); ++j) {
    for (uword i = 0; i < edges.count(); ++i) {
      float& weight = edges.strength.at(i, j);
      weight =
          decay[i] * std::sqrt(std::min(1.0F, weight * scales[j] * scales[edges.index.at(i, j)]));
    }
  }
  edges.strength /= std::max(1e-30F, arma::mean(arma::sum(edges.strength, 0)));
  return edges;
}

Graph neighbour_graph(const Context& context, const Neighbours& neighbours, const GraphKind kind,
                      const uword k) {
  if (kind == GraphKind::kRanked) {
    return symmetric_graph(context, ranked_edges(neighbours));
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

Neighbours summed_edges(const Context& context, const std::vector<Neighbours>& views,
                        const arma::vec& weights) {
  const uword samples = views.front().samples();
  const uword count = std::min<uword>(views.size(), 2) * views.front().count();
  const arma::uvec counted = arma::find(weights > 0.0);
  Neighbours sums = Neighbours::empty(count, samples);
  // Few tasks, since each has a tally as long as the data.
  context.parallel_blocks(samples, 256 + samples / 32, [&](const uword first, const uword end) {
    Tally tally(samples);
    std::vector<std::pair<float, Node>> found;
    for (uword j = first; j < end; ++j) {
      for (const uword view : counted) {
        for (uword i = 0; i < views[view].count(); ++i) {
          if (const float weight = views[view].strength.at(i, j); weight > 0.0F) {
            tally.add(views[view].index.at(i, j), weights[view] * weight);
          }
        }
      }
      found.clear();
      for (const Node other : tally.met()) {
        found.emplace_back(static_cast<float>(tally[other]), other);
      }
      // The edges keep the order in which they were met, which is the same on every platform.
      std::pair<float, Node> weakest{0.0F, 0};
      if (found.size() > count) {
        std::nth_element(found.begin(), found.end() - to_index(count), found.end());
        weakest = *(found.end() - to_index(count));
      }
      uword kept = 0;
      for (const Node other : tally.met()) {
        if (const auto sum = static_cast<float>(tally[other]); std::pair(sum, other) >= weakest) {
          sums.index.at(kept, j) = other;
          sums.strength.at(kept++, j) = sum;
        }
      }
      tally.clear();
    }
  });
  return sums;
}

}  // namespace deeplrr
