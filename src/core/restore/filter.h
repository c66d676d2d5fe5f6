// The first predictions, before any model is learnt: the median of each value's neighbours.
#ifndef DEEPLRR_CORE_RESTORE_FILTER_H
#define DEEPLRR_CORE_RESTORE_FILTER_H

#include "core/restore/sample.h"

namespace deeplrr::restore {

// Renews the sample's predictions, from the trusted neighbours.
void predict_by_median(const Grid& grid, Sample& sample);

// The values that lie far to one side of their neighbours in most of the images, as the hot and
// dead pixels of a camera do. A model of whole images would predict them perfectly, and keep them.
std::vector<Index> find_stuck_pixels(const Context& context, const Grid& grid, Samples samples);

// The median of each value over the samples, or NaN if none has it.
Values median_sample(const Samples& samples);

// Replaces each NaN by about the mean of its neighbours, or by 0 if its channel has no value.
void interpolate(const Grid& grid, Values& values);

}  // namespace deeplrr::restore

#endif
