#include "core/restore/covers.h"

#include <array>

namespace deeplrr::restore {

namespace {

// The first row, the row after the last, and the same for the columns.
struct Box {
  std::array<Index, 4> edge;

  Index area() const { return (edge[1] - edge[0]) * (edge[3] - edge[2]); }
  Index side() const { return std::min(edge[1] - edge[0], edge[3] - edge[2]); }

  // With one side moved outwards.
  Box moved(const int side, const Index steps) const {
    Box box = *this;
    box.edge[side] += side % 2 == 0 ? -steps : steps;
    return box;
  }

  // The line of pixels `steps` beyond one side. 0 is the box's own last line.
  Box line(const int side, const Index steps) const {
    Box box = moved(side, steps);
    box.edge[side ^ 1] = box.edge[side] + (side % 2 == 0 ? 1 : -1);
    return box;
  }

  bool is_inside(const Grid& grid) const {
    return edge[0] >= 0 && edge[2] >= 0 && edge[1] <= grid.height && edge[3] <= grid.width;
  }

  template <typename Visit>
  void for_values(const Grid& grid, const Visit& visit) const {
    for (Index channel = 0; channel < grid.channels; ++channel) {
      for (Index col = edge[2]; col < edge[3]; ++col) {
        for (Index row = edge[0]; row < edge[1]; ++row) {
          visit(channel * grid.pixels() + col * grid.height + row);
        }
      }
    }
  }

  // Of measure(i) where that is not NaN; NaN if it is everywhere.
  template <typename Measure>
  double mean(const Grid& grid, const Measure& measure) const {
    double sum = 0.0;
    double count = 0.0;
    for_values(grid, [&](const Index i) {
      const double value = measure(i);
      sum += std::isnan(value) ? 0.0 : value;
      count += std::isnan(value) ? 0.0 : 1.0;
    });
    return count > 0.0 ? sum / count : kMissing;
  }
};

// OneColour and Speckle are the two kinds of cover. Each is estimated from a small box, the seed,
// and then scores how unlike it each value is: about 0 inside the cover, and up to 1 outside.
class OneColour {
 public:
  OneColour(const Grid& grid, const Sample& sample, const Box& seed)
      : grid_(grid), sample_(sample), colour_(grid.channels) {
    std::vector<Values> values(grid.channels);
    seed.for_values(grid, [&](const Index i) {
      if (sample.trusted(i)) {
        values[i / grid.pixels()].push_back(sample.value[i]);
      }
    });
    for (Index channel = 0; channel < grid.channels; ++channel) {
      enough_ = enough_ && 3 * to_index(values[channel].size()) >= seed.area();
      colour_[channel] = quantile(values[channel], 0.5);
    }
    noise_ = sample.noisy ? seed.mean(grid, [&](const Index i) { return sample.noise[i]; }) : 1e-7;
  }

  double operator()(const Index i) const {
    constexpr double kCap = 6.0;
    const double distance = square(sample_.value[i] - colour_[i / grid_.pixels()]) / noise_;
    return sample_.trusted(i) ? std::min(distance / kCap, 1.0) : kMissing;
  }

  bool fills(const Box& box) const {
    return enough_ && box.mean(grid_, *this) <= 0.2 + 0.45 / std::sqrt(box.area());
  }

  // A flat part of a picture fades into the pixels around it, and a cover ends with a step. On a
  // blank ground, or in a colour that is common outside it, the rectangle is part of the picture.
  bool hides_something(const Box& box) const {
    double step = 0.0;
    double slope = 0.0;
    for (int side = 0; side < 4; ++side) {
      const Index outwards = (side % 2 == 0 ? -1 : 1) * (side < 2 ? 1 : grid_.height);
      if (box.line(side, 2).is_inside(grid_)) {
        box.line(side, 1).for_values(grid_, [&](const Index i) {
          step += std::abs(sample_.mended(i) - colour_[i / grid_.pixels()]);
          slope += std::abs(sample_.mended(i + outwards) - sample_.mended(i));
        });
      }
    }
    // A small rectangle needs a higher step, since chance makes many.
    if (step <= (1.1 + 60.0 / box.area()) * slope) {
      return false;
    }
    Values outside;
    double alike = 0.0;
    for (Index i = 0; i < grid_.pixels(); ++i) {
      const Index row = i % grid_.height;
      const Index col = i / grid_.height;
      if (sample_.trusted(i) &&
          (row < box.edge[0] || row >= box.edge[1] || col < box.edge[2] || col >= box.edge[3])) {
        outside.push_back(sample_.value[i]);
        // Values within the noise of the colour, beyond as many as lie just outside it.
        const double distance = std::abs(sample_.value[i] - colour_[0]) / std::sqrt(4.0 * noise_);
        alike += distance < 1.0 ? 1.0 : (distance < 2.0 ? -1.0 : 0.0);
      }
    }
    constexpr Index kLeastOwnArea = 64;  // a stroke of full ink is smaller
    const double range = quantile(outside, 0.9) - quantile(outside, 0.1);
    return alike <= (box.area() < kLeastOwnArea ? 0.0 : 0.1 * outside.size()) &&
           to_index(outside.size()) > box.area() && square(range / 2.56) > 1.3 * noise_ + 1e-4;
  }

