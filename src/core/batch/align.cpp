#include "core/batch/align.h"

#include <array>
#include <set>

#include "core/batch/offset.h"
#include "core/batch/pairs.h"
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
    axes_ = pairs.vectors;
    const double variance = std::max(arma::accu(pairs.values) / samples.n_cols, 1e-12);
    intercept_ = static_cast<float>(0.3 * std::sqrt(variance));
  }

  arma::fmat points(const arma::fmat& samples) const {
    const arma::fmat mapped = mix_rows(context_, axes_, samples.each_col() - centre_);
    arma::fmat augmented =
        arma::join_cols(mapped, arma::frowvec(samples.n_cols, arma::fill::value(intercept_)));
    augmented.each_row() /= arma::sqrt(arma::sum(arma::square(augmented), 0));
    return augmented;
  }

 private:
  const Context& context_;
  arma::fvec centre_;
  arma::mat axes_;
  float intercept_ = 0.0F;
};

// For each sample, its number of partners and the sum of their differences from it.
struct Pulls {
  arma::fmat sums;
  arma::frowvec counts;
};

void add_mutual_pairs(const Context& context, const arma::fmat& samples, const arma::fmat& points,
                      const arma::uvec& first, const arma::uvec& second, Pulls& pulls) {
  // Once the batches overlap, pairs below this cosine join groups that each batch has alone.
  constexpr float kAlike = 0.3F;
  const arma::fmat ours = points.cols(first);
  const arma::fmat theirs = points.cols(second);
  const Pairs mutual = mutual_pairs(
      exact_neighbours(context, {theirs, ours, partner_count(second.n_elem), true}),
      exact_neighbours(context, {ours, theirs, partner_count(first.n_elem), true}), kAlike);
  const Pairs pairs = usual_pairs(mutual, ours, theirs);
  for (uword p = 0; p < pairs.first.n_elem; ++p) {
    const uword i = first[pairs.first[p]];
    const uword j = second[pairs.second[p]];
    const arma::fvec difference = samples.col(j) - samples.col(i);
    pulls.sums.col(i) += difference;
    pulls.sums.col(j) -= difference;
    pulls.counts[i] += 1.0F;
    pulls.counts[j] += 1.0F;
  }
}

// All pairs of a few batches. Of many, each meets ten, so that the work grows in step with their
// number. The steps between them grow by one factor, which keeps all batches a few links apart.
// Neighbours come first, and then the step that shortens the ways between them most.
std::vector<std::pair<uword, uword>> meeting_batches(const uword count) {
  constexpr std::array<uword, 5> kSteps{0, 2, 4, 1, 3};
  std::set<std::pair<uword, uword>> seen;
  std::vector<std::pair<uword, uword>> pairs;
  for (const uword step : kSteps) {
    const double grown = std::pow(0.4 * count, static_cast<double>(step) / (kSteps.size() - 1));
    const uword apart = std::max(step + 1, static_cast<uword>(grown));
    for (uword one = 0; one < count && step < count / 2; ++one) {
      const std::pair<uword, uword> pair = std::minmax({one, (one + apart) % count});
      if (seen.insert(pair).second) {
        pairs.push_back(pair);
      }
    }
  }
  return pairs;
}

// Two batches that hold the same kinds of sample, and what takes the one onto the other.
struct Link {
  uword one;
  uword other;
  arma::fvec offset;
};

// Evenly spaced members, which are enough for a shift that all of them share.
arma::fmat some_members(const arma::fmat& samples, const Batch& batch, const uword enough) {
  const uword size = batch.members.n_elem;
  return samples.cols(batch.members(spaced(size, std::min(size, enough))));
}

std::vector<Link> link_batches(const Context& context, const arma::fmat& samples,
                               const std::vector<Batch>& batches) {
  constexpr uword kAxes = 40;
  arma::fmat within = samples;
  for (const Batch& batch : batches) {
    const arma::fmat own = samples.cols(batch.members);
    within.cols(batch.members) = own.each_col() - arma::mean(own, 1);
  }
  const arma::mat axes =
      largest_eigenpairs(context, row_gram(context, within), std::min(kAxes, samples.n_rows))
          .vectors;
  // Among many batches, each one's errors are soon outvoted. So they are compared by fewer members,
  // and two that are connected already meet only if one of them has few links.
  constexpr uword kManyBatches = 40;
  constexpr uword kEnoughLinks = 3;
  const bool many = batches.size() > kManyBatches;
  const uword enough = many ? 80 : 500;
  arma::uvec degrees(batches.size(), arma::fill::zeros);
  arma::uvec component = arma::regspace<arma::uvec>(0, batches.size() - 1);
  std::vector<Link> links;
  for (const auto& [one, other] : meeting_batches(batches.size())) {
    const uword ours = component[one];
    const uword theirs = component[other];
    if (many && ours == theirs && std::min(degrees[one], degrees[other]) >= kEnoughLinks) {
      continue;
    }
    std::optional<arma::fvec> offset =
        batch_offset(context, some_members(samples, batches[one], enough),
                     some_members(samples, batches[other], enough), axes);
    if (offset) {
      links.push_back({one, other, std::move(*offset)});
      component.replace(theirs, ours);
      ++degrees[one];
      ++degrees[other];
    }
  }
  return links;
}

