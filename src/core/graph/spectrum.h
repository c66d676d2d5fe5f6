// The smallest eigenpairs of a graph's normalised Laplacian.
#ifndef DEEPLRR_CORE_GRAPH_SPECTRUM_H
#define DEEPLRR_CORE_GRAPH_SPECTRUM_H

#include "core/linalg/svd.h"

namespace deeplrr {

struct Spectrum {
  arma::vec values;  // rising
  arma::mat vectors;
};

Spectrum laplacian_spectrum(const Context& context, const arma::sp_mat& graph, uword count,
                            double tolerance);

}  // namespace deeplrr

#endif
