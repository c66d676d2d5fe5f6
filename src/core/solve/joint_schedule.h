// How the joint solver moves mu, and when it pays for the full certificate.
#ifndef DEEPLRR_CORE_SOLVE_JOINT_SCHEDULE_H
#define DEEPLRR_CORE_SOLVE_JOINT_SCHEDULE_H

#include "core/solve/joint_certificate.h"

namespace deeplrr {

class JointSchedule {
 public:
  JointSchedule(const double tolerance, const int max_iterations, const double pace)
      : tolerance_(tolerance), max_iterations_(max_iterations), pace_(pace) {}

  int iteration() const { return iteration_; }
  bool last() const { return iteration_ >= max_iterations_; }
  double mu() const { return mu_; }

  bool wants_dual(const Certificate& certificate) const;
  void advance(const Certificate& certificate);

 private:
  double tolerance_;
  int max_iterations_;
  double pace_;
  int iteration_ = 1;
  double mu_ = 0.2;
  bool raise_ = true;
};

}  // namespace deeplrr

#endif