// A shift for each batch that meets the links' offsets by least squares. A small ridge penalty
// keeps the batches about their common mean, and a huge one holds a batch that must not move.
arma::fmat whole_shifts(const Context& context, const std::vector<Link>& links,
                        const std::vector<Batch>& batches, const arma::fmat& samples) {
  arma::mat system(batches.size(), batches.size(), arma::fill::zeros);
  arma::mat shifts(batches.size(), samples.n_rows, arma::fill::zeros);
  for (uword b = 0; b < batches.size(); ++b) {
    system(b, b) = batches[b].moves ? 1e-4 * batches[b].members.n_elem / samples.n_cols : 1e8;
  }
  for (const Link& link : links) {
    system(link.one, link.one) += 1.0;
    system(link.other, link.other) += 1.0;
    system(link.one, link.other) -= 1.0;
    system(link.other, link.one) -= 1.0;
    const arma::rowvec offset = arma::conv_to<arma::rowvec>::from(link.offset);
    shifts.row(link.one) += offset;
    shifts.row(link.other) -= offset;
  }
  solve_in_place(context, system, shifts);
  return arma::conv_to<arma::fmat>::from(shifts.t());
}

// The mean difference of the pairs near each member. Samples without a partner count as pairs that
// do not pull, so that a group which only touches another batch is not drawn into it.
arma::fmat smoothed_pulls(const Context& context, const Pulls& pulls, const arma::fmat& points,
                          const arma::uvec& members) {
  constexpr float kWidth = 0.1F;    // in cosine
  constexpr float kInertia = 4.0F;  // in average samples
  arma::frowvec counts = pulls.counts.cols(members);
  counts.replace(0.0F, std::max(kInertia * arma::mean(counts), 1e-3F));
  const arma::fmat own = points.cols(members);
  arma::fmat weights;
  multiply(context, weights, transposed(own), own);
  weights = arma::exp((weights - 1.0F) / kWidth);
  arma::fmat sums;
  multiply(context, sums, arma::fmat(arma::join_cols(pulls.sums.cols(members), counts)), weights);
  arma::fmat means = sums.head_rows(sums.n_rows - 1);
  means.each_row() /= sums.tail_rows(1);
  return means;
}

}  // namespace

Alignment align_batches(const Context& context, const arma::fmat& samples,
                        const std::vector<Batch>& batches) {
  context.report("aligning the batches");
  const std::vector<Link> links = link_batches(context, samples, batches);
  const arma::fmat whole = whole_shifts(context, links, batches, samples);
  arma::fmat moved = samples;
  for (uword b = 0; b < batches.size(); ++b) {
    moved.each_col(batches[b].members) += whole.col(b);
  }
  // Each batch moves less the larger it is, and a fixed one not at all.
  arma::fvec met(batches.size(), arma::fill::zeros);
  const auto mass = [&](const uword b) {
    return batches[b].moves ? static_cast<float>(batches[b].members.n_elem) : HUGE_VALF;
  };
  for (const Link& link : links) {
    met[link.one] += mass(link.other);
    met[link.other] += mass(link.one);
  }
  // Once only: further rounds draw a group that one batch has alone into its neighbours.
  const arma::fmat points = LeadingFrame(context, moved).points(moved);
  Pulls pulls{arma::fmat(arma::size(moved), arma::fill::zeros),
              arma::frowvec(moved.n_cols, arma::fill::zeros)};
  for (const Link& link : links) {
    add_mutual_pairs(context, moved, points, batches[link.one].members, batches[link.other].members,
                     pulls);
  }
  for (uword b = 0; b < batches.size(); ++b) {
    if (batches[b].moves) {
      const arma::uvec& members = batches[b].members;
      const float step = 1.0F - mass(b) / (mass(b) + met[b]);
      moved.cols(members) += step * smoothed_pulls(context, pulls, points, members);
    }
  }
  return {moved - samples, met > 0.0F};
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