 private:
  const Grid& grid_;
  const Sample& sample_;
  Values colour_;
  double noise_;
  bool enough_ = true;
};

// Random values, in a picture that is far smoother.
class Speckle {
 public:
  Speckle(const Grid& grid, const Sample& sample, const Box& seed)
      : grid_(grid),
        sample_(sample),
        own_(seed.mean(grid, [&](const Index i) { return jump(i); })) {}

  double operator()(const Index i) const { return jump(i) < 0.4 * own_ ? 1.0 : 0.0; }

  bool fills(const Box& box) const {
    constexpr double kLeastJump = 0.6;
    return own_ > kLeastJump && box.mean(grid_, *this) < 0.3;
  }

  bool hides_something(const Box& box) const {
    constexpr Index kLeastSide = 7;  // in less, sharp detail such as teeth passes for random
    const Box all{{0, grid_.height, 0, grid_.width}};
    // Neighbours differ as much as any two values do, which those along a stroke do not.
    const auto value = [&](const Index i) { return sample_.value[i]; };
    const double mean = box.mean(grid_, value);
    const double variance = box.mean(grid_, [&](const Index i) { return square(value(i) - mean); });
    const auto unrelated = [&](const int side, const Index step) {
      const double jumps = box.moved(side, -1).mean(
          grid_, [&](const Index i) { return square(value(i + step) - value(i)); });
      return jumps > 2.0 * variance * (1.0 - 2.5 / std::sqrt(box.area()));
    };
    const double ties = box.mean(grid_, [&](const Index i) { return jump(i) == 0.0 ? 1.0 : 0.0; });
    return box.side() >= kLeastSide && ties < 0.05 && unrelated(1, 1) &&
           unrelated(3, grid_.height) && all.mean(grid_, *this) > 0.5;
  }

 private:
  // How far a value lies from its neighbours, along the calmer of its row and its column.
  double jump(const Index i) const {
    const auto along = [&](const Index step, const Index at, const Index length) {
      const float before = sample_.value[at > 0 ? i - step : i + step];
      const float after = sample_.value[at + 1 < length ? i + step : i - step];
      return (std::abs(sample_.value[i] - before) + std::abs(sample_.value[i] - after)) / 2.0;
    };
    return std::min(along(1, i % grid_.height, grid_.height),
                    along(grid_.height, i / grid_.height % grid_.width, grid_.width));
  }

