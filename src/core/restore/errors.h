// Sparse errors: wrong values that have replaced valid ones.
//
// An error does not depend on what it replaced. So the rate at which values lie far from
// predictions of low variance estimates the rate of errors everywhere. The further a value then
// lies from its prediction, the likelier it is one of them.
#ifndef DEEPLRR_CORE_RESTORE_ERRORS_H
#define DEEPLRR_CORE_RESTORE_ERRORS_H

#include <array>
#include <optional>

#include "core/restore/sample.h"

namespace deeplrr::restore {

class Errors {
 public:
  // Finds the range of the values. A table has no grid.
  Errors(const std::optional<Grid>& grid, const Samples& samples);

  // The same, and looks out for impulses: errors that all have one value, as salt or pepper do.
  static Errors with_impulses(const Grid& grid, const Samples& samples);

  // Estimates the rates from the samples' predictions, and sets their probabilities of error.
  void estimate(const Context& context, Samples& samples);

  // Before there is any prediction: marks the impulses whose neighbours mostly have other values.
  void suspect(Sample& sample) const;

  // Sets one sample's probabilities of error, at the rates that were estimated.
  void judge(Sample& sample) const;

  // While a model learns, every value that may be an error is kept from it. Afterwards errors count
  // only if they explain enough of the squared residuals. Otherwise they are taken for fine detail.
  // Returns whether they count.
  bool confirm() {
    confirming_ = true;
    return real_;
  }

  // Whether errors have this very value, as salt and pepper do.
  bool is_impulse(float value) const;

  // Whether a feature of a table has many equal values, as flags and small counts do. Its rare
  // values are no errors.
  bool is_tied(const Index feature) const { return !tied_.empty() && tied_[feature]; }

 private:
  static constexpr Index kDistances = 8;
  static constexpr Index kNeighbourCounts = 9;

  struct Impulse {
    float value;
    double isolated = 0.0;  // how often it occurs where no neighbour has it
    double rate = 0.0;
    // How often the value occurs, by its distance from the prediction and its equal neighbours.
    std::array<float, kDistances * kNeighbourCounts> frequency{};
  };
  struct Tally;

  const Impulse* impulse(float value) const;
  Index equal_neighbours(const Sample& sample, Index i, float value) const;
  Index frequency_bin(const Sample& sample, Index i, float value) const;
  float far_limit(float variance) const;
  bool is_extreme(const Sample& sample, Index i) const;
  bool is_far(const Sample& sample, Index i) const;
  void count(const Sample& sample, Index i, Tally& tally) const;
  double exposure(const Sample& sample) const;
  void estimate_impulse(const Samples& samples, const Values& exposures, Impulse& impulse) const;

  std::optional<Grid> grid_;
  std::vector<bool> tied_;
  float low_ = 0.0F;
  float span_ = 1.0F;
  float least_limit_ = 0.0F;
  float median_variance_ = 0.0F;  // the variance below which half of the predictions lie
  double far_share_ = 0.0;        // of the values, that lie far from their prediction
  double rate_ = 0.0;             // of errors that are no impulses
  std::vector<Impulse> impulses_;
  bool real_ = false;
  bool confirming_ = false;
};

}  // namespace deeplrr::restore

#endif
