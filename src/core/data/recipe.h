// The entrywise preparation of a block. It keeps zeros, so sparse data stays sparse.
#ifndef DEEPLRR_CORE_DATA_RECIPE_H
#define DEEPLRR_CORE_DATA_RECIPE_H

#include "core/data/block.h"

namespace deeplrr {

// An entry x of row i and column j becomes weights[j] * f(factors[i] * x).
struct Recipe {
  arma::vec factors;
  arma::vec weights;
  bool logarithm;  // f is log(1 + x), or else the identity
};

// Writes block.stored() values to `out`. With `undo`, it inverts the recipe.
void apply_recipe(const Context& context, const Block& block, const Recipe& recipe, bool undo,
                  double* out);

}  // namespace deeplrr

#endif
