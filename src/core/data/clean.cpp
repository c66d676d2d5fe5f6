#include "core/data/clean.h"

#include <array>

#include "core/linalg/lanes.h"
#include "core/linalg/svd.h"

namespace deeplrr {

namespace {

// The standard deviation of normal noise, from the smallest 30% of some residuals. That holds even
// if half of them are gross errors.
float noise_level(const float* const values, const float* const predicted, const uword count) {
  constexpr uword kEnough = 256;
  constexpr float kNormalQuantile = 0.385F;
  std::array<float, kEnough> sizes{};
  const uword used = std::min(count, kEnough);
  for (uword i = 0; i < used; ++i) {
    const uword at = i * count / used;
    sizes.at(i) = std::abs(values[at] - predicted[at]);
  }
  auto* const quantile = sizes.data() + used * 3 / 10;
  std::nth_element(sizes.data(), quantile, sizes.data() + used);
  return std::max(*quantile / kNormalQuantile, 1e-4F);
}

}  // namespace

// Huber's regression: each step clips the residuals, and predicts again from the clipped sample.
// A clipped error still pulls a little, so the last steps leave out the gross ones altogether.
void clean_block(const Context& context, const Block& block, const Signal& signal,
                 double* const out) {
  constexpr int kClippedSteps = 8;
  constexpr int kSteps = 14;
  constexpr float kClip = 0.7F;
  constexpr float kGross = 2.5F;
  const arma::fmat u = arma::conv_to<arma::fmat>::from(signal.u);
  const arma::fmat filtered = arma::conv_to<arma::fmat>::from(scale_cols(signal.u, signal.gains));
  context.parallel_blocks(block.rows, 48, [&](const uword first, const uword end) {
    const arma::mat given = block.samples(first, end);
    // Single precision has a small range.
    const arma::rowvec peaks = arma::clamp(arma::max(arma::abs(given), 0), 1e-300, HUGE_VAL);
    const arma::fmat values = arma::conv_to<arma::fmat>::from(given.each_row() / peaks);
    arma::fmat clipped = values;
    arma::fmat along;
    arma::fmat predicted;
    arma::fvec noise(values.n_cols);
    for (int step = 0; step < kSteps; ++step) {
      multiply(context, along, transposed(u), clipped);
      multiply(context, predicted, filtered, along);
      for (uword j = 0; j < values.n_cols; ++j) {
        noise[j] = noise_level(values.colptr(j), predicted.colptr(j), values.n_rows);
        const bool clips = step < kClippedSteps;
        const Lanes<float> bound = Lanes<float>{} + (clips ? kClip : kGross) * noise[j];
        for_lanes<float>(values.n_rows, [&](const auto at) {
          const Lanes<float> model = at.read(predicted.colptr(j));
          const Lanes<float> residual = at.read(values.colptr(j)) - model;
          const Lanes<float> kept = magnitude(residual) > bound ? Lanes<float>{} : residual;
          at.write(clipped.colptr(j), model + (clips ? clip(residual, bound) : kept));
        });
      }
    }
    block.each_in_rows(first, end, [&](const uword j, const uword col, const uword at) {
      const bool gross = std::abs(values.at(col, j) - predicted.at(col, j)) > kGross * noise[j];
      out[at] = gross ? predicted.at(col, j) * peaks[j] : block.values[at];
    });
  });
}

}  // namespace deeplrr
