// The validation of every model: some values are hidden from it, and it has to predict them.
#ifndef DEEPLRR_CORE_RESTORE_HOLDOUT_H
#define DEEPLRR_CORE_RESTORE_HOLDOUT_H

#include "core/restore/sample.h"

namespace deeplrr::restore {

// Beyond this many times the expected residual, a hidden value is probably an error.
inline constexpr double kErrorResiduals = 5.0;

class Holdout {
 public:
  // Hides some values of the first `count` samples. Which ones depends on their indices alone.
  Holdout(Samples& samples, Index count);

  // How many of the first samples have hidden values.
  Index samples() const { return hidden_.empty() ? 1 : hidden_.back().sample + 1; }

  // The hidden values minus their predictions.
  Values residuals(const Samples& samples) const;

  // The mean negative log likelihood of the hidden values, which compares models in different
  // units. stretch(i, value) is the derivative of the data's unit by the samples'.
  double log_loss(const Samples& samples, const std::function<double(Index, float)>& stretch) const;

  // The root mean square of the residuals that the model itself expects of valid values.
  double expected_residual(const Samples& samples) const;

 private:
  struct Hidden {
    Index sample;
    Index at;
    float value;
  };
  std::vector<Hidden> hidden_;
};

// The loss of one model over that of another, from their residuals. Some hidden values are errors
// that no model predicts, so the loss is Geman and McClure's, which is bounded.
double loss_ratio(const Values& residuals, const Values& others, double expected);

}  // namespace deeplrr::restore

#endif
