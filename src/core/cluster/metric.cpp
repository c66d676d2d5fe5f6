#include "core/cluster/metric.h"

#include "core/graph/cells.h"
#include "core/graph/view.h"
#include "core/linalg/factorise.h"
#include "core/linalg/row_vectors.h"

namespace deeplrr {

arma::fmat about_class_means(arma::fmat coordinates, const Labels& classes) {
  const arma::uvec owners = arma::conv_to<arma::uvec>::from(classes);
  for (uword owner = 0; owner < group_count(classes); ++owner) {
    const arma::uvec members = arma::find(owners == owner);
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
