#include "core/cluster/known.h"

#include "core/cluster/merge.h"

namespace deeplrr {

namespace {

// How strongly the known classes claim each cluster. A class's home is the cluster with most of its
// known samples, and is claimed infinitely. Another is claimed by its density of those samples,
// relative to that in the home.
arma::vec claims_on(const Labels& blind, const Known& known, const arma::fmat& shares) {
  arma::vec sizes(group_count(blind), arma::fill::zeros);
  arma::mat reached(sizes.n_elem, shares.n_rows, arma::fill::zeros);
  for (uword node = 0; node < blind.size(); ++node) {
    ++sizes[blind[node]];
    ++reached.at(blind[node], shares.col(node).index_max());
  }
  arma::mat counts(arma::size(reached), arma::fill::zeros);
  for (uword i = 0; i < known.nodes.size(); ++i) {
    ++counts.at(blind[known.nodes[i]], known.classes[i]);
  }
  arma::vec claims(sizes.n_elem, arma::fill::zeros);
  for (uword label = 0; label < counts.n_cols; ++label) {
    // Ties go to the cluster that the class has spread over most.
    const uword home =
        arma::vec(counts.col(label) + reached.col(label) / (sizes + 1.0)).index_max();
    const arma::vec density = counts.col(label) / sizes;
    claims = arma::max(claims, density / density[home]);
    claims[home] = HUGE_VAL;
  }
  return claims;
}

// Which clusters stay as new classes. One that a known class holds firmly does not, whatever k.
std::vector<bool> new_classes(const arma::vec& claims, const std::optional<uword> room) {
  constexpr double kFirmClaim = 1.0 / 3;
  std::vector<bool> fresh(claims.n_elem);
  uword count = 0;
  for (const uword cluster : arma::stable_sort_index(claims).eval()) {
    const bool fits = !room || (*room > 0 && (count < *room || claims[cluster] == 0.0));
    fresh[cluster] = fits && claims[cluster] < kFirmClaim;
    count += fresh[cluster] ? 1 : 0;
  }
  return fresh;
}

// Makes up the number of clusters from single unknown nodes that no class has reached firmly.
void add_strays(Labels& labels, const Known& known, const arma::fmat& shares, const uword k) {
  arma::fvec firmness = arma::max(shares, 0).t();
  firmness(arma::conv_to<arma::uvec>::from(known.nodes)).fill(2.0F);
  std::vector<uword> sizes(group_count(labels), 0);
  for (const Node label : labels) {
    ++sizes[label];
  }
  for (const uword node : arma::stable_sort_index(firmness).eval()) {
    if (sizes.size() < k && firmness[node] < 2.0F && sizes[labels[node]] > 1) {
      --sizes[labels[node]];
      labels[node] = static_cast<Node>(sizes.size());
      sizes.push_back(1);
    }
  }
}

}  // namespace

Labels respect_known(const Context& context, const Graph& graph, const arma::fmat& coordinates,
                     const Labels& blind, const Known& known, const arma::fmat& shares,
                     const std::optional<uword> k) {
  const auto classes = static_cast<Node>(shares.n_rows);
  const std::vector<bool> fresh =
      new_classes(claims_on(blind, known, shares), k ? std::optional(*k - classes) : std::nullopt);
  // The classes lead, so that renumbering leaves their numbers alone.
  Labels labels = singletons(classes);
  for (uword node = 0; node < blind.size(); ++node) {
    labels.push_back(fresh[blind[node]] ? classes + blind[node]
                                        : static_cast<Node>(shares.col(node).index_max()));
  }
  for (uword i = 0; i < known.nodes.size(); ++i) {
    labels[classes + known.nodes[i]] = known.classes[i];
  }
  const uword count = renumber(labels);
  labels.erase(labels.begin(), labels.begin() + classes);
  if (k && count > *k) {
    return merge_down(context, graph, labels, coordinates, *k, classes);
  }
  if (k && count < *k) {
    add_strays(labels, known, shares, *k);
  }
  return labels;
}

}  // namespace deeplrr
