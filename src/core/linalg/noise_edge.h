// The upper edge of the Marchenko-Pastur law, which tells signal from noise in a spectrum.
#ifndef DEEPLRR_CORE_LINALG_NOISE_EDGE_H
#define DEEPLRR_CORE_LINALG_NOISE_EDGE_H

#include <cmath>

namespace deeplrr {

// About the largest squared singular value of a matrix of white noise whose entries have this sum
// of `squares`.
inline double noise_edge(const double squares, const double rows, const double cols) {
  const double root = std::sqrt(rows) + std::sqrt(cols);
  return squares / (rows * cols) * root * root;
}

}  // namespace deeplrr

#endif
