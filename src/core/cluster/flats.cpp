#include "core/cluster/flats.h"

#include <map>
#include <numeric>

#include "core/linalg/factorise.h"

namespace deeplrr {

namespace {

constexpr uword kFlatDirections = 12;

// Sums of (x, 1)(x, 1)' over a group's samples. Those of a union are the sum of its parts'.
using Moments = arma::mat;

double size_of(const Moments& moments) { return moments.back(); }

arma::vec principal_variances(const Context& context, const Moments& moments) {
  const uword rank = moments.n_rows - 1;
  const arma::mat mean = moments.col(rank).head(rank) / size_of(moments);
  arma::mat covariance = moments.submat(0, 0, rank - 1, rank - 1) / size_of(moments);
  multiply_add(context, covariance, mean, transposed(mean), -1.0);
  return arma::clamp(largest_eigenpairs(context, std::move(covariance), rank).values, 0.0,
                     HUGE_VAL);
}

std::vector<Moments> group_moments(const arma::fmat& coordinates, const Labels& labels) {
  const uword rank = std::min(kFlatDirections, coordinates.n_rows);
  std::vector<Moments> groups(group_count(labels), Moments(rank + 1, rank + 1, arma::fill::zeros));
  arma::vec point(rank + 1, arma::fill::ones);
  for (uword node = 0; node < labels.size(); ++node) {
    std::copy_n(coordinates.colptr(node), rank, point.begin());
    for (uword column = 0; column <= rank; ++column) {
      groups[labels[node]].col(column) += point[column] * point;
    }
  }
  return groups;
}

}  // namespace

uword count_flats(const Context& context, const arma::fmat& coordinates, const Labels& labels) {
  constexpr double kFaint = 1e-3;  // of the groups' largest variance; it counts as half a dimension
  constexpr double kHalf = 0.6;    // a difference in dimension that counts as one
  constexpr double kMostShare = 0.25;  // of the dimensions that all the other groups add
  std::vector<Moments> groups = group_moments(coordinates, labels);
  if (groups.size() < 3 || coordinates.is_empty()) {
    return groups.size();
  }
  double ridge = 1e-300;
  for (const Moments& group : groups) {
    ridge += kFaint * principal_variances(context, group).max() * size_of(group) / labels.size();
  }
  // In further directions, the groups could differ unseen.
  if (coordinates.n_rows > kFlatDirections &&
      arma::mean(arma::square(coordinates.row(kFlatDirections))) > ridge) {
    return groups.size();
  }
  const auto dimension = [&](const Moments& moments) {
    const arma::vec variances = principal_variances(context, moments);
    return arma::accu(variances / (variances + ridge));
  };
  const double whole = dimension(std::accumulate(groups.begin() + 1, groups.end(), groups.front()));
  // Data that nearly fills its space has no subspaces of low dimension, only short axes.
  if (2 * whole > coordinates.n_rows) {
    return groups.size();
  }
  std::map<uword, double> flat;  // the dimension of each group that may yet be joined
  std::multimap<double, std::pair<uword, uword>> pairs;  // by the share that their union adds
  const auto offer = [&](const uword a) {
    const double own = dimension(groups[a]);
    if (whole - own < kHalf) {
      return;
    }
    for (const auto& [b, other] : flat) {
      const Moments both = groups[a] + groups[b];
      const double before = (own * size_of(groups[a]) + other * size_of(groups[b])) / size_of(both);
      const double after = dimension(both);
      if (const double share = (after - before) / (whole - before);
          share < kMostShare && after - before < kHalf && whole - after > kHalf) {
        pairs.emplace(share, std::pair(a, b));
      }
    }
    flat[a] = own;
  };
  uword count = groups.size();
  for (uword group = 0; group < count; ++group) {
    context.poll();
    offer(group);
  }
  while (!pairs.empty()) {
    const auto [a, b] = pairs.extract(pairs.begin()).mapped();
    if (flat.count(a) + flat.count(b) == 2) {
      flat.erase(a);
      flat.erase(b);
      groups.emplace_back((groups[a] + groups[b]).eval());
      offer(groups.size() - 1);
      --count;
    }
  }
  return count;
}

}  // namespace deeplrr
