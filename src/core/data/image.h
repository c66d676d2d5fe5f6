// Local patterns of images: how much edge of each direction, and how much of each tone, lies
// around each point of a coarse grid. Moving an image by a pixel changes them little.
#ifndef DEEPLRR_CORE_DATA_IMAGE_H
#define DEEPLRR_CORE_DATA_IMAGE_H

#include "core/data/bundle.h"

namespace deeplrr {

// The weights of an image's rows and columns (in rows) at each point of a grid (in columns).
struct Pooling {
  arma::fmat down;
  arma::fmat across;

  uword points() const { return down.n_cols * across.n_cols; }
};

// The layout must bring most values between 0 and 1.
struct ImagePatterns {
  Pooling edges;
  Pooling tones;
  float tone_weight;  // the length of the tones' features, where that of the edges' is 1
};

uword image_feature_count(const Layout& layout, const ImagePatterns& patterns);

// Writes block.rows x image_feature_count() values: the edges, then each channel's tones.
void image_features(const Context& context, const Block& block, const Layout& layout,
                    const ImagePatterns& patterns, double* out);

}  // namespace deeplrr

#endif
