#include "core/restore/regions.h"

#include <array>
#include <limits>

#include "core/linalg/matrix.h"

namespace deeplrr::restore {

namespace {

// Rows from `top` and columns from `left`, up to but not including `bottom` and `right`.
struct Box {
  Index top;
  Index bottom;
  Index left;
  Index right;

  Index area() const { return (bottom - top) * (right - left); }
  Index side() const { return std::min(bottom - top, right - left); }
};

template <typename Visit>
void for_pixels(const Grid& grid, const Box& box, const Visit& visit) {
  for (Index col = std::max<Index>(box.left, 0); col < std::min(box.right, grid.width); ++col) {
    for (Index row = std::max<Index>(box.top, 0); row < std::min(box.bottom, grid.height); ++row) {
      visit(col * grid.height + row);
    }
  }
}

// Eight neighbours in an image, and six in a series.
Box around(const Grid& grid, const Index pixel) {
  const Index reach = grid.is_image() ? 1 : 3;
  const Index row = pixel % grid.height;
  const Index col = pixel / grid.height;
  return {row - reach, row + reach + 1, col - reach, col + reach + 1};
}

// The line of pixels `steps` beyond one of the four sides. 0 is the box's own last line.
Box beyond(const Box& box, const int side, const Index steps) {
  switch (side) {
    case 0:
      return {box.top - steps, box.top - steps + 1, box.left, box.right};
    case 1:
      return {box.bottom + steps - 1, box.bottom + steps, box.left, box.right};
    case 2:
      return {box.top, box.bottom, box.left - steps, box.left - steps + 1};
    default:
      return {box.top, box.bottom, box.right + steps - 1, box.right + steps};
  }
}

Box moved(Box box, const int side, const Index steps) {
  const std::array<Index*, 4> edges{&box.top, &box.bottom, &box.left, &box.right};
  *edges[side] += side % 2 == 0 ? -steps : steps;
  return box;
}

bool is_inside(const Grid& grid, const Box& box) {
  return box.top >= 0 && box.left >= 0 && box.bottom <= grid.height && box.right <= grid.width;
}

// Rectangles of random values, in a picture that is far smoother.
class SpeckleSearch {
 public:
  SpeckleSearch(const Grid& grid, const Sample& sample) : grid_(grid), sample_(sample) {}

  void mark(Mask& found) const {
    Mask tried = found;
    for (Index col = 0; col + kSeed <= grid_.width; col += kSeed / 2) {
      for (Index row = 0; row + kSeed <= grid_.height; row += kSeed / 2) {
        Box box{row, row + kSeed, col, col + kSeed};
        const Index first = col * grid_.height + row;
        if ((tried[first] && tried[first + (kSeed - 1) * (grid_.height + 1)]) || !is_random(box)) {
          continue;
        }
        box = grown(box);
        const bool occludes = box.side() >= kLeastSide && is_random(box) && stands_out(box);
        for_pixels(grid_, box, [&](const Index pixel) {
          tried[pixel] = true;
          found[pixel] = found[pixel] || occludes;
        });
      }
    }
  }

 private:
  // Of the differences between neighbours.
  struct Steps {
    double sizes = 0.0;
    double squares = 0.0;
    double large = 0.0;
    double ties = 0.0;
    double count = 0.0;
    double mean() const { return sizes / std::max(count, 1.0); }
    double large_share() const { return large / std::max(count, 1.0); }
  };

  // In the first channel, down the columns or else along the rows.
  Steps steps(Box box, const bool down) const {
    --(down ? box.bottom : box.right);
    Steps found;
    for_pixels(grid_, box, [&](const Index at) {
      const double step =
          std::abs(sample_.value[at + (down ? 1 : grid_.height)] - sample_.value[at]);
      if (!std::isnan(step)) {
        found.sizes += step;
        found.squares += step * step;
        found.ties += step == 0.0 ? 1.0 : 0.0;
        found.large += step > kLargeStep ? 1.0 : 0.0;
        found.count += 1.0;
      }
    });
    return found;
  }

