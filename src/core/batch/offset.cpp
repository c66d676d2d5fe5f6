#include "core/batch/offset.h"

#include "core/batch/pairs.h"
#include "core/linalg/row_vectors.h"

namespace deeplrr {

namespace {

arma::fmat about_mean(const arma::fmat& points) {
  return points.each_col() - arma::mean(points, 1);
}

arma::mat spread_of(const Context& context, const arma::fmat& points) {
  return row_gram(context, about_mean(points)) / static_cast<double>(points.n_cols);
}

arma::fmat leading_rows(const arma::fmat& points, const uword count) {
  return points.head_rows(std::min(count, points.n_rows));
}

arma::fvec mean_difference(const arma::fmat& first, const arma::fmat& second, const Pairs& pairs) {
  return arma::mean(second.cols(pairs.second) - first.cols(pairs.first), 1);
}

// The pairs on which `first` settles when it follows them from `start`.
Pairs settled_pairs(const Context& context, const arma::fmat& first, const arma::fmat& second,
                    const arma::fvec& start) {
  constexpr uword kSteps = 4;
  Pairs pairs;
  for (uword step = 0; step < kSteps; ++step) {
    const arma::fmat moved =
        first.each_col() + (step == 0 ? start : mean_difference(first, second, pairs));
    Pairs found = mutual_pairs(closest_points(context, second, moved, partner_count(second.n_cols)),
                               closest_points(context, moved, second, partner_count(first.n_cols)));
    // Ties can leave none.
    if (found.first.is_empty()) {
      break;
    }
    pairs = usual_pairs(found, moved, second);
  }
  return pairs;
}

// The share of the queries' neighbours that are `points` and not `rivals`.
double neighbour_share(const Context& context, const arma::fmat& points, const arma::fmat& rivals,
                       const arma::fmat& queries, const uword count) {
  const Neighbours nearest =
      closest_points(context, arma::join_rows(points, rivals), queries, count);
  return static_cast<double>(arma::accu(nearest.index < static_cast<Node>(points.n_cols))) /
         static_cast<double>(nearest.index.n_elem);
}

// 1 if the samples of `own` are as near to those of `other` as to one another.
double mixing(const Context& context, const arma::fmat& own, const arma::fmat& other) {
  // Each sample also finds itself.
  const uword count = partner_count(other.n_cols) + 1;
  const double share = neighbour_share(context, other, own, own, count) * count / (count - 1);
  return share * static_cast<double>(own.n_cols + other.n_cols) / static_cast<double>(other.n_cols);
}

// Above a half if `model` tells where the queries lie better than a Gaussian of its spread does.
double shape_share(const Context& context, const arma::fmat& model, const arma::fmat& queries) {
  constexpr std::uint32_t kDraws = 4;
  const arma::fmat centred = about_mean(model) * std::sqrt(3.0F / static_cast<float>(model.n_cols));
  double sum = 0.0;
  for (std::uint32_t draw = 0; draw < kDraws; ++draw) {
    arma::fmat gaussian;
    multiply(context, gaussian, centred, fixed_noise(model.n_cols, model.n_cols, draw + 1));
    gaussian.each_col() += arma::mean(model, 1);
    sum += neighbour_share(context, model, gaussian, queries, partner_count(model.n_cols));
  }
  return sum / kDraws;
}

// Round clusters show in the first two components. Subspaces show only in more, but there long
// tails can look like structure too.
bool have_same_groups(const Context& context, const arma::fmat& first, const arma::fmat& second) {
  const double chance = 0.52 + 0.25 / std::sqrt(std::min(first.n_cols, second.n_cols));
  const auto exceeds = [&](const uword count, const double bar) {
    const arma::fmat ours = leading_rows(first, count);
    const arma::fmat theirs = leading_rows(second, count);
    return shape_share(context, ours, theirs) > bar && shape_share(context, theirs, ours) > bar;
  };
  return exceeds(2, chance) || exceeds(10, chance + 0.04);
}

}  // namespace

std::optional<arma::fvec> batch_offset(const Context& context, const arma::fmat& first,
                                       const arma::fmat& second, const arma::mat& axes) {
  constexpr uword kComponents = 20;
  const arma::fvec centre = arma::mean(first, 1);
  arma::fmat ours = mix_rows(context, axes, first.each_col() - centre);
  arma::fmat theirs = mix_rows(context, axes, second.each_col() - centre);
  const arma::mat our_spread = spread_of(context, ours);
  const arma::mat their_spread = spread_of(context, theirs);
  const arma::mat turn =
      largest_eigenpairs(context, our_spread + their_spread, std::min(kComponents, ours.n_rows))
          .vectors;
  ours = mix_rows(context, turn, ours);
  theirs = mix_rows(context, turn, theirs);

  // Starting from the means finds a long shift, but misleads if the classes' shares differ.
  Pairs pairs = settled_pairs(context, ours, theirs, arma::zeros<arma::fvec>(ours.n_rows));
  Pairs centred = settled_pairs(context, ours, theirs, arma::mean(theirs, 1));
  if (10 * centred.first.n_elem > 11 * pairs.first.n_elem) {
    pairs = std::move(centred);
  }
  if (pairs.first.is_empty()) {
    return std::nullopt;
  }
  ours.each_col() += mean_difference(ours, theirs, pairs);
  const arma::fvec offset = mean_difference(first, second, pairs);

  // The cosine of the two covariances, and the variance along the main axis of either.
  const double likeness =
      arma::accu(our_spread % their_spread) /
      std::max(arma::norm(our_spread, "fro") * arma::norm(their_spread, "fro"), 1e-300);
  const double variance = std::max(largest_eigenpairs(context, our_spread, 1).values[0],
                                   largest_eigenpairs(context, their_spread, 1).values[0]);
  const bool is_short = arma::dot(offset, offset) <= variance;
  const auto mixes = [&] {
    const arma::fmat one = leading_rows(ours, 10);
    const arma::fmat other = leading_rows(theirs, 10);
    return std::max(mixing(context, one, other), mixing(context, other, one)) >= 0.5;
  };
  if ((is_short && (likeness >= 0.7 || mixes())) ||
      (likeness >= 0.4 && have_same_groups(context, ours, theirs))) {
    return offset;
  }
  return std::nullopt;
}

}  // namespace deeplrr
