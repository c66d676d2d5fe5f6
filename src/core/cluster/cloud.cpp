#include "core/cluster/cloud.h"

#include "core/graph/weights.h"
#include "core/linalg/row_vectors.h"

namespace deeplrr {

namespace {

// The mean logarithm of the distance from each column's direction to the nearest others.
double spacing(const Context& context, const arma::mat& coordinates) {
  const arma::fmat points = arma::conv_to<arma::fmat>::from(arma::normalise(coordinates));
  const Neighbours near =
      exact_neighbours(context, {points, points, ranked_count(points.n_cols), true});
  return arma::mean(
             arma::vectorise(arma::log(arma::clamp(1.0F - near.strength, kResolved, 2.0F)))) /
         2;
}

// Gaussian columns whose rows have mean 0, no correlation and exactly these lengths.
arma::mat gaussian_cloud(const Context& context, const arma::vec& lengths, const uword count,
                         const std::uint32_t seed) {
  // The transform of Box and Muller.
  const arma::fmat uniform = (fixed_noise(lengths.n_elem, 2 * count, seed) + 1.0F) / 2;
  arma::fmat noise =
      arma::sqrt(-2.0F * arma::log(arma::clamp(uniform.head_cols(count), 1e-9F, 1.0F))) %
      arma::cos(2.0F * arma::fdatum::pi * uniform.tail_cols(count));
  noise.each_col() -= arma::mean(noise, 1);
  arma::mat cloud = arma::conv_to<arma::mat>::from(orthonormal_rows(context, noise));
  cloud.each_col() %= lengths.head(cloud.n_rows);
  return cloud;
}

bool is_crowded(const Context& context, const Basis& basis, const double thinness) {
  constexpr uword kDraws = 4;  // their mean varies half as much as the data's own figure
  // Skewed, bounded and counted noise has its neighbours up to this much nearer than a Gaussian,
  // and more so in few directions or intrinsic dimensions. Chance adds one over the number of
  // samples.
  constexpr double kBar = 0.06;
  constexpr double kBarOfOneDirection = 0.12;
  constexpr double kBarOfCurve = 0.2;
  const uword count = basis.v.n_rows;
  double crowding = -spacing(context, scale_cols(basis.v, basis.s).t());
  for (std::uint32_t draw = 1; draw <= kDraws; ++draw) {
    crowding += spacing(context, gaussian_cloud(context, basis.s, count, draw)) / kDraws;
  }
  return crowding >
         kBar + kBarOfOneDirection / basis.rank() + kBarOfCurve * thinness * thinness + 1.0 / count;
}

}  // namespace

bool is_one_cloud(const Context& context, const Fusion& fusion) {
  constexpr uword kSamples = 400;  // the bar was measured up to here; more would sharpen the test
  // A few classes show in as few directions, and the noise in further ones would hide them.
  constexpr std::array<uword, 3> kDirections{20, 6, 3};
  constexpr uword kSamplesEach = 3;  // with fewer per direction, any data looks like the cloud
  // The farthest few would shift the mean, so that all the others seem to share a direction.
  constexpr uword kSamplesPerOutlier = 50;
  // A curve is no Gaussian, and no clusters either. There the test for gaps sees enough.
  constexpr double kMostThinness = 0.75;
  const Space& space = fusion.views().spaces.front();
  const uword count = std::min(kSamples, space.samples.n_elem);
  const View view = ridge_view(context, space.tested, Centring::kDistances, 0.0);
  if (fusion.thinness() > kMostThinness || view.map.n_cols < 2) {
    return true;
  }
  arma::mat some = arma::conv_to<arma::mat>::from(view_coordinates(
      context, view, space.tested, space.samples(spaced(space.samples.n_elem, count))));
  some.each_col() -= arma::median(some, 1);
  const arma::uvec nearest = arma::stable_sort_index(arma::sum(arma::square(some), 0));
  some = some.cols(nearest.head(count - count / kSamplesPerOutlier)).eval();
  some.each_col() -= arma::mean(some, 1);
  Basis basis = thin_svd(context, some, kExact);
  return std::none_of(kDirections.begin(), kDirections.end(), [&](const uword directions) {
    basis.keep(std::min(directions, count / kSamplesEach));
    return basis.rank() > 1 && is_crowded(context, basis, fusion.thinness());
  });
}

}  // namespace deeplrr
