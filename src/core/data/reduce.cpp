#include "core/data/reduce.h"

#include "core/data/impute.h"
#include "core/data/unit_rows.h"
#include "core/linalg/noise_edge.h"
#include "core/linalg/row_vectors.h"

namespace deeplrr {

namespace {

// Noise of equal variance in an n x d matrix has no singular value above the Marchenko-Pastur
// edge. Weak signal hides below it, hence the margin.
uword signal_rank(const arma::vec& power, const double total, const UnitRows& table) {
  constexpr uword kLeast = 64;
  const double rows = static_cast<double>(table.rows());
  const double cols = static_cast<double>(table.cols());
  const double rest = std::max(0.0, total - arma::accu(power));
  // The noise that is left fills a smaller matrix, and stands for that of the whole.
  const double room = std::max(1.0, rows - power.n_elem) * std::max(1.0, cols - power.n_elem);
  const double edge = noise_edge(rest * rows * cols / room, rows, cols);
  return std::max(kLeast, 2 * arma::accu(power > edge));
}

// From the Gram matrix of the shorter side.
Basis exact_directions(const Context& context, const arma::fmat& rows, const uword most) {
  const bool wide = rows.n_cols > rows.n_rows;
  const arma::mat values = arma::conv_to<arma::mat>::from(rows);
  arma::mat square;
  gram(context, square, {values, !wide});
  EigenPairs pairs =
      largest_eigenpairs(context, square, square.n_rows, 1e-10 * square.diag().max());
  Basis basis{std::move(pairs.vectors), arma::sqrt(pairs.values), {}};
  basis.keep(most);
  if (wide) {
    basis.u = product(context, transposed(values), scale_cols(basis.u, 1.0 / basis.s));
  }
  return basis;
}

// By subspace iteration from a fixed random start.
Basis iterated_directions(const Context& context, const UnitRows& table, const uword width) {
  // A full basis has nothing to converge to.
  const int rounds = width == std::min(table.rows(), table.cols()) ? 2 : 4;
  arma::fmat images = fixed_noise(width, table.rows(), 1);
  arma::fmat directions;
  for (int round = 0; round < rounds; ++round) {
    context.report("reducing the features");
    directions = orthonormal_rows(context, table.to_features(images));
    images = table.to_rows(directions);
    if (round + 1 < rounds) {
      images = orthonormal_rows(context, images);
    }
  }
  const EigenPairs pairs = largest_eigenpairs(context, row_gram(context, images), images.n_rows);
  return {product(context, transposed(arma::conv_to<arma::mat>::from(directions)), pairs.vectors),
          arma::sqrt(arma::clamp(pairs.values, 0.0, HUGE_VAL)),
          {}};
}

}  // namespace

Basis leading_directions(const Context& context, const Block& block, const uword most) {
  constexpr uword kSpare = 16;
  const UnitRows table(context, block, 0, block.rows);
  const uword shorter = std::min(block.rows, block.cols);
  const uword width = std::min(most + kSpare, shorter);
  context.report("reducing the features");
  Basis basis = block.sparse() || 5 * shorter > 11 * width
                    ? iterated_directions(context, table, width)
                    : exact_directions(context, table.dense(), width);
  const uword rank = signal_rank(arma::square(basis.s), arma::accu(table.lengths() > 0.0), table);
  basis.keep(std::min(most, rank));
  basis.keep_above(basis.s.is_empty() ? 0.0 : 1e-5 * basis.s[0]);
  return basis;
}

void project_block(const Context& context, const Block& block, const arma::mat& directions,
                   const Projection& out) {
  const arma::fmat weights = arma::conv_to<arma::fmat>::from(directions.t());
  block.each_range(context, [&](const uword first, const uword end) {
    const UnitRows table(context, block, first, end);
    arma::fmat pcs = table.to_rows(weights);
    for (uword j = 0; j < pcs.n_cols; ++j) {
      const float inside = std::sqrt(arma::dot(pcs.col(j), pcs.col(j)));
      const bool seen = inside > 1e-6F;
      pcs.col(j) *= seen ? 1.0F / inside : 0.0F;
      out.lengths[first + j] = seen ? inside * table.lengths()[j] : 0.0;
      out.outside[first + j] = std::max(0.0F, 1.0F - inside * inside);
    }
    std::copy(pcs.begin(), pcs.end(), out.pcs + first * pcs.n_rows);
  });
}

void split_lengths(const arma::mat& values, float* const pcs, double* const lengths) {
  for (uword j = 0; j < values.n_cols; ++j) {
    // This norm does not overflow.
    lengths[j] = arma::norm(values.unsafe_col(j));
    const double length = std::max(lengths[j], std::numeric_limits<double>::min());
    std::transform(values.begin_col(j), values.end_col(j), pcs + j * values.n_rows,
                   [length](const double value) { return static_cast<float>(value / length); });
  }
}

void complete_block(const Context& context, const Block& block, const Basis& basis,
                    const double dof, double* const out) {
  constexpr int kSteps = 30;
  constexpr double kTolerance = 1e-3;  // far below the error of the best fill
  std::copy_n(block.values, block.stored(), out);
  const GapFiller<float> filler(basis, ridge_for_dof(basis, dof).tau);
  context.parallel_blocks(block.rows, 96, [&](const uword first, const uword end) {
    bool incomplete = false;
    block.each_in_rows(first, end,
                       [&](uword, uword, const uword at) { incomplete |= std::isnan(out[at]); });
    if (!incomplete) {
      return;
    }
    const Samples samples = with_mask(block.samples(first, end));
    const arma::vec peaks = arma::clamp(arma::max(arma::abs(samples.a), 0).t(), 1e-300, HUGE_VAL);
    arma::fmat filled = arma::conv_to<arma::fmat>::from(samples.a.each_row() / peaks.t());
    filler.fill(context, filled, samples.mask, kSteps, kTolerance);
    block.each_in_rows(first, end, [&](const uword j, const uword i, const uword at) {
      out[at] = std::isnan(out[at]) ? filled.at(i, j) * peaks[j] : out[at];
    });
  });
}

}  // namespace deeplrr
