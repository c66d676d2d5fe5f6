#include "core/cluster/evidence.h"

#include <array>
#include <map>

#include "core/cluster/overlap.h"
#include "core/linalg/lanes.h"

namespace deeplrr {

namespace {

constexpr uword kTestFolds = 4;
constexpr uword kMostTraining = 48;
constexpr uword kNearest = 4;

// A sample's score is how much closer it is to one cluster than to the other. Closeness is the mean
// over all members, which gives a straight border, or over the `nearest` few, which gives a curved
// one. The statistic is the mean of -log(distance from the border): 1 for a flat density, and less
// for a dip. Clustering leaves a shallow dip even in noise, so it must fall below the `margin`.
struct Contrast {
  uword nearest;
  double margin;
};
constexpr Contrast kStraight{kMostTraining, 0.8};
constexpr Contrast kCurved{kNearest, 0.7};

// Where opposite samples are alike, the clusters are subspaces, and no straight border parts those.
std::vector<Contrast> contrasts_of(const Points& view) {
  return view.is_signed ? std::vector{kCurved, kStraight} : std::vector{kCurved};
}

// Stands for a training sample's cosine with itself, below every other.
constexpr float kSelf = -2.0F;

// For a register's worth of rows: minus the mean distance to the `count` nearest members.
template <typename Rows>
Lanes<float> near_closeness(const Rows rows, const arma::fmat& similarity,
                            const arma::uvec& members, const uword count) {
  std::array<Lanes<float>, kNearest> top{};
  top.fill(Lanes<float>{} + kSelf);
  for (const uword member : members) {
    Lanes<float> next = rows.read(similarity.colptr(member));
#pragma GCC unroll 4
    for (Lanes<float>& held : top) {
      const Lanes<float> lesser = held < next ? held : next;
      held = larger(held, next);
      next = lesser;
    }
  }
  Lanes<float> sum{};
  for (uword rank = 0; rank < count; ++rank) {
    for (uword lane = 0; lane < rows.count; ++lane) {
      sum[lane] -= std::sqrt(std::max(0.0F, 1.0F - top.at(rank)[lane]));
    }
  }
  return sum / static_cast<float>(count);
}

// Positive towards side 1. Row j of `similarity` compares sample j with the training samples, which
// are also its first rows.
arma::vec contrast(const arma::fmat& similarity, const arma::uvec& sides, const uword nearest) {
  const std::array<arma::uvec, 2> members{arma::find(sides == 0), arma::find(sides == 1)};
  const uword count = std::min({nearest, members[0].n_elem - 1, members[1].n_elem - 1});
  arma::fmat closeness(similarity.n_rows, 2, arma::fill::none);
  for (const uword side : {0, 1}) {
    const arma::uvec& own = members.at(side);
    for_lanes<float>(similarity.n_rows, [&](const auto rows) {
      Lanes<float> value{};
      if (nearest < kMostTraining) {
        value = near_closeness(rows, similarity, own, count);
      } else {
        for (const uword member : own) {
          value += rows.read(similarity.colptr(member));
        }
        value /= static_cast<float>(own.n_elem);
      }
      rows.write(closeness.colptr(side), value);
    });
    // A member's mean leaves itself out.
    for (uword i = 0; nearest == kMostTraining && i < own.n_elem; ++i) {
      float& mean = closeness.at(own[i], side);
      mean += (mean - kSelf) / static_cast<float>(own.n_elem - 1);
    }
  }
  return arma::conv_to<arma::vec>::from(closeness.col(1) - closeness.col(0));
}

// For each side, a column of the sum of -log(distance) and the count of the held-out samples
// between the border and the side's centre. The training samples choose their sides again by
// themselves.
arma::mat held_out_dip(const arma::fmat& among, const arma::fmat& all, arma::uvec sides,
                       const Contrast& how) {
  arma::mat dip(2, 2, arma::fill::zeros);
  std::array<double, 2> centres{};
  double border = 0.0;
  arma::vec scores;
  for (int round = 0; round < 2; ++round) {
    if (std::min(arma::accu(sides == 0), arma::accu(sides == 1)) < 2) {
      return dip;
    }
    scores = contrast(round == 0 ? among : all, sides, how.nearest);
    const arma::vec own = scores.head(sides.n_elem);
    const arma::vec low = arma::sort(own(arma::find(sides == 0)));
    const arma::vec high = arma::sort(own(arma::find(sides == 1)), "descend");
    centres = {arma::median(low), arma::median(high)};
    const double gap = centres[1] - centres[0];
    if (!(gap > 0.0)) {
      return dip;
    }
    border = std::clamp((low[low.n_elem * 85 / 100] + high[high.n_elem * 85 / 100]) / 2,
                        centres[0] + gap / 5, centres[1] - gap / 5);
    sides = round == 0 ? arma::uvec(own > border) : sides;
  }
  for (const double score : scores.tail(all.n_rows - sides.n_elem).eval()) {
    const uword side = score > border ? 1 : 0;
    if (const double distance = 0.8 * (score - border) / (centres.at(side) - border);
        distance < 1.0) {
      dip.at(0, side) -= std::log(std::max(distance, 0.01));
      ++dip.at(1, side);
    }
  }
  return dip;
}

// The weaker side's z-score, in the clearest of the slices. At the margin the sums have a gamma
// distribution, whose cube root is nearly normal.
double dip_score(const arma::cube& dips, const std::vector<double>& margins) {
  double best = -10.0;
  for (uword slice = 0; slice < dips.n_slices; ++slice) {
    const arma::rowvec counts = dips.slice(slice).row(1);
    const arma::rowvec means = dips.slice(slice).row(0) / (counts + 1e-9);
    const arma::rowvec spread = 1.0 / arma::sqrt(9.0 * counts + 1e-9);
    const double margin = margins[slice];
    best = std::max(
        best,
        arma::min((1.0 - arma::square(spread) - arma::pow(means / margin, 1.0 / 3)) / spread));
  }
  return best;
}

// The depth of the dip, from 0 to 1. Two pseudo-counts of a flat density shrink it for small pairs.
double dip_depth(const arma::cube& dips) {
  double best = 0.0;
  for (uword slice = 0; slice < dips.n_slices; ++slice) {
    const arma::mat padded = dips.slice(slice) + 2.0;
    best = std::max(best, 1.0 - arma::max(padded.row(0) / padded.row(1)));
  }
  return best;
}

// The cluster that is most linked to this one for its volume, or else the next.
Node nearest_cluster(const Graph& links, const Node cluster) {
  auto nearest = static_cast<Node>((cluster + 1) % links.size());
  double strongest = 0.0;
  links.each_edge(cluster, [&](const Node other, const float weight) {
    if (const double tie = weight / links.volume[other]; tie > strongest) {
      strongest = tie;
      nearest = other;
    }
  });
  return nearest;
}

// A slice for each of the `tests`. The first cluster is the smaller.
arma::cube test_pair(const Context& context, const std::vector<Points>& views, const uword tests,
                     const arma::uvec& first, const arma::uvec& second) {
  arma::cube dips(2, 2, tests, arma::fill::zeros);
  if (first.n_elem < kTestFolds) {
    return dips;
  }
  // Both clusters are subsampled at one rate, or the density would jump at their border.
  const double rate =
      std::clamp(600.0 / (first.n_elem + second.n_elem), std::min(1.0, 30.0 / first.n_elem), 1.0);
  const auto thinned = [&](const arma::uvec& all) -> arma::uvec {
    return all(spaced(all.n_elem, static_cast<uword>(rate * all.n_elem)));
  };
  const uword split = thinned(first).n_elem;
  const arma::uvec samples = arma::join_cols(thinned(first), thinned(second));
  const arma::uvec indices = spaced(samples.n_elem, samples.n_elem);
  const arma::uvec folds = indices - indices / kTestFolds * kTestFolds;
  for (uword fold = 0; fold < kTestFolds; ++fold) {
    arma::uvec training;
    for (const uword side : {0, 1}) {
      const arma::uvec own = arma::find(folds != fold && (indices >= split) == side);
      training =
          arma::join_cols(training, own(spaced(own.n_elem, std::min(kMostTraining, own.n_elem))));
    }
    const arma::uvec compared = samples(arma::join_cols(training, arma::find(folds == fold)));
    uword slice = 0;
    for (const Points& view : views) {
      const arma::fmat points = view.values.cols(compared);
      arma::fmat similarity;
      multiply(context, similarity, transposed(points),
               arma::fmat(points.head_cols(training.n_elem)));
      if (!view.is_signed) {
        similarity = arma::abs(similarity);
      }
      similarity.diag().fill(kSelf);
      const arma::fmat among = similarity.head_rows(training.n_elem);
      for (const Contrast& how : contrasts_of(view)) {
        dips.slice(slice++) += held_out_dip(among, similarity, training >= split, how);
      }
    }
  }
  return dips;
}

}  // namespace

Evidence test_gaps(const Context& context, const std::vector<Points>& views,
                   const Neighbours& edges, const Labels& labels, const uword most) {
  std::vector<double> margins;
  for (const Points& view : views) {
    for (const Contrast& how : contrasts_of(view)) {
      margins.push_back(how.margin);
    }
  }
  const Graph links = contract(context, edges, labels);
  const std::vector<arma::uvec> members = members_of(labels);
  const Labels chosen =
      arma::conv_to<Labels>::from(spaced(links.size(), std::min(links.size(), most)));
  const auto pair_of = [&](const Node cluster) -> std::pair<Node, Node> {
    return std::minmax({cluster, nearest_cluster(links, cluster)}, [&](const Node a, const Node b) {
      return std::pair(members[a].size(), a) < std::pair(members[b].size(), b);
    });
  };
  std::map<std::pair<Node, Node>, arma::cube> tested;
  for (const Node cluster : chosen) {
    tested[pair_of(cluster)];
  }
  context.parallel(tested.size(), [&](const uword i) {
    auto& [pair, dips] = *std::next(tested.begin(), to_index(i));
    dips = test_pair(context, views, margins.size(), members[pair.first], members[pair.second]);
  });
  arma::cube pooled(2, 2, margins.size(), arma::fill::zeros);
  for (const auto& each : tested) {
    pooled += each.second;
  }
  Evidence found{arma::vec(chosen.size()), dip_score(pooled, margins), 0.0, margins.size()};
  double covered = 0.0;
  for (uword i = 0; i < chosen.size(); ++i) {
    const arma::cube& dips = tested.at(pair_of(chosen[i]));
    const auto size = static_cast<double>(members[chosen[i]].size());
    found.scores[i] = dip_score(dips, margins);
    found.depth += dip_depth(dips) * size;
    covered += size;
  }
  found.depth /= covered;
  return found;
}

}  // namespace deeplrr
