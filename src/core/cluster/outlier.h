// Outlier scores: a sample's distance to its neighbours among the fitted ones.
//
// The distance is a Mahalanobis one, by the covariance within the clusters, so it plays down the
// directions in which samples of one kind vary anyway. The length of what lies outside the leading
// components is one more coordinate.
#ifndef DEEPLRR_CORE_CLUSTER_OUTLIER_H
#define DEEPLRR_CORE_CLUSTER_OUTLIER_H

#include "core/graph/graph.h"
#include "core/graph/view.h"

namespace deeplrr {

struct Embedded {
  Pcs pcs;            // of unit length
  arma::vec outside;  // the share of each sample's squared length that its PCA scores lack
};

struct OutlierMetric {
  double unit = 0.0;  // of the lengths, or 0 if only directions count
  arma::vec centre;
  arma::uvec components;
  arma::mat whitening;     // of those components
  double intercept = 0.0;  // as in a View
};

// The median and the standard deviation of a distance among the fitted samples.
struct Usual {
  double centre = 0.0;
  double spread = 1.0;

  arma::vec z_scores(const arma::vec& values) const { return (values - centre) / spread; }
};

struct OutlierModel {
  OutlierMetric metric;
  arma::fmat points;  // that samples are compared with
  arma::vec spacing;  // of evenly spaced points, the landmarks: the distance to their nearest
  Usual near;
  Usual reach;
  double limit = 0.0;  // the `near` score above which a sample belongs to no cluster
};

struct OutlierOptions {
  bool lengths = true;  // whether a sample's length says anything about it
  uword learnt = 0;     // the number of samples that gave the components
  bool pooled = false;  // whether to keep the means of pairs in place of the samples
};

// The `samples` must be distinct. Each is compared with a few hundred others.
OutlierModel learn_outliers(const Context& context, const Embedded& samples, const Labels& clusters,
                            const OutlierOptions& options);

// In standard deviations from the fitted samples' median. A sample is not its own neighbour.
struct OutlierScores {
  arma::vec near;   // the distance to the nearest few, set against their own
  arma::vec reach;  // the distance to a neighbour beyond any small clump
};

OutlierScores score_outliers(const Context& context, const OutlierModel& model,
                             const Embedded& samples);

}  // namespace deeplrr

#endif
