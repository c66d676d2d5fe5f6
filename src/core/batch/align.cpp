#include "core/batch/align.h"

#include <set>

#include "core/graph/neighbours.h"
#include "core/linalg/factorise.h"
#include "core/linalg/row_vectors.h"

namespace deeplrr {

namespace {

// Samples are compared by their directions from the mean, in the leading components. One more
// coordinate, the same for all, keeps those near the mean close to one another.
class LeadingFrame {
 public:
  LeadingFrame(const Context& context, const arma::fmat& samples)
      : context_(context), centre_(arma::mean(samples, 1)) {
    constexpr uword kComponents = 20;
    const EigenPairs pairs =
        largest_eigenpairs(context, row_gram(context, samples.each_col() - centre_),
                           std::min(kComponents, samples.n_rows));
    map_ = arma::conv_to<arma::fmat>::from(pairs.vectors);
    const double variance = std::max(arma::accu(pairs.values) / samples.n_cols, 1e-12);
    lift_ = static_cast<float>(0.3 * std::sqrt(variance));
  }

  arma::fmat points(const arma::fmat& samples) const {
    const arma::fmat centred = samples.each_col() - centre_;
    arma::fmat mapped;
    multiply(context_, mapped, transposed(map_), centred);
    arma::fmat lifted =
        arma::join_cols(mapped, arma::frowvec(samples.n_cols, arma::fill::value(lift_)));
    lifted.each_row() /= arma::sqrt(arma::sum(arma::square(lifted), 0));
    return lifted;
  }

 private:
  const Context& context_;
  arma::fvec centre_;
  arma::fmat map_;
  float lift_ = 0.0F;
};

// For each sample, its number of partners and the sum of their differences from it.
struct Pulls {
  arma::fmat sums;
  arma::frowvec counts;
};

// A small batch must not reach across its own groups.
uword partner_count(const uword size) { return std::min<uword>(15, (size + 5) / 6); }

void add_mutual_pairs(const Context& context, const arma::fmat& samples, const arma::fmat& points,
                      const arma::uvec& first, const arma::uvec& second, const float least,
                      Pulls& pulls) {
  const arma::fmat ours = points.cols(first);
  const arma::fmat theirs = points.cols(second);
  const Neighbours forth =
      exact_neighbours(context, {theirs, ours, partner_count(second.n_elem), true});
  const Neighbours back =
      exact_neighbours(context, {ours, theirs, partner_count(first.n_elem), true});
  for (uword i = 0; i < first.n_elem; ++i) {
    for (uword rank = 0; rank < forth.count() && forth.strength.at(rank, i) > least; ++rank) {
      const uword j = forth.index.at(rank, i);
      const Node* const end = back.index.colptr(j) + back.count();
      if (std::find(back.index.colptr(j), end, i) == end) {
        continue;
      }
      const arma::fvec difference = samples.col(second[j]) - samples.col(first[i]);
      pulls.sums.col(first[i]) += difference;
      pulls.sums.col(second[j]) -= difference;
      pulls.counts[first[i]] += 1.0F;
      pulls.counts[second[j]] += 1.0F;
    }
  }
}

// All pairs of a few batches. Of many, each meets about ten, and others in each round, so that the
// work grows in step with their number.
std::set<std::pair<uword, uword>> meeting_batches(const uword count, const uword round) {
  constexpr uword kOffsets = 5;
  const uword half = count / 2;
  std::set<std::pair<uword, uword>> pairs;
  for (uword step = 0; step < std::min(kOffsets, half); ++step) {
    const uword offset = 1 + (half <= kOffsets ? step : (step * half / kOffsets + round) % half);
    for (uword one = 0; one < count; ++one) {
      const uword other = (one + offset) % count;
      pairs.emplace(std::min(one, other), std::max(one, other));
    }
  }
  return pairs;
}

// The mean difference of the pairs near each member. Far from all pairs, that of the whole batch.
arma::fmat smoothed_pulls(const Context& context, const Pulls& pulls, const arma::fmat& points,
                          const arma::uvec& members, const bool local) {
  constexpr float kWidth = 0.1F;
  constexpr float kFloor = 1e-3F;
  const arma::uvec paired = members(arma::find(pulls.counts.cols(members) > 0.0F));
  if (paired.is_empty()) {
    return {pulls.sums.n_rows, members.n_elem, arma::fill::zeros};
  }
  arma::fmat weights(paired.n_elem, members.n_elem, arma::fill::ones);
  if (local) {
    const arma::fmat anchors = points.cols(paired);
    multiply(context, weights, transposed(anchors), arma::fmat(points.cols(members)));
    weights = arma::exp((weights - 1.0F) / kWidth) + kFloor;
  }
  arma::fmat sums;
  multiply(context, sums,
           arma::fmat(arma::join_cols(pulls.sums.cols(paired), pulls.counts.cols(paired))),
           weights);
  arma::fmat means = sums.head_rows(sums.n_rows - 1);
  means.each_row() /= sums.tail_rows(1);
  return means;
}

}  // namespace

arma::fmat aligning_shifts(const Context& context, const arma::fmat& samples,
                           const std::vector<Batch>& batches) {
  constexpr uword kRounds = 4;
  // Once the batches overlap, pairs below this cosine join groups that each batch has alone.
  constexpr float kAlike = 0.3F;
  arma::fmat moved = samples;
  for (uword round = 0; round < kRounds; ++round) {
    context.report("aligning the batches");
    // The first round moves each batch as a whole.
    const bool local = round > 0;
    const arma::fmat points = LeadingFrame(context, moved).points(moved);
    Pulls pulls{arma::fmat(arma::size(moved), arma::fill::zeros),
                arma::frowvec(moved.n_cols, arma::fill::zeros)};
    arma::fvec met(batches.size(), arma::fill::zeros);
    for (const auto& [one, other] : meeting_batches(batches.size(), round)) {
      add_mutual_pairs(context, moved, points, batches[one].members, batches[other].members,
                       local ? kAlike : Neighbours::kNone, pulls);
      met[one] += batches[other].moves ? batches[other].members.n_elem : HUGE_VALF;
      met[other] += batches[one].moves ? batches[one].members.n_elem : HUGE_VALF;
    }
    for (uword b = 0; b < batches.size(); ++b) {
      const arma::uvec& members = batches[b].members;
      if (batches[b].moves) {
        // Batches meet at their centre of mass, and a fixed one is infinitely heavy.
        const float step = 1.0F - members.n_elem / (members.n_elem + met[b]);
        moved.cols(members) += step * smoothed_pulls(context, pulls, points, members, local);
      }
    }
  }
  return moved - samples;
}

arma::fmat borrowed_shifts(const Context& context, const arma::fmat& samples,
                           const arma::fmat& shifts, const arma::fmat& queries) {
  const LeadingFrame frame(context, samples);
  const uword count = std::clamp<uword>(samples.n_cols / 10, 1, 5);
  const Neighbours nearest =
      exact_neighbours(context, {frame.points(samples), frame.points(queries), count, true});
  arma::fmat borrowed(arma::size(queries), arma::fill::zeros);
  for (uword j = 0; j < queries.n_cols; ++j) {
    for (uword rank = 0; rank < count; ++rank) {
      borrowed.col(j) += shifts.col(nearest.index.at(rank, j));
    }
  }
  return borrowed / static_cast<float>(count);
}

}  // namespace deeplrr
