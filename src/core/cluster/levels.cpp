#include "core/cluster/levels.h"

#include "core/cluster/communities.h"
#include "core/cluster/overlap.h"

namespace deeplrr {

namespace {

constexpr double kFirmSupport = 0.9;  // the usual level of a one-sided test
constexpr uword kStepsToDouble = 2;   // of the hierarchy's resolutions
constexpr uword kFewestMembers = 5;   // on average; smaller clusters cannot be tested
constexpr uword kAlwaysListed = 4;    // the numbers of clusters that users try first

// Joins each cluster without support to its nearest, until all have some. That leaves a small,
// distinct cluster beside a large one, which no resolution of modularity does.
Clustering supported_part(const Context& context, const Fusion& fusion, const PairTest& test,
                          Clustering clustering) {
  while (clustering.k > 1) {
    const Graph links = contract(context, fusion.hierarchy().graph(), clustering.labels);
    const Evidence evidence = test(fusion.to_nodes(clustering.labels), links, true);
    if (evidence.support.min() >= kFirmSupport) {
      break;
    }
    Labels joined = singletons(clustering.k);
    for (const uword weak : arma::find(evidence.support < kFirmSupport).eval()) {
      std::replace(joined.begin(), joined.end(), Node{joined[weak]},
                   Node{joined[evidence.nearest[weak]]});
    }
    clustering.labels = compose(clustering.labels, joined);
    clustering.k = renumber(clustering.labels);
  }
  for (const Clustering& other : fusion.hierarchy().clusterings()) {
    clustering.resolution = other.k >= clustering.k ? other.resolution : clustering.resolution;
  }
  return clustering;
}

// The hierarchies' step at this resolution.
uword step_at(const Fusion& fusion, const double resolution) {
  const std::vector<Clustering>& all = fusion.hierarchy().clusterings();
  return std::count_if(all.begin(), all.end() - 1,
                       [&](const Clustering& other) { return other.resolution > resolution; });
}

const Labels& labels_at(const Hierarchy& hierarchy, const uword step) {
  return hierarchy.clusterings()[std::min<uword>(step, hierarchy.clusterings().size() - 1)].labels;
}

double likeness(const Fusion& fusion, const Labels& first, const Labels& second) {
  return std::max(0.0, Overlap(first, second, fusion.group_sizes()).agreement());
}

Level rate_level(const Context& context, const Fusion& fusion, const PairTest& test,
                 Clustering clustering) {
  const Graph& graph = fusion.hierarchy().graph();
  const Labels& labels = clustering.labels;
  const uword step = step_at(fusion, clustering.resolution);
  const auto like = [&](const uword hierarchy, const uword at) {
    return likeness(fusion, labels, labels_at(fusion.hierarchies()[hierarchy], at));
  };
  Level level;
  level.modularity = std::max(0.0, quality(graph, labels).modularity);
  for (uword subsample = 1; subsample <= Fusion::kSubsamples; ++subsample) {
    level.agreement += like(subsample, step) / Fusion::kSubsamples;
  }
  const uword coarser = step + kStepsToDouble;
  level.persistence =
      (like(0, step < kStepsToDouble ? coarser : step - kStepsToDouble) + like(0, coarser)) / 2;
  level.evidence = test(fusion.to_nodes(labels), contract(context, graph, labels), false);
  level.clustering = std::move(clustering);
  return level;
}

// From 0 to 1: whether the level recurs, cuts few edges, lasts, and has gaps between its clusters.
double merit(const Level& level) {
  constexpr double kAmpleEvidence = 10.0;  // a z-score beyond which more adds little
  constexpr double kNoEvidence = -1.0;     // lower ones differ only by chance
  const double soft = std::log1p(std::exp(std::max(kNoEvidence, level.evidence.strength)));
  return level.agreement *
         std::cbrt(level.modularity * level.persistence * soft / (soft + kAmpleEvidence));
}

// Labelled data from many fields has its classes at about one resolution, so that is the start.
// The tails are heavy, since some data has a hundred classes. A finer level is freed of the prior
// as its merit grows. A coarser one is not: wherever classes are distinct, unions of them are too.
double prior(const double resolution, const double own_merit) {
  constexpr double kUsualResolution = 0.2;
  constexpr double kCoarsePull = 0.25;  // a quarter of the resolution needs 1.5 times the merit
  constexpr double kFinePull = 0.4;     // four times the resolution needs up to twice the merit
  constexpr double kFreeMerit = 0.5;    // levels that slice a cloud stay well below this
  const double octaves = std::log2(resolution / kUsualResolution);
  const double doubt = std::max(0.0, 1.0 - std::pow(own_merit / kFreeMerit, 2));
  return std::pow(1.0 + octaves * octaves, octaves < 0.0 ? -kCoarsePull : -kFinePull * doubt);
}

// A level stands for all of the hierarchy's steps with its number of groups, so it gets the weight
// of each.
double weight_of(const Fusion& fusion, const Level& level, const std::vector<double>& resolutions) {
  constexpr double kSharpness = 4.0;      // a fifth more merit doubles the weight
  constexpr double kLeastMerit = 1e-3;    // leaves the choice to the prior if no level has merit
  constexpr double kShallowestDip = 0.2;  // clustering leaves dips of this depth in noise
  constexpr double kDipDimensions = 4.0;  // the depth of the dips counts fully in this many
  // In few dimensions even the slices of noise recur, so the depth of the dips counts there too.
  const double dimensions = std::max<uword>(2, fusion.space().codes.values.n_rows);
  const double depth = std::pow(std::max(kShallowestDip, level.evidence.separation),
                                std::pow(kDipDimensions / dimensions, 2));
  const double own = std::max(kLeastMerit, merit(level));
  double weight = 0.0;
  for (const double resolution : resolutions) {
    weight += std::pow(own * depth * prior(resolution, own), kSharpness);
  }
  return weight;
}

double score_of(const Fusion& fusion, const Level& level, const std::vector<Level>& levels) {
  // Enough to decide between levels of like merit, and too little to overrule a clear one.
  constexpr double kUsualVote = 0.25;
  const Labels& labels = level.clustering.labels;
  double score = kUsualVote * likeness(fusion, labels, fusion.usual());
  for (const Level& other : levels) {
    score += (1.0 - kUsualVote) * other.weight * likeness(fusion, labels, other.clustering.labels);
  }
  return std::min(1.0, score);
}

// A partition, and the resolutions that it stands for.
struct Candidate {
  Clustering clustering;
  std::vector<double> resolutions;
};

std::vector<Candidate> candidates_of(const Context& context, const Fusion& fusion) {
  std::vector<Candidate> candidates;
  const std::vector<Clustering>& all = fusion.hierarchy().clusterings();
  // The middle one stands for a run of partitions with the same number of groups.
  for (auto first = all.begin(); first != all.end() && first->k > 1;) {
    const auto end = std::find_if(
        first, all.end(), [&](const Clustering& clustering) { return clustering.k != first->k; });
    if (kFewestMembers * first->k <= fusion.views().nodes()) {
      candidates.push_back({*(first + (end - first) / 2), {}});
      std::transform(first, end, std::back_inserter(candidates.back().resolutions),
                     [](const Clustering& clustering) { return clustering.resolution; });
    }
    first = end;
  }
  // In many dimensions the hierarchy can step from several groups straight to one.
  for (uword k = 2; k <= std::min<uword>(kAlwaysListed, fusion.hierarchy().graph().size() / 2);
       ++k) {
    if (std::none_of(candidates.begin(), candidates.end(),
                     [&](const Candidate& other) { return other.clustering.k == k; })) {
      Clustering clustering = fusion.hierarchy().cut(context, k);
      const double resolution = clustering.resolution;
      candidates.push_back({std::move(clustering), {resolution}});
    }
  }
  return candidates;
}

}  // namespace

std::vector<Level> find_levels(const Context& context, const Fusion& fusion, const PairTest& test) {
  context.report("testing the splits");
  const std::vector<Candidate> candidates = candidates_of(context, fusion);
  std::vector<Level> levels(candidates.size());
  if (levels.empty()) {
    return levels;
  }
  context.parallel(levels.size(), [&](const uword i) {
    levels[i] = rate_level(context, fusion, test, candidates[i].clustering);
    levels[i].weight = weight_of(fusion, levels[i], candidates[i].resolutions);
  });
  const auto finest = std::max_element(
      levels.begin(), levels.end(), [](auto& a, auto& b) { return a.modularity < b.modularity; });
  if (Clustering clustering = supported_part(context, fusion, test, finest->clustering);
      clustering.k > 1) {
    Level& level = levels.emplace_back(rate_level(context, fusion, test, std::move(clustering)));
    level.weight = weight_of(fusion, level, {level.clustering.resolution});
  }
  double total = 0.0;
  for (const Level& level : levels) {
    total += level.weight;
  }
  for (Level& level : levels) {
    level.weight /= total;
  }
  context.parallel(levels.size(),
                   [&](const uword i) { levels[i].score = score_of(fusion, levels[i], levels); });
  std::stable_sort(levels.begin(), levels.end(), [](const Level& a, const Level& b) {
    return a.clustering.k != b.clustering.k ? a.clustering.k < b.clustering.k : a.score > b.score;
  });
  std::vector<Level> distinct;
  for (Level& level : levels) {
    if (!distinct.empty() && distinct.back().clustering.k == level.clustering.k) {
      distinct.back().weight += level.weight;
    } else {
      distinct.push_back(std::move(level));
    }
  }
  return distinct;
}

Level further_level(const Context& context, const Fusion& fusion, const PairTest& test,
                    const std::vector<Level>& levels, const uword k) {
  Level level = rate_level(context, fusion, test, fusion.hierarchy().cut(context, k));
  level.clustering.k = k;
  level.score = score_of(fusion, level, levels);
  return level;
}

double recurrence(const Fusion& fusion, const std::vector<Level>& levels, const Labels& labels) {
  const Labels sample = arma::conv_to<Labels>::from(fusion.sample());
  const Labels own = compose(sample, labels);
  double sum = 0.0;
  for (const Level& level : levels) {
    const uword step = step_at(fusion, level.clustering.resolution);
    for (uword subsample = 1; subsample <= Fusion::kSubsamples; ++subsample) {
      const Labels other = fusion.to_nodes(labels_at(fusion.hierarchies()[subsample], step));
      sum += level.weight * std::max(0.0, Overlap(own, compose(sample, other)).agreement());
    }
  }
  return sum / Fusion::kSubsamples;
}

}  // namespace deeplrr
