#include "core/cluster/evidence.h"

#include <map>

#include "core/linalg/lanes.h"

namespace deeplrr {

namespace {

constexpr uword kTestFolds = 4;
constexpr uword kMostTrainers = 48;
constexpr uword kNearTrainers = 4;

// The direction compares a sample with all members of each side, which is linear, or with its few
// nearest, which follows curves. Selection alone leaves a shallow dip in noise, so a dip counts
// only from where the mean of -log(distance from the border), 1 if flat, falls below the margin.
struct Contrast {
  uword nearest;
  double margin;
};
constexpr std::array kContrasts{Contrast{kMostTrainers, 0.8}, Contrast{kNearTrainers, 0.7}};

// Stands for a trainer's cosine with itself, below every other.
constexpr float kSelf = -2.0F;

// Each row's mean closeness to its `count` nearest members. Several rows are done at once.
arma::fvec near_closeness(const arma::fmat& similarity, const arma::uvec& members,
                          const uword count) {
  arma::fmat best(similarity.n_rows, kNearTrainers);
  for_lanes<float>(similarity.n_rows, [&](const auto rows) {
    std::array<Lanes<float>, kNearTrainers> top{};
    top.fill(Lanes<float>{} + kSelf);
    for (const uword member : members) {
      Lanes<float> next = rows.read(similarity.colptr(member));
      for (Lanes<float>& held : top) {
        const Lanes<float> lesser = held < next ? held : next;
        held = larger(held, next);
        next = lesser;
      }
    }
    for (uword rank = 0; rank < kNearTrainers; ++rank) {
      rows.write(best.colptr(rank), top.at(rank));
    }
  });
  return -arma::mean(arma::sqrt(arma::clamp(1.0F - best.head_cols(count), 0.0F, 3.0F)), 1);
}

// Positive towards side 1. Row j of `similarity` compares sample j with the trainers.
arma::vec contrast(const arma::fmat& similarity, const arma::uvec& sides, const uword nearest,
                   const bool of_trainers) {
  const uword fewest = std::min(arma::accu(sides == 0), arma::accu(sides == 1)) - 1;
  const auto closeness = [&](const uword side) -> arma::fvec {
    const arma::uvec members = arma::find(sides == side);
    if (nearest < kMostTrainers) {
      return near_closeness(similarity, members, std::min(nearest, fewest));
    }
    arma::fvec sums(similarity.n_rows, arma::fill::zeros);
    for (const uword member : members) {
      sums += similarity.col(member);
    }
    arma::fvec means = sums / members.n_elem;
    if (of_trainers) {
      means(members) = (sums(members) - kSelf) / (members.n_elem - 1);
    }
    return means;
  };
  return arma::conv_to<arma::vec>::from(closeness(1) - closeness(0));
}

// For each side, a column of the sum of -log(distance) and the count of the held-out samples
// between the border and the side's centre. The trainers choose their sides again by themselves.
arma::mat held_out_dip(const arma::fmat& among, const arma::fmat& held_out, arma::uvec sides,
                       const Contrast& how) {
  arma::mat dip(2, 2, arma::fill::zeros);
  std::array<double, 2> centres{};
  double border = 0.0;
  for (int round = 0; round < 2; ++round) {
    if (std::min(arma::accu(sides == 0), arma::accu(sides == 1)) < 2) {
      return dip;
    }
    const arma::vec own = contrast(among, sides, how.nearest, true);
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
  for (const double score : contrast(held_out, sides, how.nearest, false)) {
    const uword side = score > border ? 1 : 0;
    if (const double distance = 0.8 * (score - border) / (centres.at(side) - border);
        distance < 1.0) {
      dip.col(side) += arma::vec{-std::log(std::max(distance, 0.01)), 1.0};
    }
  }
  return dip;
}

// The weaker side's z-score, in the clearest of the slices. At the margin the sums have a gamma
// distribution, whose cube root is nearly normal.
double dip_score(const arma::cube& dips) {
  double best = -10.0;
  for (uword slice = 0; slice < dips.n_slices; ++slice) {
    const arma::rowvec counts = dips.slice(slice).row(1);
    const arma::rowvec means = dips.slice(slice).row(0) / (counts + 1e-9);
    const arma::rowvec spread = 1.0 / arma::sqrt(9.0 * counts + 1e-9);
    const double margin = kContrasts.at(slice % kContrasts.size()).margin;
    best = std::max(
        best,
        arma::min((1.0 - arma::square(spread) - arma::pow(means / margin, 1.0 / 3)) / spread));
  }
  return best;
}

// Two imagined samples of a flat density keep a few real ones from showing a deep dip.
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

}  // namespace

PairTest::PairTest(const Context& context, const Fusion& fusion)
    : context_(context), space_(fusion.space()) {
  constexpr uword kMostDirections = 100;
  views_.push_back(ridge_view(context, space_.tested, Centring::kDistances, 0.0));
  for (const Centring centring : {Centring::kDirections, Centring::kNone}) {
    if (const ViewTraits* const lead = fusion.heaviest(centring); lead != nullptr) {
      View view = ridge_view(context, space_.tested, centring, lead->freedom);
      view.map = view.map.head_cols(std::min(kMostDirections, view.map.n_cols)).eval();
      views_.push_back(std::move(view));
    }
  }
}

// A slice for each view and contrast. The first cluster is the smaller.
arma::cube PairTest::test_pair(const arma::uvec& first, const arma::uvec& second) const {
  arma::cube dips(2, 2, views_.size() * kContrasts.size(), arma::fill::zeros);
  if (first.n_elem <= kTestFolds) {
    return dips;
  }
  // Both are thinned alike, or their border would show a step.
  const double rate =
      std::clamp(600.0 / (first.n_elem + second.n_elem), std::min(1.0, 30.0 / first.n_elem), 1.0);
  const auto thinned = [&](const arma::uvec& all) -> arma::uvec {
    return all(spaced(all.n_elem, static_cast<uword>(rate * all.n_elem)));
  };
  const uword split = thinned(first).n_elem;
  const arma::uvec samples = space_.samples(arma::join_cols(thinned(first), thinned(second)));
  const arma::uvec places = spaced(samples.n_elem, samples.n_elem);
  const arma::uvec folds = places - places / kTestFolds * kTestFolds;
  for (uword view = 0; view < views_.size(); ++view) {
    const arma::fmat points = view_points(context_, views_[view], space_.tested, samples);
    for (uword fold = 0; fold < kTestFolds; ++fold) {
      arma::uvec trainers;
      for (const uword side : {0, 1}) {
        const arma::uvec own = arma::find(folds != fold && (places >= split) == side);
        trainers =
            arma::join_cols(trainers, own(spaced(own.n_elem, std::min(kMostTrainers, own.n_elem))));
      }
      const arma::fmat trained = points.cols(trainers);
      const auto similarity = [&](const arma::fmat& others) {
        arma::fmat cosines;
        multiply(context_, cosines, transposed(others), trained);
        return views_[view].is_signed() ? cosines : arma::fmat(arma::abs(cosines));
      };
      arma::fmat among = similarity(trained);
      among.diag().fill(kSelf);
      const arma::fmat held_out = similarity(points.cols(arma::find(folds == fold)));
      for (uword c = 0; c < kContrasts.size(); ++c) {
        dips.slice(view * kContrasts.size() + c) +=
            held_out_dip(among, held_out, trainers >= split, kContrasts.at(c));
      }
    }
  }
  return dips;
}

Evidence PairTest::operator()(const Labels& labels, const Graph& links) const {
  // Simulated noise seldom passes these, though every level of a fit has its chance.
  constexpr double kPairBar = 2.5;
  constexpr double kPooledBar = 0.5;
  std::vector<std::vector<uword>> members(links.size());
  for (uword node = 0; node < labels.size(); ++node) {
    members[labels[node]].push_back(node);
  }
  Evidence found{arma::zeros(links.size()), singletons(links.size()), 0.0, -HUGE_VAL};
  if (links.size() < 2) {
    return found;
  }
  std::map<std::pair<Node, Node>, arma::cube> tested;
  arma::cube pooled(2, 2, views_.size() * kContrasts.size(), arma::fill::zeros);
  for (Node cluster = 0; cluster < links.size(); ++cluster) {
    context_.poll();
    found.nearest[cluster] = nearest_cluster(links, cluster);
    const std::pair<Node, Node> pair =
        std::minmax({cluster, found.nearest[cluster]}, [&](const Node a, const Node b) {
          return std::pair(members[a].size(), a) < std::pair(members[b].size(), b);
        });
    arma::cube& dips = tested[pair];
    if (dips.is_empty()) {
      dips = test_pair(members[pair.first], members[pair.second]);
      pooled += dips;
    }
    const double score = dip_score(dips);
    found.support[cluster] = std::pow(arma::normcdf(score), dips.n_slices);
    found.separation += dip_depth(dips) * members[cluster].size() / labels.size();
    found.strength = std::max(found.strength, score - kPairBar);
  }
  found.strength = std::max(found.strength, dip_score(pooled) - kPooledBar);
  // In few dimensions, communities follow chance gaps that the held-out samples share.
  found.strength -= std::min(1.2, std::pow(8.0 / space_.codes.values.n_rows, 2));
  return found;
}

}  // namespace deeplrr
