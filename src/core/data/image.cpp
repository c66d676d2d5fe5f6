#include "core/data/image.h"

#include <array>

namespace deeplrr {

namespace {

// Directions of an edge, and tones from dark to light.
constexpr uword kBins = 8;
using Bins = std::array<Floats, kBins>;

// Splits a gradient between the two nearest of eight directions, whose sum it then is.
DEEPLRR_INLINE void add_directions(const Floats down, const Floats across, Bins& bins) {
  const Floats none{};
  const auto both = [&](const Floats a, const Floats b) {
    return 1.41421356F * larger(a < b ? a : b, none);
  };
  bins[0] += larger(down - magnitude(across), none);
  bins[1] += both(down, across);
  bins[2] += larger(across - magnitude(down), none);
  bins[3] += both(-down, across);
  bins[4] += larger(-down - magnitude(across), none);
  bins[5] += both(-down, -across);
  bins[6] += larger(-across - magnitude(down), none);
  bins[7] += both(down, -across);
}

// Sobel's gradients down column j. The border's pixels repeat beyond it.
void add_edges(const Floats* const plane, const Layout& layout, const uword j,
               std::vector<Bins>& column) {
  const uword height = layout.down.length;
  const Floats* const middle = plane + j * height;
  const Floats* const left = j > 0 ? middle - height : middle;
  const Floats* const right = j + 1 < layout.across.length ? middle + height : middle;
  for (uword i = 0; i < height; ++i) {
    const uword above = i > 0 ? i - 1 : i;
    const uword below = std::min(i + 1, height - 1);
    const Floats falling = right[below] - left[above];
    const Floats rising = right[above] - left[below];
    add_directions(falling - rising + 2.0F * (middle[below] - middle[above]),
                   falling + rising + 2.0F * (right[i] - left[i]), column[i]);
  }
}

// Splits each pixel between the two nearest tones.
void add_tones(const Floats* const pixels, std::vector<Bins>& column) {
  const Floats none{};
  const Floats half = none + 0.5F;
  for (uword i = 0; i < column.size(); ++i) {
    const Floats tone = (clip(pixels[i] - half, half) + half) * static_cast<float>(kBins - 1);
#pragma GCC unroll 8
    for (uword bin = 0; bin < kBins; ++bin) {
      column[i][bin] += larger(1.0F - magnitude(tone - static_cast<float>(bin)), none);
    }
  }
}

DEEPLRR_INLINE void add_weighted(const Bins& from, const float weight, Floats* const to) {
#pragma GCC unroll 8
  for (uword bin = 0; bin < kBins; ++bin) {
    to[bin] += weight * from[bin];
  }
}

// Adds to `out` the bins at each point of the grid. add_column(j, bins) gives those of the pixels.
template <typename AddColumn>
void pool_bins(const Pooling& pooling, Floats* const out, const AddColumn& add_column) {
  std::vector<Bins> column(pooling.down.n_rows);
  for (uword j = 0; j < pooling.across.n_rows; ++j) {
    std::fill(column.begin(), column.end(), Bins{});
    add_column(j, column);
    for (uword row = 0; row < pooling.down.n_cols; ++row) {
      const float* const weights = pooling.down.colptr(row);
      Bins sums{};
      for (uword i = 0; i < column.size(); ++i) {
        if (weights[i] > 0.0F) {
          add_weighted(column[i], weights[i], sums.data());
        }
      }
      for (uword col = 0; col < pooling.across.n_cols; ++col) {
        if (pooling.across.at(j, col) > 0.0F) {
          add_weighted(sums, pooling.across.at(j, col),
                       out + kBins * (col * pooling.down.n_cols + row));
        }
      }
    }
  }
}

// The floor keeps the rounding errors of a blank image from passing for edges.
void scale_to_sum(Floats* const first, Floats* const end, const float total) {
  Floats sum = Floats{} + 1e-3F;
  std::for_each(first, end, [&](const Floats& value) { sum += value; });
  const Floats factor = total / sum;
  std::for_each(first, end, [&](Floats& value) { value *= factor; });
}

}  // namespace

uword image_feature_count(const Layout& layout, const ImagePatterns& patterns) {
  return kBins * (patterns.edges.points() + layout.channels() * patterns.tones.points());
}

void image_features(const Context& context, const Block& block, const Layout& layout,
                    const ImagePatterns& patterns, double* const out) {
  describe_rows(context, block, layout, out, [&](const Bundle& images) {
    Bundle features(image_feature_count(layout, patterns));
    Floats* const edges = features.data();
    Floats* const tones = edges + kBins * patterns.edges.points();
    pool_bins(patterns.edges, edges, [&](const uword j, std::vector<Bins>& column) {
      for (uword channel = 0; channel < layout.channels(); ++channel) {
        add_edges(&images[channel * layout.plane()], layout, j, column);
      }
    });
    for (uword channel = 0; channel < layout.channels(); ++channel) {
      pool_bins(patterns.tones, tones + channel * kBins * patterns.tones.points(),
                [&](const uword j, std::vector<Bins>& column) {
                  add_tones(&images[channel * layout.plane() + j * layout.down.length], column);
                });
    }
    scale_to_sum(edges, tones, 1.0F);
    scale_to_sum(tones, edges + features.size(), patterns.tone_weight * patterns.tone_weight);
    return features;
  });
}

}  // namespace deeplrr
