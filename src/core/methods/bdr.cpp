// Block-diagonal representation: min |X - XZ|^2 / 2 + lambda |Z - B|^2 / 2 +
// gamma (sum of the k smallest eigenvalues of B's Laplacian), over symmetric
// non-negative B with a zero diagonal.
#include "core/linalg/lanes.h"
#include "core/linalg/sparse_product.h"
#include "core/linalg/subspace.h"
#include "core/methods/methods.h"

namespace deeplrr {
namespace {

// The eigenvalues come back negated.
EigenPairs laplacian_floor(const Context& context, const arma::mat& b, const uword k) {
  arma::mat negated = b;
  negated.diag() -= arma::sum(b, 1);
  return largest_eigenpairs(context, std::move(negated), k);
}

// The projector on the Laplacian's k lowest eigenvectors. On large data they are refined from
// their last values, together with a few more that may overtake them.
class FloorProjector {
 public:
  FloorProjector(const uword samples, const uword k)
      : matrix(samples, samples, arma::fill::zeros),
        k_(k),
        width_((k + k / 4 + 15) / 8 * 8),
        refines_(samples >= std::max<uword>(300, 6 * width_)) {}

  void refresh(const Context& context, const arma::mat& b, const SparseColumns& ties) {
    const arma::vec degrees = arma::sum(b, 1);
    const auto laplacian = [&](const arma::mat& rows) -> arma::mat {
      arma::mat spread;
      ties.multiply_left(context, spread, rows);
      return scale_cols(rows, degrees) - spread;
    };
    if (!refines_ || rows_.is_empty() ||
        !refine_smallest(context, {laplacian, 2 * degrees.max()}, k_, rows_)) {
      rows_ = laplacian_floor(context, b, refines_ ? width_ : k_).vectors.t();
    }
    gram(context, matrix, transposed(arma::mat(rows_.head_rows(k_))));
  }

  arma::mat matrix;

 private:
  uword k_;
  uword width_;
  bool refines_;
  arma::mat rows_;
};

// Minimises over Z at a fixed B: Z = B + F - FB, for the ridge filter F of the samples.
class FreeStep {
 public:
  FreeStep(const Context& context, const Basis& basis, const double lambda)
      : context_(context),
        v_(basis.v),
        filtered_(scale_cols(basis.v, arma::square(basis.s) / (arma::square(basis.s) + lambda))),
        filter_(product(context, filtered_, transposed(basis.v))) {}

  // Returns the largest move.
  double update(arma::mat& z, const arma::mat& b, const SparseColumns& ties) {
    // F's factors take two dense products, each about three times as fast per entry.
    if (3 * ties.mean_count() < 2.0 * v_.n_cols) {
      ties.multiply_left(context_, smoothed_, filter_);
    } else {
      multiply(context_, smoothed_, filtered_, product(context_, transposed(v_), b));
    }
    Lanes<double> moved{};
    for_lanes<double>(
        z.n_elem, [&, out = z.memptr(), blocks = b.memptr(), filter = filter_.memptr(),
                   smoothed = smoothed_.memptr()](const auto at) {
          const Lanes<double> next = at.read(blocks) + at.read(filter) - at.read(smoothed);
          moved = larger(magnitude(next - at.read(out)), moved);
          at.write(out, next);
        });
    return largest_lane<double>(moved);
  }

 private:
  const Context& context_;
  const arma::mat& v_;
  arma::mat filtered_;
  arma::mat filter_;
  arma::mat smoothed_;
};

// Minimises over B at a fixed Z and eigenprojector; returns the largest move.
double update_blocks(const Context& context, arma::mat& b, const arma::mat& z,
                     const arma::mat& projector, const double weight) {
  const arma::vec own = projector.diag() / 2;
  arma::vec moves(b.n_cols, arma::fill::zeros);
  // A task takes a strip below the diagonal and its mirror image, which is narrow enough for cache.
  context.parallel_blocks(b.n_cols, 16, [&](const uword first, const uword end) {
    double moved = 0.0;
    for (uword i = first + 1; i < b.n_rows; ++i) {
      for (uword j = first; j < std::min(i, end); ++j) {
        const double next = larger(
            (z.at(i, j) + z.at(j, i)) / 2 + weight * (projector.at(i, j) - own[i] - own[j]), 0.0);
        moved = larger(std::abs(next - b.at(i, j)), moved);
        b.at(i, j) = b.at(j, i) = next;
      }
    }
    moves[first] = moved;
  });
  return moves.max();
}

// Block coordinate descent. Its N x N buffers are gone before the objective needs others.
Trace descend_blocks(const Context& context, const Basis& basis, const MethodOptions& options,
                     const uword k, const double gamma, arma::mat& z, arma::mat& b) {
  const double lambda = options.lambda.value();
  // The objective still falls at every step when the eigenvectors are refreshed less often.
  const uword refresh = 1 + b.n_cols / 250;
  FreeStep free_step(context, basis, lambda);
  FloorProjector projector(b.n_cols, k);
  SparseColumns ties;
  ties.assign(b);
  uword steps = 0;
  const Schedule no_penalty{1.0, 1.0, 1.0, options.tolerance, options.max_iterations};
  return run_alm(context, "BDR", no_penalty, [&](double /*mu*/) {
    const double z_moved = free_step.update(z, b, ties);
    const double b_moved = update_blocks(context, b, z, projector.matrix, gamma / lambda);
    ties.assign(b);
    if (steps++ % refresh == 0) {
      projector.refresh(context, b, ties);
    }
    return std::max(z_moved, b_moved);
  });
}

}  // namespace

BdrResult solve_bdr(const Context& context, const Basis& basis, const MethodOptions& options,
                    const uword k, const double gamma) {
  Layer layer;
  layer.lambda = options.lambda.value();
  arma::mat b(basis.v.n_rows, basis.v.n_rows, arma::fill::zeros);
  arma::mat z = b;
  layer.trace = descend_blocks(context, basis, options, k, gamma, z, b);
  const arma::mat misfit =
      scale_rows(basis.v.t() - product(context, transposed(basis.v), z), basis.s);
  layer.objective = (squared_norm(misfit) + layer.lambda * squared_norm(z - b)) / 2 -
                    gamma * arma::accu(laplacian_floor(context, b, k).values);
  return {std::move(layer), std::move(z), std::move(b)};
}

}  // namespace deeplrr
