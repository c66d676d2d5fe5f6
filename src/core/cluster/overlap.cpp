#include "core/cluster/overlap.h"

namespace deeplrr {

namespace {

double pairs_in(const double size) { return size * (size - 1.0) / 2; }

double pairs_in(const arma::vec& sizes) { return arma::dot(sizes, sizes - 1.0) / 2; }

}  // namespace

Overlap::Overlap(const Labels& first, const Labels& second)
    : first_sizes_(group_count(first), arma::fill::zeros),
      second_sizes_(group_count(second), arma::fill::zeros),
      matches_(first_sizes_.n_elem, arma::fill::zeros),
      company_(first.size()) {
  std::vector<std::vector<Node>> members(first_sizes_.n_elem);
  for (Node item = 0; item < first.size(); ++item) {
    members[first[item]].push_back(item);
    first_sizes_[first[item]] += 1.0;
    second_sizes_[second[item]] += 1.0;
  }
  Tally shared(second_sizes_.n_elem);
  for (uword group = 0; group < members.size(); ++group) {
    for (const Node item : members[group]) {
      shared.add(second[item], 1.0);
    }
    for (const Node item : members[group]) {
      const double both = shared[second[item]];
      company_[item] = both / first_sizes_[group] * std::sqrt(both / second_sizes_[second[item]]);
    }
    for (const Node other : shared.met()) {
      shared_pairs_ += pairs_in(shared[other]);
      const double either = first_sizes_[group] + second_sizes_[other] - shared[other];
      matches_[group] = std::max(matches_[group], shared[other] / either);
    }
    shared.clear();
  }
}

double Overlap::agreement() const {
  const double first = pairs_in(first_sizes_);
  const double second = pairs_in(second_sizes_);
  const double chance = first * second / std::max(1.0, pairs_in(arma::accu(first_sizes_)));
  const double room = (first + second) / 2 - chance;
  return room > 0.0 ? (shared_pairs_ - chance) / room : 1.0;
}

}  // namespace deeplrr
