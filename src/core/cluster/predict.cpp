#include "core/cluster/predict.h"

#include "core/cluster/overlap.h"
#include "core/graph/cells.h"

namespace deeplrr {

Prediction vote(const Neighbours& nearest, const Labels& labels, const arma::vec& confidence,
                const arma::vec& cluster_weights) {
  Prediction prediction{Labels(nearest.samples()), arma::vec(nearest.samples())};
  Tally votes(group_count(labels));
  arma::vec weights(nearest.count());
  for (uword j = 0; j < nearest.samples(); ++j) {
    const Node* const who = nearest.index.colptr(j);
    for (uword rank = 0; rank < nearest.count(); ++rank) {
      // The squared cotangent lets a fitted sample outvote all others on itself.
      const double cosine = std::clamp<double>(nearest.strength.at(rank, j), 1e-6, 1.0);
      const double sine = 1.0 - cosine * cosine;
      weights[rank] = cluster_weights[labels[who[rank]]] * cosine * cosine /
                      (sine > 2e-6 ? sine : 1e-9 + 1e-3 * sine);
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

arma::mat probabilities(const Context& context, const Search& search, const Labels& labels,
                        const uword count, const Prediction& prediction) {
  const std::vector<arma::uvec> members = members_of(labels);
  // The mean squared distances first. No two points are further apart than 2.
  arma::mat shares(search.queries.n_cols, count, arma::fill::value(4.0));
  for (uword cluster = 0; cluster < members.size(); ++cluster) {
    if (!members[cluster].is_empty()) {
      const arma::fmat own = search.points.cols(members[cluster]);
      const Neighbours nearest = find_neighbours(
          context, {own, search.queries, std::min(search.count, own.n_cols), search.is_signed});
      shares.col(cluster) = arma::conv_to<arma::vec>::from(
          arma::clamp(2.0F - 2.0F * arma::mean(nearest.strength), kResolved, 4.0F));
    }
  }
  for (uword j = 0; j < shares.n_rows; ++j) {
    const Node label = prediction.labels[j];
    // A trace of confidence keeps the label ahead of clusters that are as near.
    const double confidence = std::clamp(prediction.confidence[j], 1e-3, 1.0);
    const arma::rowvec nearness =
        arma::square(arma::clamp(shares.at(j, label) / shares.row(j), 0.0, 1.0));
    shares.row(j) = (1.0 - confidence) / arma::accu(nearness) * nearness;
    shares.at(j, label) += confidence;
  }
  return shares;
}

Pairs pair_up(const Context& context, const arma::fmat& points, const Labels& groups,
              const bool is_signed) {
  constexpr uword kTried = 8;
  std::vector<uword> first;
  std::vector<uword> second;
  arma::uvec paired(points.n_cols, arma::fill::zeros);
  for (const arma::uvec& members : members_of(groups)) {
    if (members.n_elem < 2) {
      continue;
    }
    const arma::fmat own = points.cols(members);
    const Neighbours nearest =
        find_neighbours(context, {own, own, std::min(kTried, own.n_cols - 1), is_signed});
    const auto is_free = [&](const Node member) { return paired[members[member]] == 0; };
    for (Node j = 0; j < own.n_cols; ++j) {
      if (is_free(j)) {
        paired[members[j]] = 1;
        const Node* const mate =
            std::find_if(nearest.index.begin_col(j), nearest.index.end_col(j), is_free);
        first.push_back(members[j]);
        second.push_back(members[mate != nearest.index.end_col(j) ? *mate : nearest.index(0, j)]);
        paired[second.back()] = 1;
      }
    }
  }
  Pairs pairs{arma::uvec(first), arma::uvec(second), {}};
  const arma::uvec lone = arma::find(paired == 0);
  if (!lone.is_empty() && !first.empty()) {
    const arma::uvec others = arma::find(paired);
    const Neighbours nearest =
        find_neighbours(context, {points.cols(others), points.cols(lone), 1, is_signed});
    pairs.first = arma::join_cols(pairs.first, lone);
    pairs.second =
        arma::join_cols(pairs.second, others(arma::conv_to<arma::uvec>::from(nearest.index)));
  }
  pairs.share.set_size(pairs.first.n_elem);
  for (uword i = 0; i < pairs.share.n_elem; ++i) {
    const bool opposite =
        !is_signed && arma::dot(points.col(pairs.first[i]), points.col(pairs.second[i])) < 0.0F;
    pairs.share[i] = (i < first.size() ? 0.5 : 0.2) * (opposite ? -1.0 : 1.0);
  }
  return pairs;
}

}  // namespace deeplrr
