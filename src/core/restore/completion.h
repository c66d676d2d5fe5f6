// The gaps of a table. Factors suit data of sharply low rank, but where the directions fade slowly
// they fit the sample's own noise. There a low-rank part whose singular values are all shrunk, as
// by the nuclear norm, guesses better. Values that are held out set the shrinkage and mix the two.
#ifndef DEEPLRR_CORE_RESTORE_COMPLETION_H
#define DEEPLRR_CORE_RESTORE_COMPLETION_H

#include "core/restore/factors.h"

namespace deeplrr::restore {

struct HeldOut {
  Index feature;
  float value;
  float guess = 0.0F;  // of the factors
};

// Makes a few values of each sample missing, and returns them.
std::vector<std::vector<HeldOut>> hold_out(std::vector<Sample>& samples);

class Completion {
 public:
  // The factors have learnt from the samples, without the values that are `held`.
  Completion(const Context& context, const Factors& factors, const std::vector<Sample>& samples,
             std::vector<std::vector<HeldOut>> held);

  // Improves the factors' `guesses` of the values that are in doubt.
  void improve(const Context& context, const Sample& sample, Values& guesses) const;

 private:
  arma::vec mean_;
  arma::mat loadings_;  // a column per feature
  arma::mat system_;
  double share_ = 0.0;  // of its guesses in the mixture
};

}  // namespace deeplrr::restore

#endif
