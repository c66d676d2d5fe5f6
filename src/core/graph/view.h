// A view maps every sample onto the unit sphere, so that the cosine measures similarity.
#ifndef DEEPLRR_CORE_GRAPH_VIEW_H
#define DEEPLRR_CORE_GRAPH_VIEW_H

#include "core/linalg/svd.h"

namespace deeplrr {

// A sample with unit PCA scores c and length l goes to the direction of (map' (l c - centre),
// intercept).
struct View {
  arma::mat map;
  arma::vec centre;  // empty for none
  double intercept = 0.0;
  bool lengths = false;  // whether l is the sample's own, or 1

  // Without a centre, x and -x lie in one subspace and count as alike. With one, they are far
  // apart.
  bool is_signed() const { return !centre.is_empty(); }
};

// With this intercept, the angles between points of unit variance follow their distances.
inline constexpr double kDistanceIntercept = 2.0;

// Samples in columns, with their relative lengths.
struct Pcs {
  arma::fmat values;
  arma::vec lengths;
};

// The view of PCA scores V' whose cosines are, up to scale, the coefficients Z = V core V'.
View coding_view(const Context& context, const arma::mat& core);

enum class Centring {
  kNone,
  kDirections,  // of the samples at unit length
  kPositions,   // of the samples as they are; the intercept keeps the distance from the centre
  kDistances    // the same without the filter, so that cosines follow Euclidean distances
};

// The view of a ridge filter with these degrees of freedom, the linear stand-in for a layer.
// `trim` drops the directions that hardly move a cosine, but keeps the first `least`.
View ridge_view(const Context& context, const Pcs& pcs, Centring centring, double dof,
                bool trim = true, uword least = 0);

// Adds coordinates of noise with this length to view_points(). Samples stay where they are,
// but their neighbours come from further away, across gaps that are much narrower than the noise.
arma::fmat blurred(const arma::fmat& points, double length);

// map' (l c - centre) for each of the chosen samples.
arma::fmat view_coordinates(const Context& context, const View& view, const Pcs& pcs,
                            const arma::uvec& chosen);

// A unit column for each of the chosen samples, or zeros for one that the view cannot see.
arma::fmat view_points(const Context& context, const View& view, const Pcs& pcs,
                       const arma::uvec& chosen);

}  // namespace deeplrr

#endif
