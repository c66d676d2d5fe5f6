#include "core/graph/coefficients.h"

namespace deeplrr {

namespace {

// `for_ties(j, visit)` calls visit(i, weight) for each other sample i that is tied to sample j.
template <typename ForTies>
Neighbours strongest_ties(const uword samples, const uword count, const ForTies& for_ties) {
  arma::vec strongest(samples, arma::fill::value(1e-150));
  for (uword j = 0; j < samples; ++j) {
    for_ties(j, [&](uword /*i*/, const double tie) { strongest[j] = std::max(strongest[j], tie); });
  }
  // Later stages read a strength as a cosine, where 1 means a duplicate. So each sample's largest
  // coefficient is scaled to 0.7.
  const arma::vec scale = arma::sqrt(0.7 / strongest);
  Neighbours found = Neighbours::empty(count, samples);
  for (uword j = 0; j < samples && count > 0; ++j) {
    for_ties(j, [&](const uword i, const double tie) {
      found.offer(j, i, static_cast<float>(tie * scale[i] * scale[j]));
    });
  }
  return found;
}

}  // namespace

arma::sp_mat coefficient_graph(arma::mat z) {
  z = arma::abs(z) / 2;
  z += z.t();
  return arma::sp_mat(z);
}

arma::sp_mat sparse_coefficient_graph(const arma::sp_mat& z) {
  const arma::sp_mat half = arma::abs(z) / 2;
  return half + half.t();
}

Neighbours dense_neighbours(const arma::mat& coefficients, const arma::uvec& chosen,
                            const uword count) {
  arma::mat ties = arma::abs(coefficients(chosen, chosen));
  ties += ties.t();
  return strongest_ties(ties.n_cols, count, [&](const uword j, const auto& visit) {
    for (uword i = 0; i < ties.n_rows; ++i) {
      if (i != j) {
        visit(i, ties.at(i, j));
      }
    }
  });
}

Neighbours sparse_neighbours(const arma::sp_mat& z, const arma::uvec& chosen, const uword count) {
  const uword samples = chosen.n_elem;
  const arma::sp_mat graph = sparse_coefficient_graph(z);
  arma::uvec slot(z.n_cols, arma::fill::value(samples));
  for (uword j = 0; j < samples; ++j) {
    slot[chosen[j]] = j;
  }
  return strongest_ties(samples, count, [&](const uword j, const auto& visit) {
    for (auto tie = graph.begin_col(chosen[j]); tie != graph.end_col(chosen[j]); ++tie) {
      if (const uword i = slot[tie.row()]; i < samples && i != j) {
        visit(i, *tie);
      }
    }
  });
}

}  // namespace deeplrr
