// One DeepLRR layer with alpha = 0, by two-block ADMM: (Z, P) together in
// closed form, then E. It stops on a duality gap.
#ifndef DEEPLRR_CORE_SOLVE_JOINT_H
#define DEEPLRR_CORE_SOLVE_JOINT_H

#include <string>

#include "core/data/samples.h"
#include "core/solve/layer.h"

namespace deeplrr {

struct JointOptions {
  double lambda;
  double tau;
  double tolerance;
  int max_iterations;
  double pace;  // the share by which mu changes in each of the first iterations
};

Layer solve_joint(const Context& context, const std::string& name, Samples samples, Basis basis,
                  const JointOptions& options);

}  // namespace deeplrr

#endif
