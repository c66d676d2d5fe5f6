// Images that are far noisier than the rest of their collection. A model that learnt from them
// would take their noise for detail, so they are set apart and their damage is measured by itself.
#ifndef DEEPLRR_CORE_RESTORE_STRATA_H
#define DEEPLRR_CORE_RESTORE_STRATA_H

#include "core/restore/sample.h"

namespace deeplrr::restore {

struct Roughness {
  float level = 0.0F;       // the standard deviation of white noise that is as rough; 0 if unknown
  bool like_noise = false;  // it is about the same at every frequency and in every place
};

Roughness measure_roughness(const Grid& grid, const Sample& sample);

// The samples' numbers, in sets of about one level of noise. The first has all that do not stand
// out, and none is empty.
std::vector<std::vector<Index>> stratify(const std::vector<Roughness>& samples);

}  // namespace deeplrr::restore

#endif
