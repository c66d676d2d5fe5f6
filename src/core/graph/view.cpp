#include "core/graph/view.h"

#include "core/data/ridge.h"
#include "core/linalg/noise_edge.h"
#include "core/linalg/row_vectors.h"

namespace deeplrr {

namespace {

// The weakest directions cost as much to search as the others and hardly move a cosine.
uword needed_directions(const arma::vec& energies) {
  const arma::vec running = arma::cumsum(arma::square(energies));
  const uword most = energies.is_empty() ? 0 : 1 + arma::accu(running < 0.9995 * running.back());
  return std::min(energies.n_elem, std::max<uword>(most, 32));
}

arma::fmat shifted_pcs(const View& view, const Pcs& pcs, const arma::uvec& chosen) {
  arma::fmat values = pcs.values.cols(chosen);
  if (view.lengths) {
    values.each_row() %= arma::conv_to<arma::frowvec>::from(pcs.lengths(chosen));
  }
  if (view.is_signed()) {
    values.each_col() -= arma::conv_to<arma::fvec>::from(view.centre);
  }
  return values;
}

// The directions that stand out of the bulk, whose upper edge is that of noise at its median.
double signal_directions(const arma::vec& power, const uword samples) {
  const double edge = noise_edge(arma::median(power) * power.n_elem, samples, power.n_elem);
  return std::max(1.0, static_cast<double>(arma::accu(power > 1.2 * edge)));
}

}  // namespace

View coding_view(const Context& context, const arma::mat& core) {
  const EigenPairs pairs = largest_eigenpairs(context, (core + core.t()) / 2, core.n_rows);
  const arma::vec positive = pairs.values.head(arma::accu(pairs.values > 0.0));
  const uword count = needed_directions(positive);
  if (count == 0) {
    return {arma::mat(core.n_rows, 0), {}};
  }
  return {
      scale_cols(pairs.vectors.head_cols(count), arma::sqrt(positive.head(count) / positive[0])),
      {}};
}

View ridge_view(const Context& context, const Pcs& pcs, const Centring centring, const double dof,
                const bool trim, const uword least) {
  // A covariance has settled by then.
  constexpr uword kEnough = 20000;
  const uword samples = pcs.values.n_cols;
  const arma::uvec chosen = arma::regspace<arma::uvec>(0, 1 + (samples - 1) / kEnough, samples - 1);
  View view{arma::mat(pcs.values.n_rows, 0), {}, 0.0, centring >= Centring::kPositions};
  if (centring != Centring::kNone) {
    view.centre = arma::mean(arma::conv_to<arma::mat>::from(shifted_pcs(view, pcs, chosen)), 1);
  }
  const EigenPairs pairs = largest_eigenpairs(
      context, row_gram(context, shifted_pcs(view, pcs, chosen)), pcs.values.n_rows);
  if (pairs.values.is_empty() || !(pairs.values[0] > 0.0)) {
    return view;
  }
  const arma::vec power = pairs.values.head(arma::accu(pairs.values > 1e-12 * pairs.values[0]));
  if (centring == Centring::kDistances) {
    const uword count = std::min(std::max<uword>(30, least), power.n_elem);
    view.map =
        pairs.vectors.head_cols(count) / std::sqrt(arma::accu(power.head(count)) / chosen.n_elem);
    view.intercept = kDistanceIntercept;
    return view;
  }
  // Scaling up directions that hold only noise would hide clusters that differ in a few directions.
  const double kept = view.lengths ? std::min(dof, signal_directions(power, chosen.n_elem)) : dof;
  const double tau = ridge_for_dof({{}, arma::sqrt(power), {}}, kept).tau;
  const arma::vec weights = 1.0 / (2.0 * power + tau);
  const uword count =
      trim ? std::clamp(least, needed_directions(power % weights), power.n_elem) : power.n_elem;
  view.map = scale_cols(pairs.vectors.head_cols(count), arma::sqrt(weights.head(count)));
  view.map /= std::sqrt(arma::dot(power.head(count), weights.head(count)) / chosen.n_elem);
  view.intercept = view.lengths ? 1.0 : 0.0;
  return view;
}

arma::fmat blurred(const arma::fmat& points, const double length) {
  constexpr uword kDimensions = 8;  // too many for the noise itself to be worth cutting
  const arma::fmat noise = arma::normalise(fixed_noise(kDimensions, points.n_cols, 1));
  return arma::normalise(arma::join_cols(points, static_cast<float>(length) * noise));
}

arma::fmat view_coordinates(const Context& context, const View& view, const Pcs& pcs,
                            const arma::uvec& chosen) {
  arma::fmat mapped;
  multiply(context, mapped, transposed(arma::conv_to<arma::fmat>::from(view.map)),
           shifted_pcs(view, pcs, chosen));
  return mapped;
}

arma::fmat view_points(const Context& context, const View& view, const Pcs& pcs,
                       const arma::uvec& chosen) {
  const uword count = view.map.n_cols;
  arma::fmat points(std::max<uword>(1, count + (view.intercept > 0.0 ? 1 : 0)), chosen.n_elem,
                    arma::fill::none);
  context.parallel_blocks(chosen.n_elem, 576, [&](const uword first, const uword end) {
    const arma::fmat mapped = view_coordinates(context, view, pcs, chosen.subvec(first, end - 1));
    for (uword j = first; j < end; ++j) {
      points.at(points.n_rows - 1, j) = static_cast<float>(view.intercept);
      std::copy_n(mapped.memptr() + (j - first) * count, count, points.colptr(j));
      const float squared = arma::dot(points.col(j), points.col(j));
      points.col(j) *= squared > 1e-30F ? 1.0F / std::sqrt(squared) : 0.0F;
    }
  });
  return points;
}

}  // namespace deeplrr
