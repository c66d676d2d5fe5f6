#include "core/graph/coefficients.h"

namespace deeplrr {

namespace {

// Later stages read a strength as a cosine, where 1 means a duplicate. So each sample's largest
// coefficient is scaled to 0.7.
arma::vec tie_scales(const arma::vec& strongest) {
  return arma::sqrt(0.7 / arma::clamp(strongest, 1e-150, arma::datum::inf));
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
  ties.diag().zeros();
  const arma::vec scale = tie_scales(arma::max(ties, 1));
  Neighbours found = Neighbours::empty(count, ties.n_cols);
  for (uword j = 0; j < ties.n_cols && count > 0; ++j) {
    for (uword i = 0; i < ties.n_rows; ++i) {
      if (i != j) {
        found.offer(j, i, static_cast<float>(ties.at(i, j) * scale[i] * scale[j]));
      }
    }
  }
  return found;
}

Neighbours sparse_neighbours(const arma::sp_mat& z, const arma::uvec& chosen, const uword count) {
  const uword samples = chosen.n_elem;
  const arma::sp_mat graph = sparse_coefficient_graph(z);
  arma::uvec slot(z.n_cols, arma::fill::value(samples));
  for (uword j = 0; j < samples; ++j) {
    slot[chosen[j]] = j;
  }
  const auto for_ties = [&](const uword j, const auto& visit) {
    for (auto tie = graph.begin_col(chosen[j]); tie != graph.end_col(chosen[j]); ++tie) {
      if (const uword i = slot[tie.row()]; i < samples && i != j) {
        visit(i, *tie);
      }
    }
  };
  arma::vec strongest(samples, arma::fill::zeros);
  for (uword j = 0; j < samples; ++j) {
    for_ties(j, [&](uword /*i*/, const double tie) { strongest[j] = std::max(strongest[j], tie); });
  }
  const arma::vec scale = tie_scales(strongest);
  Neighbours found = Neighbours::empty(count, samples);
  for (uword j = 0; j < samples && count > 0; ++j) {
    for_ties(j, [&](const uword i, const double tie) {
      found.offer(j, i, static_cast<float>(tie * scale[i] * scale[j]));
    });
  }
  return found;
}

}  // namespace deeplrr
