// Labels for new samples, by a vote of the most similar fitted samples.
#ifndef DEEPLRR_CORE_CLUSTER_PREDICT_H
#define DEEPLRR_CORE_CLUSTER_PREDICT_H

#include "core/graph/graph.h"

namespace deeplrr {

struct Prediction {
  Labels labels;
  arma::vec confidence;  // the winning nearest' own, in proportion to their share of the votes
};

// `ballots` is the weight of a sample of each cluster.
Prediction vote(const Neighbours& nearest, const Labels& labels, const arma::vec& confidence,
                const arma::vec& ballots);

}  // namespace deeplrr

#endif