  double line_step(const Box& box, const int side, const Index out) const {
    return steps(beyond(box, side, out), side >= 2).mean();
  }

  // Neighbours differ widely, and about as much as any two values do.
  bool is_random(const Box& box) const {
    const Steps down = steps(box, true);
    if (down.large_share() < kLeastLargeShare) {
      return false;
    }
    const Steps across = steps(box, false);
    arma::running_stat<double> values;
    for_pixels(grid_, box, [&](const Index at) {
      if (sample_.seen(at)) {
        values(sample_.value[at]);
      }
    });
    const double tolerance = kCorrelationDeviations / std::sqrt(values.count());
    const auto is_unrelated = [&](const Steps& some) {
      return some.ties < kMostTies * some.count &&
             std::abs(1.0 - some.squares / some.count / (2.0 * values.var())) < tolerance;
    };
    return across.large_share() >= kLeastLargeShare && is_unrelated(down) && is_unrelated(across);
  }

  Box grown(Box box) const {
    for (bool growing = true; growing;) {
      growing = false;
      const double edge = kEdgeShare * steps(box, true).mean();
      for (int side = 0; side < 4; ++side) {
        if (is_inside(grid_, beyond(box, side, 1)) && line_step(box, side, 1) > edge) {
          box = moved(box, side, 1);
          growing = true;
        }
      }
    }
    // The seed may have lain partly outside.
    const double edge = kEdgeShare * steps(box, true).mean();
    for (int side = 0; side < 4; ++side) {
      while (box.side() >= kLeastSide && line_step(box, side, 0) <= edge) {
        box = moved(box, side, -1);
      }
    }
    return box;
  }

  bool stands_out(const Box& box) const {
    double rim = 0.0;
    int sides = 0;
    for (int side = 0; side < 4; ++side) {
      if (is_inside(grid_, beyond(box, side, 1))) {
        rim += line_step(box, side, 1);
        ++sides;
      }
    }
    const Steps own = steps(box, true);
    if (sides < 2 || rim / sides >= kRimShare * own.mean()) {
      return false;
    }
    // Errors that lie all over the picture bunch by chance.
    const Steps all = steps({0, grid_.height, 0, grid_.width}, true);
    return all.large - own.large < kEdgeShare * own.large_share() * (all.count - own.count);
  }

  static constexpr Index kSeed = 5;
  static constexpr Index kLeastSide = 7;  // in less, sharp detail such as teeth passes for random
  // Between values from all of the range, about three steps in four are large.
  static constexpr double kLargeStep = 0.5;
  static constexpr double kLeastLargeShare = 0.6;
  static constexpr double kMostTies = 0.1;  // strokes and impulses on a flat ground have more
  static constexpr double kCorrelationDeviations = 3.0;
  // Of the steps inside: the most that any line outside has, and that they have on average.
  static constexpr double kEdgeShare = 0.5;
  static constexpr double kRimShare = 0.3;

  const Grid& grid_;
  const Sample& sample_;
};

// Rectangles of one colour.
class RectangleSearch {
 public:
  RectangleSearch(const Grid& grid, const Sample& sample, const float noise)
      : grid_(grid), sample_(sample), noise_(noise + 1e-7), colour_(grid.channels) {}

  Mask run() {
    Mask found(grid_.pixels());
    Mask tried(grid_.pixels());
    const Index seed = std::max<Index>(4, std::min(grid_.height, grid_.width) / 24);
    for (Index col = 0; col + seed <= grid_.width; col += seed / 2) {
      for (Index row = 0; row + seed <= grid_.height; row += seed / 2) {
        Box box{row, row + seed, col, col + seed};
        const Index first = col * grid_.height + row;
        const Index last = first + (seed - 1) * (grid_.height + 1);
        if ((tried[first] && tried[last]) || !take_colour(box) || !is_flat(box)) {
          continue;
        }
        box = grown(box);
        const bool occludes = box.side() > seed && is_closed(box) && hides_something(box);
        for_pixels(grid_, box, [&](const Index pixel) {
          tried[pixel] = true;
          found[pixel] = found[pixel] || occludes;
        });
      }
    }
    return found;
  }

