// From coefficients or neighbours to a symmetric weighted graph.
#ifndef DEEPLRR_CORE_GRAPH_H
#define DEEPLRR_CORE_GRAPH_H

#include <array>

#include "neighbours.h"

namespace deeplrr {

// The paper's W = (|Z| + |Z'|) / 2.
inline arma::sp_mat coefficient_graph(arma::mat z) {
  z = arma::abs(z) / 2;
  z += z.t();
  return arma::sp_mat(z);
}

// No one density suits all data. Small clusters need few edges of like weight;
// curved or touching clusters need weights that fall steeply.
enum class GraphKind {
  kSparse,  // six neighbours, weight c^2
  kSteep,   // all that were found, weight c^8
  kAngular  // as many as the cluster size suggests, weight cot(angle)^4
};

inline constexpr std::array<GraphKind, 3> kGraphKinds{GraphKind::kSparse, GraphKind::kSteep,
                                                      GraphKind::kAngular};

namespace detail {

inline arma::mat edge_weights(const Neighbours& neighbours, const GraphKind kind, const uword k) {
  const auto squared_cosines = [&](const uword count) -> arma::mat {
    const arma::fmat nearest =
        neighbours.strength.head_rows(std::min(count, neighbours.strength.n_rows));
    return arma::square(arma::clamp(arma::conv_to<arma::mat>::from(nearest), 0.0, 1.0));
  };
  if (kind == GraphKind::kSparse) {
    return squared_cosines(6);
  }
  if (kind == GraphKind::kSteep) {
    return arma::square(arma::square(squared_cosines(neighbours.strength.n_rows)));
  }
  const double cluster_size = static_cast<double>(neighbours.index.n_cols) / k;
  const arma::mat cosines =
      squared_cosines(std::max<uword>(3, std::lround(1.4 * std::sqrt(cluster_size))));
  // The typical nearest angle keeps near-copies from outweighing all else.
  const double typical = arma::median(arma::rowvec(1.0 - cosines.row(0)));
  return arma::square(cosines / (1.0 - cosines + typical + 1e-6));
}

}  // namespace detail

inline arma::sp_mat neighbour_graph(const Neighbours& neighbours, const GraphKind kind,
                                    const uword k) {
  const uword samples = neighbours.index.n_cols;
  if (neighbours.index.n_rows == 0) {
    return arma::sp_mat(samples, samples);
  }
  const arma::mat weights = detail::edge_weights(neighbours, kind, k);
  const uword count = weights.n_rows;
  arma::umat rows = neighbours.index.head_rows(count);
  arma::mat values(arma::size(weights));
  for (uword j = 0; j < samples; ++j) {
    const arma::uvec order = arma::sort_index(rows.col(j));
    rows.col(j) = arma::uvec(rows.col(j))(order);
    values.col(j) = arma::vec(weights.col(j))(order) / 2;
  }
  const arma::sp_mat directed(arma::vectorise(rows), count * arma::regspace<arma::uvec>(0, samples),
                              arma::vectorise(values), samples, samples);
  return directed + directed.t();
}

}  // namespace deeplrr

#endif
