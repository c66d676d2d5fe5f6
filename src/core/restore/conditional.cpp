#include "core/restore/conditional.h"

#include <numeric>

#include "core/linalg/lanes.h"

namespace deeplrr::restore {

Conditional::Conditional(const Kernels& kernels, const Index size)
    : kernels_(kernels),
      size_(size),
      order_(size),
      steps_(size * size),
      solved_(size),
      weights_(size),
      sums_(size),
      squares_(size),
      weight_(size),
      pull_(size) {
  std::iota(order_.begin(), order_.end(), 0U);
}

void Conditional::combine(const double* const columns, const double* const weights,
                          const Index count, double* const out) const {
  kernels_.combine_double(columns, size_, order_.data(), weights, count, out);
}

void Conditional::eliminate(const double* const precision, const std::vector<Suspect>& suspects,
                            const Index step) {
  const Index at = suspects[step].at;
  double* const column = steps_.data() + step * size_;
  std::copy_n(precision + at * size_, size_, column);
  double pivot = column[at];
  double solved = pull_[at];
  for (Index earlier = 0; earlier < step; ++earlier) {
    double& coupling = steps_[earlier * size_ + at];
    pivot -= coupling * coupling;
    solved -= coupling * solved_[earlier];
    weights_[earlier] = -coupling;
    coupling = 0.0;
    column[suspects[earlier].at] = 0.0;
  }
  column[at] = 1.0;
  weights_[step] = 1.0;
  combine(steps_.data(), weights_.data(), step + 1, sums_.data());
  const double scale = 1.0 / std::sqrt(std::max(pivot, 0.0) + suspects[step].precision);
  solved_[step] = solved * scale;
  squares_[at] = 0.0;
  for_lanes<double>(size_, [&](const auto lanes) {
    const Lanes<double> scaled = lanes.read(sums_.data()) * scale;
    lanes.write(column, scaled);
    lanes.write(squares_.data(), lanes.read(squares_.data()) + scaled * scaled);
  });
}

void Conditional::solve(const double* const precision, const double* const centred,
                        const std::vector<Suspect>& suspects) {
  const Index count = to_index(suspects.size());
  combine(precision, centred, size_, pull_.data());
  std::fill(squares_.begin(), squares_.end(), 0.0);
  for (Index step = 0; step < count; ++step) {
    eliminate(precision, suspects, step);
  }
  for (Index i = 0; i < size_; ++i) {
    weight_[i] = precision[i * size_ + i] - squares_[i];
  }
  if (count == 0) {
    return;
  }
  combine(steps_.data(), solved_.data(), count, sums_.data());
  for (Index i = 0; i < size_; ++i) {
    pull_[i] -= sums_[i];
  }
  for (const Suspect& suspect : suspects) {
    weight_[suspect.at] = 1.0 / squares_[suspect.at] - suspect.precision;
    pull_[suspect.at] = sums_[suspect.at] / squares_[suspect.at];
  }
}

void Conditional::complete(const std::vector<Suspect>& suspects, Draws& draws,
                           float* const values) {
  const Index count = to_index(suspects.size());
  if (count == 0) {
    return;
  }
  for (Index step = 0; step < count; ++step) {
    weights_[step] = solved_[step] + draws.standard();
  }
  combine(steps_.data(), weights_.data(), count, sums_.data());
  for (const Suspect& suspect : suspects) {
    values[suspect.at] -= static_cast<float>(sums_[suspect.at]);
  }
}

}  // namespace deeplrr::restore