 private:
  struct Misfit {
    double sum = 0.0;
    double count = 0.0;
    double mean() const { return sum / std::max(count, 1.0); }
  };

  // Calls visit(channel, index) for the values that are not in doubt.
  template <typename Visit>
  void for_sound(const Box& box, const Visit& visit) const {
    for (Index channel = 0; channel < grid_.channels; ++channel) {
      for_pixels(grid_, box, [&](const Index pixel) {
        const Index at = channel * grid_.pixels() + pixel;
        if (sample_.doubt[at] < 0.5F) {
          visit(channel, at);
        }
      });
    }
  }

  // The median, so that an error that was missed does not shift an exact colour.
  bool take_colour(const Box& box) {
    for (Index channel = 0; channel < grid_.channels; ++channel) {
      values_.clear();
      for_sound(box, [&](const Index own, const Index at) {
        if (own == channel) {
          values_.push_back(sample_.value[at]);
        }
      });
      if (3 * to_index(values_.size()) < box.area()) {
        return false;
      }
      colour_[channel] = quantile(values_, 0.5);
    }
    return true;
  }

  // Squared distances from the colour in units of the noise, each at most `cap`.
  Misfit misfit(const Box& box, const double cap) const {
    Misfit found;
    for_sound(box, [&](const Index channel, const Index at) {
      const double difference = sample_.value[at] - colour_[channel];
      found.sum += std::min(difference * difference / noise_, cap);
      found.count += 1.0;
    });
    return found;
  }

  bool is_flat(const Box& box) const {
    const Misfit found = misfit(box, kCap);
    return found.mean() <= 1.1 + 2.5 / std::sqrt(std::max(found.count, 1.0));
  }

  Box grown(Box box) {
    for (int pass = 0; pass < 2; ++pass) {
      for (bool growing = true; growing;) {
        growing = false;
        for (int side = 0; side < 4; ++side) {
          const Box line = beyond(box, side, 1);
          if (is_inside(grid_, line) && misfit(line, kCap).mean() < kEdge) {
            box = moved(box, side, 1);
            growing = true;
          }
        }
      }
      take_colour(box);
      // A short line may have matched by chance.
      for (int side = 0; side < 4; ++side) {
        while (box.area() > 16 && misfit(beyond(box, side, 0), kCap).mean() >= kEdge) {
          box = moved(box, side, -1);
        }
      }
    }
    return box;
  }

  // A flat part of a picture fades into its surroundings. A cover ends with a step.
  bool is_closed(const Box& box) const {
    double step = 0.0;
    double slope = 0.0;
    double cut_off = 0.0;
    int sides = 0;
    for (int side = 0; side < 4; ++side) {
      const Box line = beyond(box, side, 1);
      if (!is_inside(grid_, beyond(box, side, 2))) {
        continue;
      }
      ++sides;
      cut_off += misfit(line, kCap).mean();
      const Index outwards = (side % 2 == 0 ? -1 : 1) * (side < 2 ? 1 : grid_.height);
      for_sound(line, [&](const Index channel, const Index at) {
        step += std::abs(sample_.value[at] - colour_[channel]);
        slope += std::abs(sample_.mended(at + outwards) - sample_.value[at]);
      });
    }
    // A small rectangle needs a higher step, since chance makes many.
    return sides >= 2 && is_flat(box) && cut_off / sides > kLeastCutOff * kCap &&
           step > (1.1 + 60.0 / box.area()) * slope;
  }

