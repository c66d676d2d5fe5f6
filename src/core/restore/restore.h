// Damaged data without its damage: a low-rank part and a sparse error, first of whole samples and
// then of their windows.
#ifndef DEEPLRR_CORE_RESTORE_RESTORE_H
#define DEEPLRR_CORE_RESTORE_RESTORE_H

#include <optional>

#include "core/restore/sample.h"
#include "core/runtime/context.h"

namespace deeplrr::restore {

// A column-major matrix with samples in rows, and NaN for what is missing.
struct Rows {
  const double* values;
  Index count;
};

enum class Damage : std::uint8_t { kNone, kMissing, kImpulse, kScattered, kCovered };

struct Job {
  Rows damaged;
  std::optional<Rows> examples;  // to learn from, if not from the damaged samples
  std::optional<Grid> grid;      // none if the features have no order
  std::vector<double> centres;   // of each feature
  std::vector<double> scales;
  double lowest;  // that a restored value may be
  double highest;
  bool occlusions;  // whether to look for errors that cover a region
};

struct Findings {
  double noise;  // its mean standard deviation in the samples that have any, in their scales
  Index rank;    // of the whole samples
  Index groups;  // of windows
};

// `restored` and `damage` are laid out as the damaged samples. `damage` holds values of Damage.
Findings restore(const Context& context, const Job& job, double* restored, std::uint8_t* damage);

}  // namespace deeplrr::restore

#endif
