// Local patterns of series: how much of a series looks like each of some short shapes, wherever
// in time that is. The shapes are learnt from the data, at several scales.
#ifndef DEEPLRR_CORE_DATA_SERIES_H
#define DEEPLRR_CORE_DATA_SERIES_H

#include "core/data/bundle.h"

namespace deeplrr {

// At each scale, a window is nine values of every channel, `steps[scale]` apart.
struct SeriesPatterns {
  arma::uvec steps;
  arma::fmat shapes;  // in columns, an equal number for one scale after another
};

// Spherical k-means on windows of the rows of `training`, without random numbers.
arma::fmat learn_series_shapes(const Context& context, const Block& training, const Layout& layout,
                               const arma::uvec& steps);

// Writes block.rows x patterns.shapes.n_cols values.
void series_features(const Context& context, const Block& block, const Layout& layout,
                     const SeriesPatterns& patterns, double* out);

}  // namespace deeplrr

#endif