  // On a blank ground, or in a colour that the picture has, the rectangle is part of the picture.
  bool hides_something(const Box& box) const {
    double sum = 0.0;
    double squares = 0.0;
    double count = 0.0;
    double alike = 0.0;
    const double reach = 2.0 * std::sqrt(noise_);
    for_sound({0, grid_.height, 0, grid_.width}, [&](const Index channel, const Index at) {
      const Index row = at % grid_.height;
      const Index col = at / grid_.height % grid_.width;
      if (channel == 0 &&
          (row < box.top || row >= box.bottom || col < box.left || col >= box.right)) {
        // Values within the noise of the colour, beyond as many as lie just outside it.
        const double distance = std::abs(sample_.value[at] - colour_[0]) / reach;
        alike += distance < 1.0 ? 1.0 : (distance < 2.0 ? -1.0 : 0.0);
        sum += sample_.value[at];
        squares += sample_.value[at] * sample_.value[at];
        count += 1.0;
      }
    });
    const bool own_colour = alike > (box.area() < kLeastOwnArea ? 0.0 : 0.1 * count);
    return !own_colour && count > box.area() &&
           squares / count - std::pow(sum / count, 2) > 1.3 * noise_ + 1e-4;
  }

  static constexpr Index kLeastOwnArea = 64;    // a stroke of full ink is smaller
  static constexpr double kLeastCutOff = 0.85;  // the share of its rim that is of another colour
  static constexpr double kCap = 6.0;
  static constexpr double kEdge = 2.2;  // the mean misfit of a line that is of another colour

