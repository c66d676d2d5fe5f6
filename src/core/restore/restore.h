// Damaged data without its damage. Each value is predicted from the others, by the model that does
// so best on values that were hidden from it. A value changes only as far as noise or an error
// explains its distance from that prediction.
#ifndef DEEPLRR_CORE_RESTORE_RESTORE_H
#define DEEPLRR_CORE_RESTORE_RESTORE_H

#include <optional>

#include "core/restore/sample.h"

namespace deeplrr::restore {

// A column-major matrix with samples in rows, and NaN for what is missing.
struct Rows {
  const double* values;
  Index count;
};

enum class Damage : std::uint8_t { kNone, kMissing, kImpulse, kScattered, kCovered };

// How the values are brought to a spread of about 1.
struct Unit {
  bool logarithmic;             // whether their logarithms are taken first
  std::vector<double> centres;  // of each feature
  std::vector<double> scales;
  double handicap;  // added to its log loss when units compete
};

struct Job {
  Rows damaged;
  std::optional<Rows> examples;  // to learn from, beside the damaged samples
  std::optional<Grid> grid;      // none if the features have no order
  std::vector<Unit> units;       // a table takes the one in which it is predicted best
  double lowest;                 // that a restored value may be
  double highest;
  bool occlusions;  // whether to look for errors that cover a region
};

struct Findings {
  double noise;  // its typical standard deviation in the samples that have any, in the data's unit
  std::optional<Index> rank;  // of the model of whole samples, unless that lost
  Index groups;               // of windows; 0 in a table
  double blur;                // its share beside the windows
  bool logarithmic;
};

// `restored` and `damage` are laid out as the damaged samples. `damage` holds values of Damage.
Findings restore(const Context& context, const Job& job, double* restored, std::uint8_t* damage);

}  // namespace deeplrr::restore

#endif
