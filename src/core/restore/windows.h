// The low-rank model of local windows. Similar windows, from any place in any sample, form a group,
// and each group is a Gaussian: a few strong directions, and noise.
#ifndef DEEPLRR_CORE_RESTORE_WINDOWS_H
#define DEEPLRR_CORE_RESTORE_WINDOWS_H

#include "core/restore/sample.h"
#include "core/runtime/context.h"

namespace deeplrr::restore {

// What the layer of whole samples hands on. Either part may be empty.
struct Backdrop {
  Values base;  // the windows model what this leaves
  Values fill;  // a guess for values deep in a hole, and NaN elsewhere
  float fill_variance = 1.0F;
};

// Windows without gaps or errors, side by side, with the group and the region of each.
struct Patches {
  Values values;
  std::vector<Index> groups;
  std::vector<Index> regions;
  double doubt = 0.0;  // the mean of the sample that they are from
};

// Where the windows of one pass lie.
struct Pass {
  Index number;   // shifts them, so that passes differ
  double stride;  // as a share of their side
};

// Windows barely overlap while the model and the doubts settle.
inline constexpr double kWideStride = 2.0 / 3.0;

class Windows {
 public:
  // `samples` are those that it will learn from.
  Windows(const Grid& grid, const std::vector<Sample>& samples);

  // The stride of the passes that learn: the fewer the values, the more the windows overlap.
  double stride() const { return kWideStride / redundancy_; }

  // Windows as the samples' mended values give them, all in one group.
  Patches cut(const Sample& sample, const Backdrop& backdrop) const;

  // Renews the sample's guesses and variances. With `patches`, it also adds its windows to them.
  void guess(const Context& context, Sample& sample, const Backdrop& backdrop, Pass pass,
             Patches* patches = nullptr, Index seed = 0) const;

  // Fits the groups anew, and the noise. With `split`, large groups are first halved.
  void learn(const Context& context, const std::vector<Patches>& patches, bool split);

  // The mean variance of the noise, or 0 if there is no sign of any.
  double noise() const { return noise_; }
  void set_noise(const Context& context, double noise);

  Index groups() const { return to_index(groups_.size()); }

 private:
  struct Group {
    std::vector<double> mean;
    std::vector<double> directions;
    std::vector<double> variances;  // falling, without the noise
    std::vector<double> precision;
    double count = 0.0;
    double noise = 0.0;  // a variance
  };
  struct Place {
    Index first;
    Index region;
  };
  using Members = std::vector<std::pair<const float*, Index>>;  // values and region

  // A sample is cut into regions, and each has its own odds for the groups.
  static constexpr Index kRegionsPerSide = 8;

  Index size() const { return to_index(offsets_.size()); }
  std::vector<Place> places(Pass pass) const;
  void choose(const Kernels& kernels, const Values& image, const Place* places, Index count,
              Index* chosen) const;
  Group fit_group(const Context& context, const Members& members) const;
  std::vector<Members> halve(std::vector<Members> members);
  void weigh_regions(const std::vector<Members>& members);
  double noise_floor(const std::vector<Group*>& some, double doubt) const;
  void separate_noise(double doubt);
  void invert(const Context& context);

  Grid grid_;
  Index redundancy_;
  double most_noise_;
  Index tall_;
  Index wide_;
  std::vector<Index> offsets_;  // of a window's values from its first
  std::vector<Group> groups_;
  Values whiteners_;  // for each group, size() columns that whiten a window with a 1 appended
  Values odds_;       // of each group in each region
  Values costs_;      // the same, as twice a negative log likelihood at the mean
  double noise_ = 0.0;
  Index splits_ = 0;
};

}  // namespace deeplrr::restore

#endif
