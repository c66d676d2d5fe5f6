#include <numeric>

#include "core/linalg/factorise.h"
#include "core/restore/windows.h"

namespace deeplrr::restore {

namespace {

// Windows for each of their values that a group needs before it is halved.
constexpr Index kWindowsToHalve = 12;
// Noise gives a window this much contrast once in 3,000.
constexpr double kClearShape = 16.0;
// Each region counts as if it had also seen this many windows from everywhere.
constexpr double kCommonWindows = 10.0;
// No value of a window is taken to have less than this share of its mean noise.
constexpr double kLeastNoiseShape = 0.02;

}  // namespace

Windows::Windows(const Context& context, const Grid& grid, const Samples& samples,
                 const Index copies)
    : grid_(grid),
      redundancy_(std::clamp<Index>(std::sqrt(2e5 * copies / grid.size() / samples.size()), 1, 4)),
      overlap_(redundancy_ * std::sqrt(copies)) {
  if (grid.is_image()) {
    const Index side = grid.channels == 1 ? 6 : (grid.channels <= 4 ? 4 : 2);
    tall_ = std::min(side, grid.height);
    wide_ = std::min(side, grid.width);
  } else {
    const Index length = std::clamp<Index>(64 / grid.channels, 2, 32);
    tall_ = std::min(length, (grid.height + 1) / 2);
    wide_ = std::min(length, (grid.width + 1) / 2);
  }
  for (Index channel = 0; channel < grid.channels; ++channel) {
    for (Index col = 0; col < wide_; ++col) {
      for (Index row = 0; row < tall_; ++row) {
        offsets_.push_back(channel * grid.pixels() + col * grid.height + row);
      }
    }
  }
  Patches patches;
  const std::vector<Corner> all = corners({0, stride()});
  for (const Sample& sample : samples) {
    for (const Corner& corner : all) {
      for (const Index offset : offsets_) {
        const Index i = corner.first + offset;
        patches.values.push_back(sample.mended(i) - sample.base_at(i));
        patches.noise.push_back(sample.noise[i]);
      }
      patches.groups.push_back(0);
      patches.regions.push_back(corner.region);
    }
  }
  learn(context, {std::move(patches)}, false);
}

Windows::Group Windows::fit_group(const Context& context, const Members& members) const {
  const auto length = static_cast<uword>(size());
  arma::mat windows(length, members.size());
  arma::mat noise(length, members.size());
  for (uword i = 0; i < windows.n_cols; ++i) {
    std::copy_n(members[i].values, length, windows.colptr(i));
    std::copy_n(members[i].noise, length, noise.colptr(i));
  }
  // Noisier windows count for less.
  noise += kLeastVariance;
  const arma::vec levels = arma::mean(noise, 0).t();
  const arma::vec weights = arma::normalise(1.0 / (levels + 10.0 * arma::median(levels)), 1);
  const arma::vec mean = product(context, windows, weights);
  arma::vec shape = product(context, noise, weights);
  Group group;
  group.noise = arma::mean(shape);
  group.count = 1.0 / arma::dot(weights, weights);
  shape = arma::clamp(shape / group.noise, kLeastNoiseShape, arma::datum::inf);
  const arma::vec roots = arma::sqrt(shape);
  for (uword i = 0; i < windows.n_cols; ++i) {
    windows.col(i) = (windows.col(i) - mean) / roots * std::sqrt(weights[i]);
  }
  arma::mat scatter;
  gram(context, scatter, windows);
  EigenPairs pairs = largest_eigenpairs(context, scatter, length);
  pairs.vectors.each_col() /= roots;
  group.mean.assign(mean.begin(), mean.end());
  group.noise_shape.assign(shape.begin(), shape.end());
  group.directions.assign(pairs.vectors.begin(), pairs.vectors.end());
  // A small group has not seen every direction.
  const double least = pairs.values[std::min<Index>(size() - 1, group.count / 4)];
  // Weak directions fade slowly, so the noise's spectrum is taken to be narrower than it is.
  const double ratio = 0.35 * overlap_ * size() / group.count;
  for (const double variance : pairs.values) {
    // The strength of a direction that noise and sampling would have raised to this variance.
    const double excess = std::max(variance, least) / group.noise - 1.0 - ratio;
    const double root = excess * excess - 4.0 * ratio;
    const double strength = excess > 0.0 && root > 0.0 ? (excess + std::sqrt(root)) / 2.0 : 0.0;
    group.variances.push_back(group.noise * strength);
  }
  return group;
}

// The first two calls halve the groups by contrast, the third by brightness, and later ones by
// slope. A group's first direction is about its brightness, and the next two are its slopes.
std::vector<Windows::Members> Windows::halve(std::vector<Members> members) {
  const Index turn = splits_++;
  for (Index g = 0; g < groups(); ++g) {
    const Index count = to_index(members[g].size());
    const Group& group = groups_[g];
    const auto along = [&](const float* const values, const Index direction) {
      double sum = 0.0;
      for (Index j = 0; j < size(); ++j) {
        sum += (values[j] - group.mean[j]) *
               group.directions[std::min(direction, size() - 1) * size() + j];
      }
      return sum;
    };
    // Halving a group of mere noise would underestimate the noise in each half. From such a group
    // only the few windows with a clear shape are split off, or a rare spot would be lost in it.
    const double strength = group.variances[std::min<Index>(1, size() - 1)];
    const bool varied = strength > group.noise;
    std::vector<std::pair<double, Index>> keys;
    Index shaped = 0;
    for (Index i = 0; i < count; ++i) {
      const float* const values = members[g][i].values;
      const double first = along(values, 0);
      const double second = along(values, 1);
      const double third = along(values, 2);
      const double contrast = second * second + third * third;
      const double key = turn == 2 ? first : (turn % 2 == 1 ? second : third);
      keys.emplace_back(turn < 2 || !varied ? contrast : key, i);
      shaped += contrast > kClearShape * (group.noise + strength) ? 1 : 0;
    }
    const Index parted = varied ? count / 2 : 2 * shaped;
    if (count < kWindowsToHalve * size() * overlap_ || parted > count / 2 ||
        parted < 2 * size() * overlap_) {
      continue;
    }
    std::sort(keys.begin(), keys.end());
    Members lower;
    Members upper;
    for (Index i = 0; i < count; ++i) {
      (i < count - parted ? lower : upper).push_back(members[g][keys[i].second]);
    }
    members[g] = std::move(lower);
    members.push_back(std::move(upper));
  }
  return members;
}

void Windows::learn(const Context& context, const std::vector<Patches>& patches, const bool split) {
  std::vector<Members> members(std::max<Index>(1, groups()));
  double total = 0.0;
  for (const Patches& some : patches) {
    total += some.groups.size();
    for (std::size_t i = 0; i < some.groups.size(); ++i) {
      members[some.groups[i]].push_back(
          {&some.values[i * size()], &some.noise[i * size()], some.regions[i]});
    }
  }
  if (split) {
    members = halve(std::move(members));
  }
  std::stable_sort(members.begin(), members.end(),
                   [](const Members& a, const Members& b) { return a.size() > b.size(); });
  while (members.size() > 1 && to_index(members.back().size()) < 2 * size() * overlap_) {
    members.pop_back();
  }
  groups_.resize(members.size());
  const Index rows = groups() * size();
  projectors_.assign(rows * (size() + 1), 0.0F);
  costs_.resize(kRegionsPerSide * kRegionsPerSide * groups());
  context.parallel(members.size(), [&](const std::size_t g) {
    const Group& group = groups_[g] = fit_group(context, members[g]);
    for (Index d = 0; d < size(); ++d) {
      const double* const direction = &group.directions[d * size()];
      for (Index j = 0; j < size(); ++j) {
        projectors_[j * rows + g * size() + d] = direction[j];
      }
      projectors_[size() * rows + g * size() + d] =
          -std::inner_product(group.mean.begin(), group.mean.end(), direction, 0.0);
    }
    Values odds(kRegionsPerSide * kRegionsPerSide, kCommonWindows * members[g].size() / total);
    for (const Member& member : members[g]) {
      odds[member.region] += 1.0F;
    }
    for (std::size_t region = 0; region < odds.size(); ++region) {
      costs_[region * groups() + g] = -2.0F * std::log(odds[region]);
    }
  });
  levels_ = std::vector<Level>(kLevels);
}

}  // namespace deeplrr::restore
