// Errors that cover a region. A window inside one looks sound, so they are found by other signs.
#ifndef DEEPLRR_CORE_RESTORE_REGIONS_H
#define DEEPLRR_CORE_RESTORE_REGIONS_H

#include "core/restore/sample.h"

namespace deeplrr::restore {

using Mask = std::vector<bool>;

// The pixels of rectangles that end on every side, and hold random values or one colour, up to
// noise of this variance.
Mask find_rectangles(const Grid& grid, const Sample& sample, float noise);

// The pixels of the solid regions in which values are in doubt.
Mask find_objects(const Grid& grid, const Sample& sample);

// The values that are missing, and all of whose neighbours are.
Mask find_holes(const Grid& grid, const Sample& sample);

// Replaces each NaN by about the mean of its neighbours, or by 0 if its channel has no value.
void interpolate(const Grid& grid, Values& values);

// First guesses: the median of each value's neighbours, and one variance for all.
void guess_from_neighbours(const Grid& grid, Sample& sample);

}  // namespace deeplrr::restore

#endif
