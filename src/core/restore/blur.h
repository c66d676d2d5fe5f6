// A Gaussian blur. From a few samples with heavy noise little can be learnt. A blur then predicts
// as well as the model, and a weighted mean of the two predicts better.
#ifndef DEEPLRR_CORE_RESTORE_BLUR_H
#define DEEPLRR_CORE_RESTORE_BLUR_H

#include "core/restore/holdout.h"

namespace deeplrr::restore {

struct Blur {
  double width = 1.0;  // a standard deviation
  double share = 0.0;  // in that weighted mean
};

// The blur that best improves on the samples' predictions.
Blur fit_blur(const Context& context, const Grid& grid, Samples samples, const Holdout& holdout);

void mix_in(const Blur& blur, const Grid& grid, const Sample& sample, Values& clean);

}  // namespace deeplrr::restore

#endif
