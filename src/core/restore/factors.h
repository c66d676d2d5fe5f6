// The low-rank model of whole samples: a mean, a few factors, and a variance for each feature.
#ifndef DEEPLRR_CORE_RESTORE_FACTORS_H
#define DEEPLRR_CORE_RESTORE_FACTORS_H

#include "core/linalg/matrix.h"
#include "core/restore/sample.h"
#include "core/runtime/context.h"

namespace deeplrr::restore {

struct FactorOptions {
  Index most_rank;
  Index rounds;
  bool wary;  // values stay unless far ones are too many for a long tail
  bool even;  // all features share a variance, so that even frequent errors cannot widen their own
};

class Factors {
 public:
  // Learns from the samples, and leaves them with its guesses and doubts.
  Factors(const Context& context, std::vector<Sample>& samples, const FactorOptions& options);

  // Estimates the noise and the errors of other samples, and leaves them likewise.
  void adapt(const Context& context, std::vector<Sample>& samples, bool wary);

  // Gives a sample that has only values its guesses and doubts.
  void mend(const Context& context, Sample& sample) const;

  // Renews the guesses from the values that are not in doubt. Returns the low-rank part.
  Values guess(const Context& context, Sample& sample) const;

  Index rank() const { return to_index(loadings_.n_rows); }

  // Whether all that the factors leave is noise.
  bool noisy() const { return noisy_; }

  // The variance of each feature that the factors leave.
  const arma::vec& leftover() const { return leftover_; }

 private:
  void start(const std::vector<Sample>& samples, bool wary);
  void refit(const Context& context, const std::vector<Sample>& samples, Index rank, Index round);
  void measure(const Context& context, const std::vector<Sample>& samples);
  void weigh(const Context& context);
  bool has_errors(const std::vector<Sample>& samples) const;
  double squared_distance(const Sample& sample, Index i) const;
  double own_spread(const Sample& sample) const;
  void judge(Sample& sample) const;
  void sweep(const Context& context, std::vector<Sample>& samples);

  arma::vec mean_;
  arma::mat loadings_;  // a column per feature
  arma::mat basis_;     // a start for the next round's directions
  arma::vec leftover_;
  arma::vec spread_;    // a robust variance of each feature about its guess, over the model's
  arma::mat weighted_;  // the loadings over the leftover's root
  arma::mat system_;
  double limit_;  // on a sound value's distance from its guess, in robust standard deviations
  double widest_ = 0.0;  // the largest squared distance of a sound value that it learnt from
  Index last_round_;
  bool even_;
  std::vector<bool> tied_;  // as flags and small counts are, whose rare values are no errors
  bool noisy_ = false;
};

}  // namespace deeplrr::restore

#endif
