// Occlusions, called covers here. A window inside a cover looks valid, so a cover is found by its
// outline.
#ifndef DEEPLRR_CORE_RESTORE_COVERS_H
#define DEEPLRR_CORE_RESTORE_COVERS_H

#include "core/restore/sample.h"

namespace deeplrr::restore {

// Whether the samples are frames of a still scene: the predictions have contrast, and are accurate
// where they differ from the background. The mean of many digits or cells is wrong just there.
bool shows_scene(const Samples& samples);

// Hides the rectangles of one colour, up to the sample's noise, and those of random values.
// Returns whether there were any.
bool hide_rectangles(const Grid& grid, Sample& sample);

// Hides the solid regions of errors.
void hide_objects(const Grid& grid, Sample& sample);

}  // namespace deeplrr::restore

#endif
