#include "core/cluster/known.h"

#include "core/cluster/overlap.h"
#include "core/graph/cells.h"
#include "core/graph/embedding.h"
#include "core/graph/view.h"
#include "core/graph/weights.h"
#include "core/linalg/factorise.h"
#include "core/linalg/row_vectors.h"

namespace deeplrr {

namespace {

constexpr uword kFolds = 3;

// Solves out (I - reach M) = sources by Chebyshev iteration. A reach near 1 goes far.
arma::fmat diffuse(const Diffusion& walk, const arma::fmat& sources, const double reach) {
  const int steps = static_cast<int>(std::ceil(6.0 / std::acosh(1.0 / reach)));
  arma::fmat now = sources;
  arma::fmat before(arma::size(sources), arma::fill::zeros);
  double weight = 2.0;
  for (int step = 0; step < steps; ++step) {
    weight = 1.0 / (1.0 - weight * reach * reach / 4);
    before *= static_cast<float>(weight - 1.0);
    walk.step(now, static_cast<float>(weight * reach), 0.0F, before);
    before += static_cast<float>(weight) * sources;
    now.swap(before);
  }
  return arma::clamp(now, 1e-20F, HUGE_VALF);
}

// Each class's known samples are dealt to the folds in turn.
Labels deal_folds(const Known& known) {
  Labels dealt(group_count(known.classes), 0);
  Labels folds;
  for (const Node label : known.classes) {
    folds.push_back(dealt[label]++ % kFolds);
  }
  return folds;
}

// The mean logarithm of the share that a known sample's own class gets from the other folds.
double cross_validate(const Context& context, const Neighbours& view, const Known& known) {
  const uword classes = group_count(known.classes);
  const Labels folds = deal_folds(known);
  const Graph graph = symmetric_graph(context, view);
  const Diffusion walk(context, graph);
  double sum = 0.0;
  for (uword fold = 0; fold < kFolds; ++fold) {
    arma::fmat sources(classes, view.samples(), arma::fill::zeros);
    for (uword i = 0; i < folds.size(); ++i) {
      sources.at(known.classes[i], known.nodes[i]) = folds[i] == fold ? 0.0F : 1.0F;
    }
    const arma::fmat reached = diffuse(walk, sources, 0.9) + 1e-6F;
    for (uword i = 0; i < folds.size(); ++i) {
      const double share =
          reached.at(known.classes[i], known.nodes[i]) / arma::accu(reached.col(known.nodes[i]));
      sum += folds[i] == fold ? std::log(0.1 + share) : 0.0;
    }
  }
  return sum / folds.size();
}

arma::fmat as_shares(const arma::fmat& masses) { return arma::normalise(masses, 1, 0); }

// How much of each class reaches each node.
arma::fmat class_masses(const Diffusion& walk, const arma::fmat& sources) {
  // The nearest known samples decide. The long walk is for the nodes that the short one misses.
  constexpr double kShortReach = 0.8;
  constexpr double kLongReach = 0.99;
  constexpr float kLongWeight = 0.01F;
  const arma::fvec counts = arma::sum(sources, 1);
  // A class must not win by having better connected samples, nor just by having more of them.
  arma::fmat masses = arma::normalise(diffuse(walk, sources, kShortReach), 1, 1);
  masses.each_col() %= arma::sqrt(counts / arma::mean(counts));
  return masses + kLongWeight * arma::normalise(diffuse(walk, sources, kLongReach), 1, 1);
}

}  // namespace

arma::fmat spread_classes(const Context& context, const std::vector<Neighbours>& views,
                          const arma::vec& weights, const Known& known) {
  context.report("spreading the known classes");
  arma::vec scores(weights.n_elem);
  context.parallel(scores.n_elem, [&](const uword view) {
    scores[view] = cross_validate(context, views[view], known);
  });
  const arma::vec merit = arma::pow(weights, 0.25) % arma::exp(20.0 * (scores - scores.max()));
  const Graph graph =
      symmetric_graph(context, summed_edges(context, views, merit / arma::accu(merit)));
  const Diffusion walk(context, graph);
  arma::fmat sources(group_count(known.classes), graph.size(), arma::fill::zeros);
  for (uword i = 0; i < known.nodes.size(); ++i) {
    sources.at(known.classes[i], known.nodes[i]) = 1.0F;
  }
  const arma::fmat masses = class_masses(walk, sources);
  // A short second pass lets each node's neighbours outvote it.
  arma::fmat shares = as_shares(arma::pow(as_shares(masses) + 1e-6F, 3));
  for (const Node node : known.nodes) {
    shares.col(node) = sources.col(node);
  }
  return as_shares(diffuse(walk, shares, 0.7));
}

arma::fmat about_class_means(arma::fmat coordinates, const Labels& classes) {
  for (const arma::uvec& members : members_of(classes)) {
    const arma::fvec mean = arma::mean(coordinates.cols(members), 1);
    coordinates.each_col(members) -= mean;
  }
  return coordinates;
}

std::optional<Neighbours> learned_neighbours(const Context& context, const arma::fmat& coordinates,
                                             const Known& known, const uword count) {
  constexpr double kShrinkage = 0.5;     // a few samples give only a rough covariance
  constexpr double kLeastSignal = 1e-3;  // keeps every direction's weight positive
  const uword rank = coordinates.n_rows;
  const uword nodes = coordinates.n_cols;
  // The metric would draw mere pairs together, and learn nothing of their classes.
  if (rank < 2 || known.nodes.size() <= 2 * group_count(known.classes)) {
    return std::nullopt;
  }
  const arma::fmat residuals = about_class_means(
      coordinates.cols(arma::conv_to<arma::uvec>::from(known.nodes)), known.classes);
  arma::mat within = row_gram(context, residuals) / residuals.n_cols;
  const double variance = arma::trace(within) / rank;
  if (!(variance > kResolved)) {
    return std::nullopt;
  }
  within = (1.0 - kShrinkage) * within + kShrinkage * variance * arma::eye(rank, rank);
  const EigenPairs noise = largest_eigenpairs(context, within, rank);
  const arma::mat whitening = scale_cols(noise.vectors, 1.0 / arma::sqrt(noise.values));
  const EigenPairs total = largest_eigenpairs(
      context, row_gram(context, mix_rows(context, whitening, coordinates)) / nodes, rank);
  const arma::vec signal = arma::clamp(total.values - 1.0, kLeastSignal, arma::datum::inf);
  const arma::vec weights = signal / (signal + 1.0);
  const View view{product(context, whitening, scale_cols(total.vectors, arma::sqrt(weights))) /
                      std::sqrt(arma::dot(weights, total.values)),
                  {},
                  kDistanceIntercept};
  const arma::fmat points = view_points(context, view, {coordinates, {}}, spaced(nodes, nodes));
  return find_neighbours(context, {points, points, count, true});
}

}  // namespace deeplrr
