// DeepLRR's layers in sequence: the paper's Algorithm 2.
#ifndef DEEPLRR_CORE_SOLVE_STACK_H
#define DEEPLRR_CORE_SOLVE_STACK_H

#include <optional>

#include "core/data/samples.h"
#include "core/solve/layer.h"

namespace deeplrr {

inline constexpr double kPublishedMuMax = 1e6;

struct StackOptions {
  bool paper;
  int layers;
  bool stop_at_floor;  // end once the degrees of freedom cannot halve again
  std::optional<double> lambda;
  std::optional<double> rho;
  double dof;  // the first layer's, where lambda is not given
  double alpha;
  double tolerance;
  int max_iterations;
  bool fixed = false;  // the caller gave one of the weights
  double mu_max = kPublishedMuMax;

  Accuracy accuracy() const { return paper || tolerance < 1e-3 ? kExact : kQuick; }
};

struct LayerInput {
  Samples samples;
  Basis basis;
  int number = 1;
  double previous_lambda = 0.0;
  double previous_dof = 0.0;
};

// Fewer directions than this cannot tell subspaces apart.
inline constexpr double kLeastDof = 8.0;

// The next layer's input is PAZ = (p S) z.
LayerInput input_after(const Context& context, const Layer& layer, int number,
                       const StackOptions& options);

// Hands over each layer as soon as the next one's input is formed, so that
// only one layer is in memory here.
void stack_layers(const Context& context, LayerInput input, const StackOptions& options,
                  const std::function<void(Layer&&)>& deliver);

}  // namespace deeplrr

#endif
