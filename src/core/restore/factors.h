// The low-rank model of whole samples: a mean, a few factors, and noise whose variance is that of
// the feature times that of the sample. This also fits counts, and bands that differ in their
// noise.
#ifndef DEEPLRR_CORE_RESTORE_FACTORS_H
#define DEEPLRR_CORE_RESTORE_FACTORS_H

#include "core/linalg/matrix.h"
#include "core/restore/errors.h"
#include "core/restore/holdout.h"

namespace deeplrr::restore {

struct FactorOptions {
  Index most_rank;
  bool still;  // most values are taken to lie near their medians, as in a still scene
};

class Factors {
 public:
  // Learns the rank that predicts the hidden values best, and leaves the samples
  // with its predictions.
  Factors(const Context& context, const std::optional<Grid>& grid, Samples& samples,
          const Holdout& holdout, const FactorOptions& options);

  // Gives a sample that has only values its predictions and errors. Returns its low-rank part.
  Values mend(const Context& context, Sample& sample) const;

  // Whether all that the factors leave of the samples is independent noise.
  bool leaves_noise(const Context& context, const Samples& samples) const;

  Index rank() const { return to_index(loadings_.n_rows); }
  // The share of the valid values' variance that the factors predict.
  double explained(const Samples& samples) const;

 private:
  void grow(const Context& context, Samples& samples, const Holdout& holdout, Index most);
  void mend_all(const Context& context, Samples& samples) const;
  void refit(const Context& context, const Samples& samples, Index rank, arma::mat& basis);
  Values predict(const Context& context, Sample& sample) const;
  void measure(const Context& context, Samples& samples);
  double multiple(const Sample& sample) const;
  void rescale(Sample& sample) const;
  double capped(const Sample& sample, Index i) const;

  Errors errors_;
  bool even_;  // the pixels of images share a variance, so that frequent errors cannot widen theirs
  double optimism_ = 1.0;  // new samples' squared residuals over those of the training samples
  arma::vec mean_;
  arma::vec variances_;  // of each feature about its mean
  arma::vec noise_;      // the variance of each feature in a typical sample
  arma::vec scales_;    // by which the features are divided: all alike, or the roots of their noise
  arma::mat loadings_;  // a column per feature
  arma::mat system_;
};

}  // namespace deeplrr::restore

#endif
