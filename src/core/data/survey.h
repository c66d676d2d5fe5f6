// What one pass over a block tells about its rows and columns.
#ifndef DEEPLRR_CORE_DATA_SURVEY_H
#define DEEPLRR_CORE_DATA_SURVEY_H

#include "core/data/block.h"

namespace deeplrr {

struct Survey {
  arma::vec peak;      // largest absolute entry
  arma::vec lowest;    // smallest entry, or 0
  arma::vec length;    // Euclidean, scaled up for the missing entries
  arma::vec total;     // scaled up likewise
  arma::vec observed;  // number of entries
  arma::vec key;       // from -1 to 1 or so: equal for parallel rows, almost never for others
  arma::vec check;     // a second key, which also tells apart the patterns of missing entries

  arma::uvec column_nonzero;
  arma::uvec column_missing;
};

// A row's keys are projections of its direction. `indices` numbers the columns for them.
Survey survey_block(const Context& context, const Block& block, const arma::vec& indices);

// The rows of the lowest and the highest stored value, or none if all values are missing.
arma::uvec extreme_rows(const Block& block);

struct Spreads {
  arma::vec mean;
  arma::vec deviation;
};

// Of each column's observed entries, or 0 if it has none.
Spreads column_spreads(const Context& context, const Block& block);

// The same without outlying entries, such as mistyped ones, which lie beyond `low` and `high`.
struct RobustSpreads {
  Spreads kept;
  arma::vec low;
  arma::vec high;
  arma::vec step;  // between the values of a column that has only two, or else 0
};

RobustSpreads robust_spreads(const Context& context, const Block& block);

}  // namespace deeplrr

#endif
