// The sparse error of ordered data: how often each value is written over a sound one.
//
// An error does not depend on what it replaced. So the rate at which a value occurs where the guess
// is far from it is its rate as an error everywhere.
#ifndef DEEPLRR_CORE_RESTORE_ERRORS_H
#define DEEPLRR_CORE_RESTORE_ERRORS_H

#include <array>

#include "core/restore/sample.h"

namespace deeplrr::restore {

class Errors {
 public:
  // Finds the range of the values, and those that recur exactly.
  Errors(const Grid& grid, const std::vector<Sample>& samples);

  // Doubts the values that recur at unrelated places, before there is any guess. They may be most.
  void suspect(Sample& sample) const;

  // Estimates the rates from the samples' guesses. Unless it is `wary`, a rate that sharp detail
  // could explain counts too: a model that has seen the errors would hide them.
  void estimate(const std::vector<Sample>& samples, bool wary);

  // Sets the sample's doubts from its guesses.
  void judge(Sample& sample) const;

  bool any() const;

  // Whether errors have this very value, as salt and pepper do.
  bool is_impulse(float value) const;

 private:
  static constexpr Index kBins = 32;
  static constexpr Index kDistances = 12;

  struct Impulse {
    float value;
    bool stray;  // it says nothing of its neighbours
    int solid;   // with this many neighbours like it, a stray value is part of the picture
    double rate;
    std::array<float, kDistances> doubt;  // by its distance from the guess
  };
  class Tally;
  struct Evidence;

  Index bin(float value) const;
  float reach(float variance) const;
  const Impulse* impulse(float value) const;
  bool is_solid(const Sample& sample, Index i, const Impulse& impulse) const;
  Evidence weigh_impulse(const std::vector<Sample>& samples, float candidate) const;
  void estimate_scattered(const std::vector<Sample>& samples, bool wary);
  double exposure(const Sample& sample) const;

  Grid grid_;
  float low_ = 0.0F;
  float step_ = 1.0F;
  float least_reach_ = 0.0F;
  float calm_ = 0.0F;       // the variance below which half of the guesses lie
  double far_share_ = 0.0;  // of values that are far from their guess
  std::vector<Impulse> impulses_;
  std::array<double, kBins> rates_{};
  double rate_ = 0.0;
};

}  // namespace deeplrr::restore

#endif
