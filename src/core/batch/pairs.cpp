#include "core/batch/pairs.h"

namespace deeplrr {

uword partner_count(const uword size) { return std::min<uword>(15, (size + 5) / 6); }

Neighbours closest_points(const Context& context, const arma::fmat& points,
                          const arma::fmat& queries, const uword count) {
  // The nearest point has the largest q'p - p'p / 2, which the scale keeps above kNone.
  const arma::frowvec squares = arma::sum(arma::square(points), 0);
  const float scale =
      1.0F / std::max({squares.max(), arma::sum(arma::square(queries), 0).eval().max(), 1e-30F});
  const arma::fmat augmented = scale * arma::join_cols(points, -0.5F * squares);
  const arma::fmat asking = arma::join_cols(queries, arma::ones<arma::frowvec>(queries.n_cols));
  return exact_neighbours(context, {augmented, asking, count, true});
}

Pairs mutual_pairs(const Neighbours& forth, const Neighbours& back, const float least) {
  std::vector<uword> first;
  std::vector<uword> second;
  for (uword i = 0; i < forth.samples(); ++i) {
    for (uword rank = 0; rank < forth.count() && forth.strength.at(rank, i) > least; ++rank) {
      const uword j = forth.index.at(rank, i);
      const Node* const end = back.index.colptr(j) + back.count();
      if (std::find(back.index.colptr(j), end, i) != end) {
        first.push_back(i);
        second.push_back(j);
      }
    }
  }
  return {arma::uvec(first), arma::uvec(second)};
}

Pairs usual_pairs(const Pairs& pairs, const arma::fmat& first, const arma::fmat& second) {
  constexpr float kLonger = 2.0F;  // in squared length
  if (pairs.first.is_empty()) {
    return pairs;
  }
  const arma::frowvec squares =
      arma::sum(arma::square(first.cols(pairs.first) - second.cols(pairs.second)), 0);
  const arma::uvec kept = arma::find(squares <= kLonger * arma::median(squares));
  return {pairs.first(kept), pairs.second(kept)};
}

}  // namespace deeplrr
