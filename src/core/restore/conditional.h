// The distribution of each entry of a Gaussian vector given the others, when some may be errors.
#ifndef DEEPLRR_CORE_RESTORE_CONDITIONAL_H
#define DEEPLRR_CORE_RESTORE_CONDITIONAL_H

#include "core/restore/sample.h"

namespace deeplrr::restore {

// An entry that carries an error of variance 1 / precision.
struct Suspect {
  Index at;
  double precision;
};

// Eliminates the suspects from the precision matrix, so the cost grows with their number alone.
// With Eigen's Cholesky instead, restoring data with many errors or gaps takes 30 to 90% longer.
class Conditional {
 public:
  Conditional(const Kernels& kernels, Index size);

  // `centred` is the vector minus the Gaussian's mean.
  void solve(const double* precision, const double* centred, const std::vector<Suspect>& suspects);

  // Given the other entries, entry i has the variance 1 / weight(i), and lies pull(i) / weight(i)
  // above its mean.
  double weight(const Index i) const { return weight_[i]; }
  double pull(const Index i) const { return pull_[i]; }

  // Takes a draw of the suspects' errors out of `values`.
  void complete(const std::vector<Suspect>& suspects, Draws& draws, float* values);

 private:
  void eliminate(const double* precision, const std::vector<Suspect>& suspects, Index step);
  void combine(const double* columns, const double* weights, Index count, double* out) const;

  const Kernels& kernels_;
  Index size_;
  std::vector<std::uint32_t> order_;
  // A column per step: the Cholesky factor, with its inverse in the rows of the eliminated
  // suspects.
  std::vector<double> steps_;
  std::vector<double> solved_;
  std::vector<double> weights_;
  std::vector<double> sums_;
  std::vector<double> squares_;
  std::vector<double> weight_;
  std::vector<double> pull_;
};

}  // namespace deeplrr::restore

#endif
