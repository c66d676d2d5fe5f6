// The noise of images and series. A residual holds the noise and the detail that the model cannot
// predict. So the noise is estimated where the predictions have the least variance. Its own
// variance is a linear function of the value, as for counted photons, with one line for each
// channel. A sample may have a multiple of that.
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

// The lines, and the share of the squared residuals that they explain. Clean data gives lines too,
// from its finest detail, but they explain little.
struct NoiseFit {
  std::vector<NoiseLine> lines;
  double mean = 0.0;          // variance
  double smooth_share = 0.0;  // where the predictions have the least variance
  double share = 0.0;         // everywhere
  bool real = false;          // they explain enough to be removed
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
  double typical_squared_ = 0.0;  // the median of the samples' mean squared residuals
};

}  // namespace deeplrr::restore

#endif
