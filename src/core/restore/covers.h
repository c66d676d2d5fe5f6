// What covers a region. A window inside a cover looks sound, so it is found by its outline.
#ifndef DEEPLRR_CORE_RESTORE_COVERS_H
#define DEEPLRR_CORE_RESTORE_COVERS_H

#include "core/restore/sample.h"

namespace deeplrr::restore {

// Whether the predictions show a picture, and hold where it stands out. A blank ground is none, and
// the mean of many digits or cells fails just where it is bright.
bool shows_scene(const Samples& samples);

// Hides the rectangles of one colour, up to the sample's noise, and those of random values.
// Returns whether there were any.
bool hide_rectangles(const Grid& grid, Sample& sample);

// Hides the solid regions of errors.
void hide_objects(const Grid& grid, Sample& sample);

}  // namespace deeplrr::restore

#endif
