// Restoring images and series: the layer of whole samples, then that of windows.
#ifndef DEEPLRR_CORE_RESTORE_ORDERED_H
#define DEEPLRR_CORE_RESTORE_ORDERED_H

#include <optional>

#include "core/restore/errors.h"
#include "core/restore/factors.h"
#include "core/restore/windows.h"

namespace deeplrr::restore {

class OrderedModel {
 public:
  // `whole` are the samples for the first layer, and `few` those for the windows.
  OrderedModel(const Context& context, const Grid& grid, bool occlusions, std::vector<Sample> whole,
               std::vector<Sample> few);

  // Estimates the noise and the errors of other samples than those that it learnt from.
  void adapt(const Context& context, std::vector<Sample> samples);

  // Gives a sample that has only values its guesses and doubts. Covered values become missing.
  // `stride` is that of the last pass.
  void mend(const Context& context, Sample& sample, double stride) const;

  float noise() const { return static_cast<float>(windows_.noise()); }
  const Errors& errors() const { return errors_; }
  Index rank() const { return factors_ ? factors_->rank() : 0; }
  Index groups() const { return windows_.groups(); }

 private:
  void learn_whole(const Context& context, std::vector<Sample> samples);
  std::vector<Backdrop> begin(const Context& context, std::vector<Sample>& samples);
  Backdrop backdrop(const Context& context, Sample& sample) const;
  bool uncover(Sample& sample) const;
  void uncover_all(const Context& context, std::vector<Sample>& samples,
                   std::vector<Backdrop>& backdrops);
  void fill_holes(const Context& context, Sample& sample, Backdrop& backdrop) const;
  void settle(const Context& context, Sample& sample, const Backdrop& backdrop, Index rounds) const;

  Grid grid_;
  bool occlusions_;
  std::optional<Factors> factors_;
  bool still_ = false;  // the whole samples are of low rank, as the frames of a still scene are
  Windows windows_;
  Errors first_errors_;  // as the neighbours' medians show them
  Errors errors_;
};

}  // namespace deeplrr::restore

#endif
