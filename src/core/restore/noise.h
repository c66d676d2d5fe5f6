// The noise of images and series. No prediction can miss by less than the noise, so it shows where
// the predictions are surest. Its variance is a line in the value, as for counted photons, with one
// line for each channel, and a sample may have a multiple of that.
#ifndef DEEPLRR_CORE_RESTORE_NOISE_H
#define DEEPLRR_CORE_RESTORE_NOISE_H

#include "core/restore/sample.h"

namespace deeplrr::restore {

struct NoiseLine {
  double intercept = 1.0;
  double slope = 0.0;
  double least = kLeastVariance;

  double at(const double value) const { return std::max(intercept + slope * value, least); }
};

// The lines, and how much of the squared misses they explain. Clean data has lines too, which are
// the floor of its detail, but they explain little.
struct NoiseFit {
  std::vector<NoiseLine> lines;
  double mean = 0.0;        // variance
  double sure_share = 0.0;  // where the predictions are surest
  double share = 0.0;       // everywhere
  bool real = false;        // they explain enough to be removed
};

class Noise {
 public:
  explicit Noise(const Grid& grid) : grid_(grid), common_{std::vector<NoiseLine>(grid.channels)} {}

  // Fits the lines to the typical samples.
  void estimate(const Samples& samples);

  // Sets the sample's noise from its predictions, and whether to remove it.
  void assess(Sample& sample) const;

  // Whether the typical samples have noise to remove.
  bool is_real() const { return common_.real; }

 private:
  double multiple(const Sample& sample) const;
  bool is_typical(double multiple) const;

  Grid grid_;
  NoiseFit common_;
  double typical_miss_ = 0.0;  // the median of the samples' mean squared misses
};

}  // namespace deeplrr::restore

#endif
