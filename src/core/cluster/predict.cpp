#include "core/cluster/predict.h"

namespace deeplrr {

Prediction vote(const Neighbours& nearest, const Labels& labels, const arma::vec& confidence,
                const arma::vec& ballots) {
  Prediction prediction{Labels(nearest.samples()), arma::vec(nearest.samples())};
  Tally votes(group_count(labels));
  arma::vec weights(nearest.count());
  for (uword j = 0; j < nearest.samples(); ++j) {
    const Node* const who = nearest.index.colptr(j);
    for (uword rank = 0; rank < nearest.count(); ++rank) {
      // The squared cotangent lets a fitted sample outvote all others on itself.
      const double cosine = std::clamp<double>(nearest.strength.at(rank, j), 1e-6, 1.0);
      const double sine = 1.0 - cosine * cosine;
      weights[rank] =
          ballots[labels[who[rank]]] * cosine * cosine / (sine > 2e-6 ? sine : 1e-9 + 1e-3 * sine);
      votes.add(labels[who[rank]], weights[rank]);
    }
    const Node winner =
        *std::max_element(votes.met().begin(), votes.met().end(),
                          [&](const Node a, const Node b) { return votes[a] < votes[b]; });
    double support = 0.0;
    for (uword rank = 0; rank < nearest.count(); ++rank) {
      support += labels[who[rank]] == winner ? weights[rank] * confidence[who[rank]] : 0.0;
    }
    prediction.labels[j] = winner;
    prediction.confidence[j] = support / arma::accu(weights);
    votes.clear();
  }
  return prediction;
}

}  // namespace deeplrr
