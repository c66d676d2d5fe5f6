// The low-rank model of local windows: a Gaussian mixture. Similar windows, from any place in any
// sample, form a group, and each group has a few strong directions. A window adds its own noise.
#ifndef DEEPLRR_CORE_RESTORE_WINDOWS_H
#define DEEPLRR_CORE_RESTORE_WINDOWS_H

#include <mutex>

#include "core/restore/sample.h"

namespace deeplrr::restore {

// Windows without gaps or errors, side by side, to learn from.
struct Patches {
  Values values;
  Values noise;
  std::vector<Index> groups;
  std::vector<Index> regions;
};

// Where the windows of one pass lie.
struct Pass {
  Index number;   // shifts them, so that passes differ
  double stride;  // as a share of their side
};

// Windows barely overlap while the model and the errors settle.
inline constexpr double kWideStride = 2.0 / 3.0;
// The last pass takes every second window, and in large data every fourth.
inline constexpr double kFineStride = 0.24;
inline constexpr double kCoarseStride = 1.0 / 3.0;

class Windows {
 public:
  // Learns one group, which is a linear filter, from the samples' mended values. Each image
  // is among them in `copies` mirrored forms.
  Windows(const Context& context, const Grid& grid, const Samples& samples, Index copies);

  // The stride of the passes that learn: the fewer the values, the more the windows overlap.
  double stride() const { return kWideStride / redundancy_; }

  // Renews the sample's predictions. With `patches`, it also adds its windows to them.
  void predict(const Context& context, Sample& sample, Pass pass, Patches* patches = nullptr,
               Index seed = 0) const;

  // Fits the groups anew. With `split`, large groups are first halved.
  void learn(const Context& context, const std::vector<Patches>& patches, bool split);

  Index groups() const { return to_index(groups_.size()); }

 private:
  // In coordinates in which the noise is the same for every value of a window.
  struct Group {
    std::vector<double> mean;
    std::vector<double> noise_shape;  // each value's variance of noise over the window's mean one
    std::vector<double> directions;
    std::vector<double> variances;  // falling, without the noise
    double noise = 0.0;             // of the windows that it was learnt from
    double count = 0.0;
  };
  // What the groups need at one variance of noise. It is computed when a window first has that
  // noise.
  struct Level {
    std::once_flag made;
    double noise = 0.0;
    Values weights;  // of a window's squared coordinates in each group
    Values volumes;  // the log determinant of each group
    Values
        floors;  // for each value of each group, the most noise that its variance leaves room for
    std::vector<double> precisions;
  };
  struct Corner {
    Index first;
    Index region;
  };
  struct Member {
    const float* values;
    const float* noise;
    Index region;
  };
  using Members = std::vector<Member>;

  // A sample is cut into regions, and each has its own odds for the groups.
  static constexpr Index kRegionsPerSide = 8;
  // From the least variance on, in steps of the root of 2.
  static constexpr Index kLevels = 64;

  Index size() const { return to_index(offsets_.size()); }
  std::vector<Corner> corners(Pass pass) const;
  const Level& level(const Kernels& kernels, const Sample& sample, Index first) const;
  void make_level(const Kernels& kernels, Level& level) const;
  void choose(const Kernels& kernels, const Values& image, const Corner* corners,
              const Level* const* levels, Index count, Index* chosen) const;
  Group fit_group(const Context& context, const Members& members) const;
  std::vector<Members> halve(std::vector<Members> members);

  Grid grid_;
  Index redundancy_;  // how many times closer than usual the windows that it learns from lie
  double overlap_;    // about how many of those windows hold the information of an independent one
  Index tall_;
  Index wide_;
  std::vector<Index> offsets_;  // of a window's values from its first
  std::vector<Group> groups_;
  Values projectors_;  // a column for each direction of each group, for a window with a 1 appended
  Values costs_;       // twice the negative log odds of each group in each region
  mutable std::vector<Level> levels_;
  Index splits_ = 0;
};

}  // namespace deeplrr::restore

#endif
