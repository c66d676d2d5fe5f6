// Mixtures of Gaussians, fitted by expectation and maximisation.
#ifndef DEEPLRR_CORE_CLUSTER_MIXTURE_H
#define DEEPLRR_CORE_CLUSTER_MIXTURE_H

#include "core/cluster/fusion.h"

namespace deeplrr {

struct Component {
  arma::vec mean;
  arma::mat whitening;
  double log_weight;  // of the share and the density's constant
};

using Mixture = std::vector<Component>;

// Points are columns, and `shares` has a row per point and a column per component.
struct MixtureFitter {
  const Context& context;
  arma::mat points;
  double floor;          // added to every variance
  bool centred = false;  // whether all means are zero, which makes the components subspaces
  double pooling = 0.0;  // each covariance leans on the mean of all as on so many samples

  Mixture maximise(const arma::mat& shares) const;

  // Each point's squared distance in the component's own metric.
  arma::vec distances(const Component& component) const;

  // Sets the shares, and returns the mean log-likelihood.
  double expect(const Mixture& mixture, arma::mat& shares) const;

  // Alternates the two until the likelihood settles, and returns it.
  double climb(arma::mat& shares) const;
};

// A share of 1 in its own group for each of the chosen nodes.
arma::mat hard_shares(const Labels& labels, const arma::uvec& chosen);

// Each node's likeliest component, in the view's coordinates.
Labels classify(const Context& context, const Mixture& mixture, const View& view,
                const Space& space);

}  // namespace deeplrr

#endif
