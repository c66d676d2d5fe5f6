#include "core/data/recipe.h"

#include <cmath>

namespace deeplrr {

void apply_recipe(const Context& context, const Block& block, const Recipe& recipe, const bool undo,
                  double* const out) {
  context.parallel_for(block.cols, pass_width(block.stored() / block.cols), [&](const uword col) {
    const double weight = recipe.weights[col];
    block.each_entry(col, 0, block.rows, [&](const uword row, const uword at) {
      if (block.values[at] == 0.0) {
        out[at] = 0.0;
      } else if (undo) {
        const double plain = block.values[at] / weight;
        out[at] = (recipe.logarithm ? std::expm1(plain) : plain) / recipe.factors[row];
      } else {
        const double scaled = block.values[at] * recipe.factors[row];
        out[at] = weight * (recipe.logarithm ? std::log1p(scaled) : scaled);
      }
    });
  });
}

}  // namespace deeplrr