  const Grid& grid_;
  const Sample& sample_;
  double own_;
};

// Takes in each line that belongs to the cover, and gives up those that were taken by chance.
template <typename Kind>
Box grown(const Grid& grid, const Sample& sample, Box box) {
  constexpr double kEdge = 0.37;
  for (int pass = 0; pass < 2; ++pass) {
    const Kind kind(grid, sample, box);
    for (int side = 0, idle = 0; idle < 4; side = (side + 1) % 4) {
      const Box line = box.line(side, 1);
      const bool belongs = line.is_inside(grid) && !(line.mean(grid, kind) >= kEdge);
      box = box.moved(side, belongs ? 1 : 0);
      idle = belongs ? 0 : idle + 1;
    }
    for (int side = 0; side < 4; ++side) {
      while (box.side() > 4 && box.line(side, 0).mean(grid, kind) >= kEdge) {
        box = box.moved(side, -1);
      }
    }
  }
  return box;
}

// Whether the box has two sides or more within the image, and the pixels around it are unlike it.
template <typename Kind>
bool is_closed(const Grid& grid, const Box& box, const Kind& kind) {
  constexpr double kLeastUnlike = 0.85;
  double unlike = 0.0;
  int sides = 0;
  for (int side = 0; side < 4; ++side) {
    if (box.line(side, 2).is_inside(grid)) {
      unlike += box.line(side, 1).mean(grid, kind);
      ++sides;
    }
  }
  return sides >= 2 && unlike > kLeastUnlike * sides;
}

template <typename Kind>
void find_rectangles(const Grid& grid, const Sample& sample, std::vector<Box>& found) {
  const Index seed = std::max<Index>(4, std::min(grid.height, grid.width) / 24);
  std::vector<bool> tried(grid.size());
  for (Index col = 0; col + seed <= grid.width; col += seed / 2) {
    for (Index row = 0; row + seed <= grid.height; row += seed / 2) {
      Box box{{row, row + seed, col, col + seed}};
      const Index first = col * grid.height + row;
      if ((tried[first] && tried[first + (seed - 1) * (grid.height + 1)]) ||
          !Kind(grid, sample, box).fills(box)) {
        continue;
      }
      box = grown<Kind>(grid, sample, box);
      box.for_values(grid, [&](const Index i) { tried[i] = true; });
      const Kind kind(grid, sample, box);
      if (box.side() > seed && kind.fills(box) && is_closed(grid, box, kind) &&
          kind.hides_something(box)) {
        found.push_back(box);
      }
    }
  }
}

// The pixels with at least this share of marked ones among themselves and their neighbours.
std::vector<bool> surrounded(const Grid& grid, const std::vector<bool>& marked,
                             const double share) {
  std::vector<bool> found(grid.pixels());
  for (Index pixel = 0; pixel < grid.pixels(); ++pixel) {
    double hits = marked[pixel] ? 1.0 : 0.0;
    double count = 1.0;
    grid.for_neighbours(pixel, [&](const Index near) {
      hits += marked[near] ? 1.0 : 0.0;
      count += 1.0;
    });
    found[pixel] = hits >= share * count;
  }
  return found;
}

}  // namespace

bool shows_scene(const Samples& samples) {
  // A value is predicted accurately if its squared residual is below the first share of its
  // contrast. Such values must have the second share of all contrast.
  constexpr double kMostLeft = 0.05;
  constexpr double kLeastHeld = 0.6;
  // The contrast must exceed this share of the data's variance, and this many times the noise.
  constexpr double kLeastContrast = 0.05;
  constexpr double kLeastOverNoise = 3.0;
  Values levels;
  const auto some = [&](const auto& visit) {
    for_some_values(samples.data(), to_index(samples.size()), 50000, visit);
  };
  some([&](const Sample& sample, const Index i) { levels.push_back(sample.prediction[i]); });
  const float ground = quantile(levels, 0.5);
  double contrast = 0.0;
  double held = 0.0;
  double noise = 0.0;
  some([&](const Sample& sample, const Index i) {
    const double own = square(sample.prediction[i] - ground);
    contrast += own;
    noise += sample.noise[i];
    held += square(sample.residual(i)) < kMostLeft * own + 2.0 * sample.noise[i] ? own : 0.0;
  });
  return held > kLeastHeld * contrast &&
         contrast > kLeastContrast * levels.size() + kLeastOverNoise * noise;
}

bool hide_rectangles(const Grid& grid, Sample& sample) {
  std::vector<Box> found;
  find_rectangles<OneColour>(grid, sample, found);
  find_rectangles<Speckle>(grid, sample, found);
  for (const Box& box : found) {
    box.for_values(grid, [&](const Index i) { sample.hide(i); });
  }
  return !found.empty();
}

void hide_objects(const Grid& grid, Sample& sample) {
  std::vector<bool> wrong(grid.pixels());
  for (Index i = 0; i < sample.size(); ++i) {
    wrong[i % grid.pixels()] = wrong[i % grid.pixels()] || (sample.seen(i) && !sample.trusted(i));
  }
  // The solid core of a region is found first, and then its rim is taken back.
  const std::vector<bool> core = surrounded(grid, wrong, 0.75);
  const std::vector<bool> near = surrounded(grid, surrounded(grid, core, 0.1), 0.1);
  for (Index i = 0; i < sample.size(); ++i) {
    const Index pixel = i % grid.pixels();
    if (core[pixel] || (near[pixel] && wrong[pixel])) {
      sample.hide(i);
    }
  }
}

}  // namespace deeplrr::restore
