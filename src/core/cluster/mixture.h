// A mixture of Gaussians in the leading coordinates, fitted by EM.
//
// Where clusters touch or subspaces cross, a sample's neighbours come from several of them, and
// graphs fail. A covariance for each cluster still parts them, if the data has few directions.
#ifndef DEEPLRR_CORE_CLUSTER_MIXTURE_H
#define DEEPLRR_CORE_CLUSTER_MIXTURE_H

#include <optional>

#include "core/graph/graph.h"

namespace deeplrr {

// Log-likelihoods are per sample.
struct MixtureFit {
  Labels labels;
  double overlap;   // how often two draws from a sample's posterior differ, over chance
  arma::vec gains;  // of the log-likelihood, over each start as it was given
  double misfit;    // what twice as many Gaussians would gain, beyond chance
};

// The likeliest mixture that EM reaches from the `starts`, which have the same number of groups.
// `coordinates` are PCA scores in columns, and no variance is below `least_share` of their total.
// Nothing if the data has too many directions or too few samples, or if a cluster vanishes.
std::optional<MixtureFit> fit_mixture(const Context& context, const arma::fmat& coordinates,
                                      const std::vector<Labels>& starts, double least_share);

}  // namespace deeplrr

#endif
