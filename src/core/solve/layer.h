// What every solver returns.
#ifndef DEEPLRR_CORE_SOLVE_LAYER_H
#define DEEPLRR_CORE_SOLVE_LAYER_H

#include <vector>

#include "core/linalg/svd.h"

namespace deeplrr {

struct Trace {
  std::vector<double> residuals;  // one per iteration
  bool converged = false;
};

// Z = V z and P = p U', over the dictionary U S V'. A method without Z or P
// leaves that factor empty.
struct Layer {
  Basis basis;
  arma::mat z;
  arma::mat p;
  Trace trace;
  double lambda = arma::datum::nan;
  double objective = arma::datum::nan;
  double gap = arma::datum::nan;
  double dof = arma::datum::nan;  // the target that lambda stands for
  double seconds = 0.0;
};

inline double squared_norm(const arma::mat& matrix) { return arma::dot(matrix, matrix); }

}  // namespace deeplrr

#endif
