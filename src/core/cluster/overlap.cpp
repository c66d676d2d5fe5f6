#include "core/cluster/overlap.h"

namespace deeplrr {

namespace {

// The number of pairs of items that share a group.
double pairs_within(const Labels& labels) {
  arma::vec sizes(group_count(labels), arma::fill::zeros);
  for (const Node label : labels) {
    ++sizes[label];
  }
  return arma::dot(sizes, sizes - 1.0) / 2;
}

}  // namespace

std::vector<arma::uvec> members_of(const Labels& labels) {
  std::vector<std::vector<uword>> members(group_count(labels));
  for (uword item = 0; item < labels.size(); ++item) {
    members[labels[item]].push_back(item);
  }
  return {members.begin(), members.end()};
}

arma::vec shared_counts(const Labels& first, const Labels& second) {
  arma::vec shared(first.size());
  Tally counts(group_count(second));
  for (const arma::uvec& members : members_of(first)) {
    members.for_each([&](const uword item) { counts.add(second[item], 1.0); });
    members.for_each([&](const uword item) { shared[item] = counts[second[item]]; });
    counts.clear();
  }
  return shared;
}

double adjusted_rand_index(const Labels& first, const Labels& second) {
  const auto items = static_cast<double>(first.size());
  const double in_first = pairs_within(first);
  const double in_second = pairs_within(second);
  const double in_both = (arma::accu(shared_counts(first, second)) - items) / 2;
  const double chance = in_first * in_second / std::max(1.0, items * (items - 1.0) / 2);
  const double room = (in_first + in_second) / 2 - chance;
  return room > 0.0 ? (in_both - chance) / room : 1.0;
}

double best_matching(const Context& context, const arma::mat& counts) {
  const arma::mat cost = -(counts.n_rows >= counts.n_cols ? counts : arma::mat(counts.t()));
  const uword slots = cost.n_rows;
  const uword nobody = cost.n_cols;
  arma::vec slot_price(slots, arma::fill::zeros);
  arma::uvec holder(slots, arma::fill::value(nobody));
  for (uword item = 0; item < cost.n_cols; ++item) {
    context.poll();
    arma::vec distance = cost.col(item) - slot_price;
    arma::uvec previous(slots, arma::fill::value(slots));
    arma::vec barrier(slots, arma::fill::zeros);  // infinite once settled
    uword slot = distance.index_min();
    while (holder[slot] != nobody) {
      barrier[slot] = arma::datum::inf;
      const double detour = distance[slot] - cost.at(slot, holder[slot]) + slot_price[slot];
      for (uword other = 0; other < slots; ++other) {
        const double through = detour + cost.at(other, holder[slot]) - slot_price[other];
        if (barrier[other] == 0.0 && through < distance[other]) {
          distance[other] = through;
          previous[other] = slot;
        }
      }
      slot = arma::vec(distance + barrier).index_min();
    }
    const arma::uvec settled = arma::find(barrier);
    slot_price(settled) += distance(settled) - distance[slot];
    for (; previous[slot] != slots; slot = previous[slot]) {
      holder[slot] = holder[previous[slot]];
    }
    holder[slot] = item;
  }
  const arma::uvec taken = arma::find(holder != nobody);
  return -arma::accu(cost.elem(holder(taken) * slots + taken));
}

}  // namespace deeplrr
