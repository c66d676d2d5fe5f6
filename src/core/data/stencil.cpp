#include "core/data/stencil.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <vector>

namespace deeplrr {

namespace {

struct Site {
  std::array<double, 3> at;
  int number;
  int axis;  // along which it parts its range of the tree
};

struct NearSite {
  double squared;
  const Site* site;
};

constexpr std::ptrdiff_t kLeafSites = 8;

// A k-d tree in place: the middle site of each range parts it along its widest axis.
void plant_tree(Site* const first, Site* const end) {
  if (end - first <= kLeafSites) {
    return;
  }
  const auto along = [](const int axis) {
    return [axis](const Site& one, const Site& other) { return one.at[axis] < other.at[axis]; };
  };
  std::array<double, 3> widths{};
  for (int axis = 0; axis < 3; ++axis) {
    const auto [low, high] = std::minmax_element(first, end, along(axis));
    widths[axis] = high->at[axis] - low->at[axis];
  }
  const int axis =
      static_cast<int>(std::max_element(widths.begin(), widths.end()) - widths.begin());
  Site* const middle = first + (end - first) / 2;
  std::nth_element(first, middle, end, along(axis));
  middle->axis = axis;
  plant_tree(first, middle);
  plant_tree(middle + 1, end);
}

// `nearest` is sorted, nearest first.
void offer_site(const Site& site, const Site& query, std::vector<NearSite>& nearest) {
  double squared = 0.0;
  for (int axis = 0; axis < 3; ++axis) {
    squared += (site.at[axis] - query.at[axis]) * (site.at[axis] - query.at[axis]);
  }
  if (&site == &query || squared >= nearest.back().squared) {
    return;
  }
  auto slot = nearest.end() - 1;
  for (; slot != nearest.begin() && squared < (slot - 1)->squared; --slot) {
    *slot = *(slot - 1);
  }
  *slot = {squared, &site};
}

void search_tree(const Site* const first, const Site* const end, const Site& query,
                 std::vector<NearSite>& nearest) {
  if (end - first <= kLeafSites) {
    std::for_each(first, end, [&](const Site& site) { offer_site(site, query, nearest); });
    return;
  }
  const Site* const middle = first + (end - first) / 2;
  const double beyond = query.at[middle->axis] - middle->at[middle->axis];
  const bool below = beyond < 0.0;
  search_tree(below ? first : middle + 1, below ? middle : end, query, nearest);
  if (beyond * beyond < nearest.back().squared) {
    offer_site(*middle, query, nearest);
    search_tree(below ? middle + 1 : first, below ? end : middle, query, nearest);
  }
}

// The step to a site, rounded to -1, 0 or 1 along each axis, as a number in base 3.
uword cell_towards(const NearSite& near, const Site& from, const uword axes) {
  constexpr double kSineSquared = 0.1464;  // of 22.5 degrees, half way from an axis to a diagonal
  uword cell = 0;
  for (uword axis = axes; axis-- > 0;) {
    const double step = near.site->at[axis] - from.at[axis];
    const uword side = step > 0.0 ? 2 : 0;
    cell = 3 * cell + (step * step > kSineSquared * near.squared ? side : 1);
  }
  return cell;
}

}  // namespace

Stencil find_stencil(const Context& context, const arma::mat& positions) {
  std::vector<Site> sites(positions.n_cols);
  for (uword j = 0; j < positions.n_cols; ++j) {
    std::copy_n(positions.colptr(j), positions.n_rows, sites[j].at.begin());
    sites[j].number = static_cast<int>(j + 1);
  }
  plant_tree(sites.data(), sites.data() + sites.size());
  const uword directions = positions.n_rows == 2 ? 8 : 26;
  const uword own_cell = directions / 2;
  Stencil stencil(directions, sites.size(), arma::fill::zeros);
  context.parallel_blocks(sites.size(), 4096, [&](const uword first, const uword end) {
    std::vector<NearSite> nearest;
    for (uword j = first; j < end; ++j) {
      nearest.assign(2 * directions, {std::numeric_limits<double>::infinity(), nullptr});
      search_tree(sites.data(), sites.data() + sites.size(), sites[j], nearest);
      for (auto near = nearest.rbegin(); near != nearest.rend(); ++near) {
        const uword cell =
            near->site == nullptr ? own_cell : cell_towards(*near, sites[j], positions.n_rows);
        if (cell != own_cell) {
          stencil.at(cell < own_cell ? cell : cell - 1, sites[j].number - 1) = near->site->number;
        }
      }
    }
  });
  return stencil;
}

void average_neighbours(const Context& context, const arma::fmat& values, const Stencil& stencil,
                        const float bandwidth, float* const out) {
  // With equal weights, a wave of the neighbours' spacing would come back upside down.
  constexpr float kOwnWeight = 1.5F;
  context.parallel_blocks(values.n_cols, 4096, [&](const uword first, const uword end) {
    for (uword j = first; j < end; ++j) {
      arma::fvec mean(out + j * values.n_rows, values.n_rows, false, true);
      mean = kOwnWeight * values.col(j);
      float total = kOwnWeight;
      for (const int number : stencil.col(j)) {
        if (number > 0) {
          const float squared = arma::accu(arma::square(values.col(number - 1) - values.col(j)));
          const float weight = std::exp(-squared / bandwidth);
          mean += weight * values.col(number - 1);
          total += weight;
        }
      }
      mean /= total;
    }
  });
}

}  // namespace deeplrr
