#include "core/cluster/cloud.h"

#include "core/linalg/row_vectors.h"
#include "core/linalg/svd.h"

namespace deeplrr {

namespace {

// The mean logarithm of the distance from each column's direction to the nearest others.
double spacing(const Context& context, const arma::mat& coordinates) {
  const arma::fmat points = arma::conv_to<arma::fmat>::from(arma::normalise(coordinates));
  const auto count = static_cast<uword>(std::sqrt(points.n_cols / 2.0));
  const Neighbours near = exact_neighbours(context, {points, points, count, true});
  return arma::mean(
             arma::vectorise(arma::log(arma::clamp(1.0F - near.strength, kResolved, 2.0F)))) /
         2;
}

// Gaussian columns whose rows have mean 0, no correlation and exactly these lengths.
arma::mat gaussian_cloud(const Context& context, const arma::vec& lengths, const uword count,
                         const std::uint32_t seed) {
  // The Box-Muller transform.
  const arma::fmat uniform = (fixed_noise(lengths.n_elem, 2 * count, seed) + 1.0F) / 2;
  arma::fmat noise =
      arma::sqrt(-2.0F * arma::log(arma::clamp(uniform.head_cols(count), 1e-9F, 1.0F))) %
      arma::cos(2.0F * arma::fdatum::pi * uniform.tail_cols(count));
  noise.each_col() -= arma::mean(noise, 1);
  arma::mat cloud = arma::conv_to<arma::mat>::from(orthonormal_rows(context, noise));
  cloud.each_col() %= lengths.head(cloud.n_rows);
  return cloud;
}

}  // namespace

double crowding(const Context& context, const arma::fmat& coordinates) {
  constexpr uword kSamples = 400;   // more would show that no noise is quite Gaussian
  constexpr uword kDirections = 6;  // the noise in further ones would hide a few classes
  constexpr uword kDraws = 4;       // their mean varies half as much as the data's own figure
  // The farthest few would shift the mean, so that all the others seem to share a direction.
  constexpr uword kSamplesPerOutlier = 50;
  const uword count = std::min(kSamples, coordinates.n_cols);
  arma::mat some =
      arma::conv_to<arma::mat>::from(coordinates.cols(spaced(coordinates.n_cols, count)));
  some.each_col() -= arma::median(some, 1);
  const arma::uvec nearest = arma::stable_sort_index(arma::sum(arma::square(some), 0));
  some = some.cols(nearest.head(count - count / kSamplesPerOutlier)).eval();
  some.each_col() -= arma::mean(some, 1);
  Basis basis = thin_svd(context, some, kExact);
  basis.keep(kDirections);
  if (basis.rank() < 2) {
    return 0.0;
  }
  double excess = -spacing(context, scale_cols(basis.v, basis.s).t());
  for (std::uint32_t draw = 1; draw <= kDraws; ++draw) {
    excess += spacing(context, gaussian_cloud(context, basis.s, some.n_cols, draw)) / kDraws;
  }
  return excess;
}

}  // namespace deeplrr
