#include <array>
#include <numeric>

#include "core/linalg/factorise.h"
#include "core/restore/windows.h"

namespace deeplrr::restore {

namespace {

// Windows for each of their values that a group needs before it is halved.
constexpr Index kWindowsToHalve = 12;
// The most by which a floor of noise slopes, from the weakest quarter of directions to the next.
// That of clean photographs is about 2.
constexpr double kLevelFloor = 1.2;
// The share of the windows, from the smoothest, in which noise is measured.
constexpr double kSmoothShare = 0.3;
// Noise is measured in up to this many bands of brightness, each of at least this many groups.
constexpr std::size_t kMostBands = 4;
constexpr std::size_t kGroupsPerBand = 4;
// Fine grain in the picture can raise a band's floor by less than this factor.
constexpr double kLeastRise = 2.0;
// Each region counts as if it had also seen this many windows from everywhere.
constexpr double kCommonWindows = 10.0;

}  // namespace

Windows::Group Windows::fit_group(const Context& context, const Members& members) const {
  const auto length = static_cast<uword>(size());
  arma::mat windows(length, members.size());
  for (uword i = 0; i < windows.n_cols; ++i) {
    std::copy_n(members[i].first, length, windows.colptr(i));
  }
  const arma::vec mean = arma::mean(windows, 1);
  windows.each_col() -= mean;
  arma::mat scatter;
  gram(context, scatter, windows);
  const EigenPairs pairs = largest_eigenpairs(context, scatter / windows.n_cols, length);
  Group group;
  group.mean.assign(mean.begin(), mean.end());
  group.directions.assign(pairs.vectors.begin(), pairs.vectors.end());
  group.variances.assign(pairs.values.begin(), pairs.values.end());
  group.count = static_cast<double>(members.size());
  return group;
}

// Twice by contrast, then by brightness, and then by slope: a group's first direction is about
// its brightness, and the next two its slopes.
std::vector<Windows::Members> Windows::halve(std::vector<Members> members) {
  const Index turn = splits_++;
  for (Index g = 0; g < groups(); ++g) {
    const Index count = to_index(members[g].size());
    const Group& group = groups_[g];
    // Halves of mere noise would each look quieter than it is.
    const bool varied = group.variances[std::min<Index>(1, size() - 1)] > noise_;
    if (count < kWindowsToHalve * size() * redundancy_ || !varied) {
      continue;
    }
    const auto along = [&](const float* const values, const Index direction) {
      double sum = 0.0;
      for (Index j = 0; j < size(); ++j) {
        sum += (values[j] - group.mean[j]) *
               group.directions[std::min(direction, size() - 1) * size() + j];
      }
      return sum;
    };
    std::vector<std::pair<double, Index>> keys;
    for (Index i = 0; i < count; ++i) {
      const float* const values = members[g][i].first;
      const double second = along(values, 1);
      const double third = along(values, 2);
      const double slope = turn % 2 == 1 ? second : third;
      const double key = turn == 2 ? along(values, 0) : slope;
      keys.emplace_back(turn < 2 ? second * second + third * third : key, i);
    }
    std::sort(keys.begin(), keys.end());
    Members lower;
    Members upper;
    for (Index i = 0; i < count; ++i) {
      (2 * i < count ? lower : upper).push_back(members[g][keys[i].second]);
    }
    members[g] = std::move(lower);
    members.push_back(std::move(upper));
  }
  return members;
}

void Windows::weigh_regions(const std::vector<Members>& members) {
  constexpr Index kRegions = kRegionsPerSide * kRegionsPerSide;
  double total = 0.0;
  for (const Group& group : groups_) {
    total += group.count;
  }
  odds_.assign(kRegions * groups(), 0.0F);
  for (Index g = 0; g < groups(); ++g) {
    for (Index region = 0; region < kRegions; ++region) {
      odds_[region * groups() + g] = static_cast<float>(kCommonWindows * groups_[g].count / total);
    }
    for (const auto& member : members[g]) {
      odds_[member.second * groups() + g] += 1.0F;
    }
  }
}

// Noise shows as a floor under the variances of every group. Detail does not: its weakest
// directions keep falling, and are weaker in the smoothest groups.
double Windows::noise_floor(const std::vector<Group*>& some, const double doubt) const {
  const Index quarter = std::max<Index>(1, size() / 4);
  std::vector<std::array<double, 3>> floors;
  double total = 0.0;
  for (const Group* const member : some) {
    const Group& group = *member;
    const auto end = group.variances.end();
    const double last = std::accumulate(end - quarter, end, 0.0) / quarter;
    const auto before = end - std::min(2 * quarter, size());
    const double previous = std::accumulate(before, before + quarter, 0.0) / quarter;
    // Sampling spreads equal variances; these are the quarters' means under the semicircle law.
    const double spread = std::sqrt(std::min(0.5, size() / group.count));
    floors.push_back({last / (1.0 - 1.27 * spread + 0.35 * spread * spread),
                      previous / (1.0 - 0.4 * spread - 0.3 * spread * spread), group.count});
    total += group.count;
  }
  std::sort(floors.begin(), floors.end());
  double last = 0.0;
  double previous = 0.0;
  double taken = 0.0;
  for (const auto& floor : floors) {
    const double share = std::min(floor[2], kSmoothShare * total - taken);
    last += share * floor[0];
    previous += share * floor[1];
    taken += share;
  }
  const double noise = last / taken;
  // Filling in values leaves a faint floor of its own.
  const double faintest = 10.0 * kLeastVariance + 0.004 * doubt * doubt;
  const bool found = size() >= 8 && noise > faintest && noise < most_noise_ &&
                     previous < (kLevelFloor + std::sqrt(size() / total)) * last;
  return found ? noise : 0.0;
}

// Noise is weaker in the dark where it was clipped or comes from counting light. So the groups of
// each brightness have their own, if that is far higher.
void Windows::separate_noise(const double doubt) {
  std::vector<Group*> sorted;
  double total = 0.0;
  for (Group& group : groups_) {
    sorted.push_back(&group);
    total += group.count;
  }
  const auto brightness = [](const Group* const group) {
    return std::accumulate(group->mean.begin(), group->mean.end(), 0.0);
  };
  std::stable_sort(sorted.begin(), sorted.end(), [&](const Group* const a, const Group* const b) {
    return brightness(a) < brightness(b);
  });
  const double common = noise_floor(sorted, doubt);
  const std::size_t bands = std::clamp<std::size_t>(sorted.size() / kGroupsPerBand, 1, kMostBands);
  std::vector<std::vector<Group*>> banded;
  std::vector<double> floors;
  for (std::size_t band = 0; band < bands; ++band) {
    banded.emplace_back(sorted.begin() + to_index(band * sorted.size() / bands),
                        sorted.begin() + to_index((band + 1) * sorted.size() / bands));
    floors.push_back(noise_floor(banded.back(), doubt));
  }
  // The darkest band may have none. A floor in only some of the others is grain.
  const bool noisy =
      common > 0.0 || (bands > 2 && std::count(floors.begin(), floors.end(), 0.0) < 2);
  noise_ = 0.0;
  for (std::size_t band = 0; band < bands; ++band) {
    for (Group* const group : banded[band]) {
      group->noise = noisy && floors[band] > kLeastRise * common ? floors[band] : common;
      noise_ += group->noise * group->count / total;
    }
  }
  for (Group& group : groups_) {
    const double noise = group.noise;
    const double ratio = size() / group.count;
    // A small group has not seen every direction.
    const double least = group.variances[std::min<Index>(size() - 1, group.count / 4)];
    for (double& variance : group.variances) {
      variance = std::max({variance, least, 0.0});
      if (noise > 0.0) {
        // The strength of a direction that sampling would have raised to this variance.
        const double excess = variance / noise - 1.0 - ratio;
        const double root = excess * excess - 4.0 * ratio;
        variance = excess > 0.0 && root > 0.0 ? noise * (excess + std::sqrt(root)) / 2.0 : 0.0;
      }
    }
  }
}

void Windows::learn(const Context& context, const std::vector<Patches>& patches, const bool split) {
  std::vector<Members> members(std::max<Index>(1, groups()));
  double doubt = 0.0;
  for (const Patches& some : patches) {
    doubt += some.doubt / patches.size();
    for (std::size_t i = 0; i < some.groups.size(); ++i) {
      members[some.groups[i]].emplace_back(&some.values[i * size()], some.regions[i]);
    }
  }
  if (split) {
    members = halve(std::move(members));
  }
  std::stable_sort(members.begin(), members.end(),
                   [](const Members& a, const Members& b) { return a.size() > b.size(); });
  while (members.size() > 1 && to_index(members.back().size()) < 2 * size() * redundancy_) {
    members.pop_back();
  }
  groups_.resize(members.size());
  context.parallel(members.size(),
                   [&](const std::size_t g) { groups_[g] = fit_group(context, members[g]); });
  weigh_regions(members);
  separate_noise(doubt);
  invert(context);
}

void Windows::set_noise(const Context& context, const double noise) {
  noise_ = noise;
  for (Group& group : groups_) {
    group.noise = noise;
  }
  invert(context);
}

void Windows::invert(const Context& context) {
  const Index depth = size() + 1;
  whiteners_.resize(groups() * size() * depth);
  costs_.resize(odds_.size());
  context.parallel(groups_.size(), [&](const std::size_t g) {
    Group& group = groups_[g];
    std::vector<double> scaled = group.directions;
    double log_volume = 0.0;
    for (Index d = 0; d < size(); ++d) {
      const double variance = group.variances[d] + group.noise + kLeastVariance;
      log_volume += std::log(variance);
      float* const whitener = &whiteners_[(g * size() + d) * depth];
      double shift = 0.0;
      for (Index j = 0; j < size(); ++j) {
        double& entry = scaled[d * size() + j];
        entry /= std::sqrt(variance);
        whitener[j] = static_cast<float>(entry);
        shift -= entry * group.mean[j];
      }
      whitener[size()] = static_cast<float>(shift);
    }
    group.precision.resize(scaled.size());
    context.kernels().gemm_double({{scaled.data(), size(), false},
                                   {scaled.data(), size(), true},
                                   size(),
                                   size(),
                                   size(),
                                   1.0,
                                   false,
                                   group.precision.data(),
                                   size()});
    for (std::size_t at = g; at < odds_.size(); at += groups_.size()) {
      costs_[at] = static_cast<float>(log_volume - 2.0 * std::log(odds_[at]));
    }
  });
}

}  // namespace deeplrr::restore