  const Grid& grid_;
  const Sample& sample_;
  double noise_;
  Values colour_;
  Values values_;
};

// The pixels with at least this share of marked ones around them.
Mask surrounded(const Grid& grid, const Mask& marked, const double share) {
  // Few are marked, so each tells its neighbours.
  std::vector<std::uint8_t> hits(grid.pixels());
  for (Index pixel = 0; pixel < grid.pixels(); ++pixel) {
    if (marked[pixel]) {
      for_pixels(grid, around(grid, pixel), [&](const Index near) { ++hits[near]; });
    }
  }
  Mask found(grid.pixels());
  for (Index pixel = 0; pixel < grid.pixels(); ++pixel) {
    if (hits[pixel] > 0) {
      int count = 0;
      for_pixels(grid, around(grid, pixel), [&](Index) { ++count; });
      found[pixel] = hits[pixel] >= share * count;
    }
  }
  return found;
}

// The means of the values that are there, over squares of four pixels.
Values coarsened(const Grid& grid, const Grid& coarse, const float* const values) {
  Values sums(coarse.pixels());
  Values counts(coarse.pixels());
  for (Index col = 0; col < grid.width; ++col) {
    for (Index row = 0; row < grid.height; ++row) {
      const float value = values[col * grid.height + row];
      const Index at = col / 2 * coarse.height + row / 2;
      sums[at] += std::isnan(value) ? 0.0F : value;
      counts[at] += std::isnan(value) ? 0.0F : 1.0F;
    }
  }
  for (Index at = 0; at < coarse.pixels(); ++at) {
    sums[at] = counts[at] > 0.0F ? sums[at] / counts[at] : std::numeric_limits<float>::quiet_NaN();
  }
  return sums;
}

// From coarse to fine, so that a few sweeps suffice for a hole of any size.
// NOLINTNEXTLINE(misc-no-recursion): each call halves the sides
void interpolate_channel(const Grid& grid, float* const values) {
  std::vector<Index> gaps;
  for (Index pixel = 0; pixel < grid.pixels(); ++pixel) {
    if (std::isnan(values[pixel])) {
      gaps.push_back(pixel);
    }
  }
  if (gaps.empty() || to_index(gaps.size()) == grid.pixels()) {
    std::fill_n(values, gaps.size(), 0.0F);
    return;
  }
  const Grid coarse{(grid.height + 1) / 2, (grid.width + 1) / 2, 1};
  Values means = coarsened(grid, coarse, values);
  interpolate_channel(coarse, means.data());
  for (const Index pixel : gaps) {
    values[pixel] = means[pixel / grid.height / 2 * coarse.height + pixel % grid.height / 2];
  }
  constexpr int kSweeps = 4;
  for (int sweep = 0; sweep < kSweeps; ++sweep) {
    for (const Index pixel : gaps) {
      float sum = -values[pixel];
      float count = -1.0F;
      for_pixels(grid, around(grid, pixel), [&](const Index near) {
        sum += values[near];
        count += 1.0F;
      });
      values[pixel] = sum / count;
    }
  }
}

}  // namespace

void interpolate(const Grid& grid, Values& values) {
  for (Index channel = 0; channel < grid.channels; ++channel) {
    interpolate_channel(grid, &values[channel * grid.pixels()]);
  }
}

Mask find_rectangles(const Grid& grid, const Sample& sample, const float noise) {
  Mask found = RectangleSearch(grid, sample, noise).run();
  SpeckleSearch(grid, sample).mark(found);
  return found;
}

Mask find_objects(const Grid& grid, const Sample& sample) {
  Mask doubted(grid.pixels());
  for (Index i = 0; i < sample.size(); ++i) {
    if (sample.seen(i) && sample.doubt[i] > 0.5F) {
      doubted[i % grid.pixels()] = true;
    }
  }
  // Gaps in a region count with it, and its rim is taken back after its core is found.
  Mask open = doubted;
  for (Index pixel = 0; pixel < grid.pixels(); ++pixel) {
    open[pixel] = open[pixel] || !sample.seen(pixel);
  }
  Mask core = surrounded(grid, open, 0.85);
  const Mask some = surrounded(grid, doubted, 0.4);
  for (Index pixel = 0; pixel < grid.pixels(); ++pixel) {
    core[pixel] = core[pixel] && some[pixel];
  }
  Mask found = surrounded(grid, surrounded(grid, core, 0.1), 0.1);
  for (Index pixel = 0; pixel < grid.pixels(); ++pixel) {
    found[pixel] = core[pixel] || (found[pixel] && doubted[pixel]);
  }
  return found;
}

Mask find_holes(const Grid& grid, const Sample& sample) {
  Mask found(sample.size());
  for (Index i = 0; i < sample.size(); ++i) {
    if (!sample.seen(i)) {
      const Index pixel = i % grid.pixels();
      bool deep = true;
      for_pixels(grid, around(grid, pixel),
                 [&](const Index near) { deep = deep && !sample.seen(i - pixel + near); });
      found[i] = deep;
    }
  }
  return found;
}

void guess_from_neighbours(const Grid& grid, Sample& sample) {
  Values values;
  double sizes = 0.0;
  double count = 0.0;
  for (Index i = 0; i < sample.size(); ++i) {
    const Index pixel = i % grid.pixels();
    values.clear();
    for_pixels(grid, around(grid, pixel), [&](const Index near) {
      if (near != pixel && sample.doubt[i - pixel + near] < 0.5F) {
        values.push_back(sample.value[i - pixel + near]);
      }
    });
    if (values.empty()) {
      continue;
    }
    std::sort(values.begin(), values.end());
    const std::size_t last = values.size() - 1;
    sample.guess[i] = (values[last / 2] + values[(last + 1) / 2]) / 2.0F;
    // The spread of the middle half says how sharp the picture is here.
    sample.variance[i] = values[last - last / 3] - values[last / 3];
    sizes += sample.variance[i];
    count += 1.0;
  }
  const float common = static_cast<float>(sizes / std::max(count, 1.0));
  for (float& variance : sample.variance) {
    variance = 0.5F * (variance * variance + common * common) + kLeastVariance;
  }
}

}  // namespace deeplrr::restore
