// Regularised latent LRR: latent LRR + beta (tr(Z G Z') + tr(P X G X' P')) / 2,
// where G is the Laplacian of a neighbour graph of X.
#include "core/methods/latlrr.h"

namespace deeplrr {
namespace {

// Joins two samples, with weight 1, if either is among the other's nearest.
arma::mat neighbour_laplacian(const Context& context, const arma::mat& a, const uword neighbours) {
  arma::mat inner;
  gram(context, inner, transposed(a));
  const arma::vec lengths = inner.diag();
  arma::mat laplacian(arma::size(inner), arma::fill::zeros);
  for (uword j = 0; j < a.n_cols; ++j) {
    context.poll();
    arma::vec distance = lengths - 2.0 * inner.col(j);
    distance[j] = arma::datum::inf;
    const arma::uvec order = arma::stable_sort_index(distance);
    for (uword rank = 0; rank < std::min(neighbours, a.n_cols - 1); ++rank) {
      laplacian(order[rank], j) = laplacian(j, order[rank]) = -1.0;
    }
  }
  laplacian.diag() = -arma::sum(laplacian, 1);
  return laplacian;
}

class GraphSmoothing {
 public:
  GraphSmoothing(const Context& context, const Basis& basis, const arma::mat& laplacian,
                 const double beta)
      : context_(context), graph_(largest_eigenpairs(context, beta * laplacian, laplacian.n_rows)) {
    graph_.values = arma::clamp(graph_.values, 0.0, arma::datum::inf);
    gram(context, roughness_, root_times(scale_cols(basis.v, basis.s).t()));
  }

  // A Sylvester equation, diagonal in the eigenvectors of G.
  void solve_z(LatentModel& model, const double ridge, const double mu) const {
    arma::mat rotated = product(context_, model.z, graph_.vectors);
    for (uword j = 0; j < rotated.n_cols; ++j) {
      rotated.col(j) /= model.power() + ridge + graph_.values[j] / mu;
    }
    multiply(context_, model.z, rotated, transposed(graph_.vectors));
  }

  void solve_p(LatentModel& model, const double ridge, const double mu) const {
    arma::mat system = roughness_ / mu;
    system.diag() += model.power() + ridge;
    solve_in_place(context_, system, model.pt);
  }

  double cost(const LatentModel& model) const {
    return (squared_norm(root_times(model.z)) +
            arma::dot(model.pt, product(context_, roughness_, model.pt))) /
           2;
  }

 private:
  // R with R R' = beta M G M'.
  arma::mat root_times(const arma::mat& m) const {
    return scale_cols(product(context_, m, graph_.vectors), arma::sqrt(graph_.values));
  }

  const Context& context_;
  EigenPairs graph_;
  arma::mat roughness_;  // beta S V' G V S
};

}  // namespace

Layer solve_rlrr(const Context& context, const Samples& samples, Basis basis,
                 const MethodOptions& options, const double beta, const uword neighbours) {
  const Tuning tuning = tune(basis, options);
  const GraphSmoothing smoothing(context, basis,
                                 neighbour_laplacian(context, samples.a, neighbours), beta);
  LatentSolver solver(context, samples, std::move(basis), tuning, smoothing);
  Trace trace = run_alm(context, "latent LRR", tuning.schedule,
                        [&](const double mu) { return solver.step(mu); });
  return std::move(solver).finish(std::move(trace));
}

}  // namespace deeplrr
