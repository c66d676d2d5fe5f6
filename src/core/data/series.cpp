#include "core/data/series.h"

#include <array>

namespace deeplrr {

namespace {

constexpr uword kWindowLength = 9;
constexpr uword kShapesPerScale = 64;
// More windows of one series hardly change their histogram.
constexpr uword kMostWindows = 256;
constexpr uword kLearningBundles = 1024;
constexpr int kLearningRounds = 8;

// Each channel's values around time `centre`, less their mean. The ends repeat beyond the series.
void read_window(const Bundle& series, const Layout& layout, const uword centre, const uword step,
                 Bundle& window) {
  const uword length = layout.down.length;
  const uword reach = kWindowLength / 2 * step;
  for (uword channel = 0; channel < layout.channels(); ++channel) {
    const Floats* const from = &series[channel * length];
    Floats* const to = &window[channel * kWindowLength];
    Floats sum{};
    for (uword i = 0; i < kWindowLength; ++i) {
      const uword at = std::clamp(centre + i * step, reach, reach + length - 1) - reach;
      // Taking a value off first makes a flat window exactly zero.
      to[i] = from[at] - from[centre];
      sum += to[i];
    }
    for (uword i = 0; i < kWindowLength; ++i) {
      to[i] -= sum * (1.0F / kWindowLength);
    }
  }
}

struct ShapeMatch {
  Floats shape{};
  Floats strength{};  // the product with that shape; 0 for a flat window
};

ShapeMatch best_shape(const Bundle& window, const float* const shapes) {
  constexpr uword kTogether = 8;
  static_assert(kShapesPerScale % kTogether == 0);
  const uword size = window.size();
  ShapeMatch best;
  for (uword first = 0; first < kShapesPerScale; first += kTogether) {
    std::array<Floats, kTogether> products{};
    for (uword i = 0; i < size; ++i) {
#pragma GCC unroll 8
      for (uword s = 0; s < kTogether; ++s) {
        products[s] += shapes[(first + s) * size + i] * window[i];
      }
    }
#pragma GCC unroll 8
    for (uword s = 0; s < kTogether; ++s) {
      best.shape =
          products[s] > best.strength ? Floats{} + static_cast<float>(first + s) : best.shape;
      best.strength = larger(products[s], best.strength);
    }
  }
  return best;
}

// Successive counts give indices below `total` that spread evenly, but without a period.
uword golden_index(const uword count, const uword total) {
  const double share = std::fmod(static_cast<double>(count) * 0.6180339887498949, 1.0);
  return static_cast<uword>(share * static_cast<double>(total));
}

std::vector<Bundle> learning_windows(const std::vector<Bundle>& training, const Layout& layout,
                                     const uword step, const uword scale) {
  std::vector<Bundle> windows(kLearningBundles, Bundle(kWindowLength * layout.channels()));
  for (uword w = 0; w < kLearningBundles; ++w) {
    const uword count = scale * kLearningBundles + w;
    const uword centre = golden_index(count, layout.down.length);
    read_window(training[count % training.size()], layout, centre, step, windows[w]);
  }
  return windows;
}

// A column for each sample of each window, at unit length or zero.
arma::fmat window_directions(const std::vector<Bundle>& windows) {
  arma::fmat directions(windows.front().size(), windows.size() * kBundleSize);
  for (uword col = 0; col < directions.n_cols; ++col) {
    for (uword i = 0; i < directions.n_rows; ++i) {
      directions.at(i, col) = windows[col / kBundleSize][i][col % kBundleSize];
    }
  }
  return arma::normalise(directions);
}

// The shapes' common length gives the windows a mean weight of 1, so that all scales count alike.
arma::fmat learn_shapes(const Context& context, const std::vector<Bundle>& windows) {
  const arma::fmat directions = window_directions(windows);
  const arma::uvec varying = arma::find(arma::any(directions != 0.0F));
  if (varying.is_empty()) {
    return arma::fmat(directions.n_rows, kShapesPerScale, arma::fill::zeros);
  }
  arma::fmat shapes(directions.n_rows, kShapesPerScale);
  for (uword s = 0; s < kShapesPerScale; ++s) {
    shapes.col(s) = directions.col(varying[golden_index(s, varying.n_elem)]);
  }
  double weight = 0.0;
  for (int round = 0; round < kLearningRounds; ++round) {
    context.poll();
    // A shape that no window chooses stays as it is.
    arma::fmat sums = 1e-3F * shapes;
    weight = 0.0;
    for (uword w = 0; w < windows.size(); ++w) {
      const ShapeMatch match = best_shape(windows[w], shapes.memptr());
      for (uword lane = 0; lane < kBundleSize; ++lane) {
        sums.col(static_cast<uword>(match.shape[lane])) += directions.col(w * kBundleSize + lane);
        weight += std::sqrt(match.strength[lane]) / static_cast<double>(directions.n_cols);
      }
    }
    shapes = arma::normalise(sums);
  }
  return shapes / static_cast<float>(std::max(weight * weight, 1e-12));
}

}  // namespace

arma::fmat learn_series_shapes(const Context& context, const Block& training, const Layout& layout,
                               const arma::uvec& steps) {
  const arma::mat shrunk = shrink_rows(training, layout, 0, training.rows);
  std::vector<Bundle> bundles;
  for (uword row = 0; row < training.rows; row += kBundleSize) {
    bundles.push_back(bundle_at(shrunk, layout, row));
  }
  arma::fmat shapes(kWindowLength * layout.channels(), kShapesPerScale * steps.n_elem);
  context.parallel(steps.n_elem, [&](const uword scale) {
    shapes.cols(scale * kShapesPerScale, (scale + 1) * kShapesPerScale - 1) =
        learn_shapes(context, learning_windows(bundles, layout, steps[scale], scale));
  });
  return shapes;
}

void series_features(const Context& context, const Block& block, const Layout& layout,
                     const SeriesPatterns& patterns, double* const out) {
  if (patterns.shapes.n_rows != kWindowLength * layout.channels() ||
      patterns.shapes.n_cols != kShapesPerScale * patterns.steps.n_elem) {
    throw std::invalid_argument("the shapes do not fit the series");
  }
  const arma::uvec centres = spaced(layout.down.length, std::min(layout.down.length, kMostWindows));
  const float share = 1.0F / static_cast<float>(centres.n_elem * patterns.steps.n_elem);
  describe_rows(context, block, layout, out, [&](const Bundle& series) {
    // The floor gives a flat series a direction too.
    Bundle features(patterns.shapes.n_cols, Floats{} + 1e-12F);
    Bundle window(patterns.shapes.n_rows);
    for (uword scale = 0; scale < patterns.steps.n_elem; ++scale) {
      const uword first = scale * kShapesPerScale;
      for (const uword centre : centres) {
        read_window(series, layout, centre, patterns.steps[scale], window);
        const ShapeMatch match = best_shape(window, patterns.shapes.colptr(first));
        // The root weighs a strong window above a faint one, but not so far as to drown it.
        for (uword lane = 0; lane < kBundleSize; ++lane) {
          features[first + static_cast<uword>(match.shape[lane])][lane] +=
              share * std::sqrt(match.strength[lane]);
        }
      }
    }
    return features;
  });
}

}  // namespace deeplrr
