// Restoring images and series: a mixture of windows, on the values themselves or on what a low-rank
// model of whole samples leaves. Hidden values decide between the two, and set the share of a blur.
#ifndef DEEPLRR_CORE_RESTORE_ORDERED_H
#define DEEPLRR_CORE_RESTORE_ORDERED_H

#include "core/restore/blur.h"
#include "core/restore/factors.h"
#include "core/restore/noise.h"
#include "core/restore/windows.h"

namespace deeplrr::restore {

class OrderedModel {
 public:
  // The windows learn from the first `few` samples, and the low-rank model from all.
  OrderedModel(const Context& context, const Grid& grid, bool occlusions, Samples samples,
               Index few);

  // Estimates the noise and the errors of other samples than those that it learnt from.
  void adapt(const Context& context, Samples samples);

  // Gives a sample that has only values its predictions, noise and errors, and returns its clean
  // values. Covered ones become missing. `stride` is that of the last pass.
  Values mend(const Context& context, Sample& sample, double stride) const;

  bool is_impulse(const Sample& sample, Index i) const;

  // Whether the order is of no use: whole samples predict best, and leave noise that the windows
  // cannot model, as that of spectra differs from band to band.
  bool is_table() const { return low_rank_ && white_ && !grid_.is_image() && !noise_.is_real(); }

  std::optional<Index> rank() const {
    return low_rank_ ? std::optional(factors_->rank()) : std::nullopt;
  }
  Index groups() const { return windows_->groups(); }
  double blur_share() const { return blur_.share; }

 private:
  void choose_whole(const Context& context, Samples samples, Samples trial, const Holdout& holdout);
  void learn_windows(const Context& context, Samples samples, const Holdout& holdout);
  void prepare(const Context& context, Sample& sample) const;
  void begin(const Context& context, Samples& samples);
  void measure(const Context& context, Samples& samples);
  void fill_holes(const Context& context, Sample& sample) const;
  bool uncover(const Context& context, Sample& sample) const;

  Grid grid_;
  bool occlusions_;
  std::vector<Index> stuck_;
  std::vector<Index> blind_;  // the values that no sample has, of which the factors know nothing
  std::optional<Factors> factors_;  // they fill holes even if they lose
  bool low_rank_ = false;           // whole samples predict a value better than its neighbours do
  bool white_ = false;              // they leave only noise
  bool scene_ = false;              // they show a still picture, over which objects may move
  std::optional<Windows> windows_;
  Blur blur_;
  Errors first_errors_;  // as the neighbours' medians show them
  Errors errors_;
  Noise noise_;
};

}  // namespace deeplrr::restore

#endif
