// Labels and probabilities for new samples, from the most similar fitted samples.
#ifndef DEEPLRR_CORE_CLUSTER_PREDICT_H
#define DEEPLRR_CORE_CLUSTER_PREDICT_H

#include "core/graph/graph.h"

namespace deeplrr {

struct Prediction {
  Labels labels;
  arma::vec confidence;  // the winning neighbours' own, in proportion to their share of the votes
};

// `cluster_weights` multiply the votes of each cluster's samples.
Prediction vote(const Neighbours& nearest, const Labels& labels, const arma::vec& confidence,
                const arma::vec& cluster_weights);

// A row for each query and a column for each of the `count` clusters. A query keeps its predicted
// label with its confidence. The rest is shared among all clusters by the inverse fourth power of
// the distance to their `search.count` nearest points, where none counts as nearer than its own.
arma::mat probabilities(const Context& context, const Search& search, const Labels& labels,
                        uword count, const Prediction& prediction);

// The mean of a pair is (1 - |share|) first + share second. The share is negative for points that
// are alike by being opposite.
struct Pairs {
  arma::uvec first;
  arma::uvec second;
  arma::vec share;
};

// Puts every point in a pair with a near one of its group, and most points in only one. The pairs
// form no cycle, so their means cannot be solved for the points. A point that is alone in its group
// takes a small share of a point of a larger group, if there is one.
Pairs pair_up(const Context& context, const arma::fmat& points, const Labels& groups,
              bool is_signed);

}  // namespace deeplrr

#endif
