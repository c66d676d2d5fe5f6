#include "core/cluster/partition.h"

#include "core/linalg/lanes.h"
#include "core/linalg/svd.h"

namespace deeplrr {

namespace {

// Points are columns; the result has a row per centre.
arma::mat squared_distances(const Context& context, const arma::mat& centres,
                            const arma::mat& points) {
  arma::mat distances = product(context, transposed(centres), points);
  const arma::rowvec squares = arma::sum(arma::square(centres), 0);
  for (uword j = 0; j < points.n_cols; ++j) {
    const double own = arma::dot(points.unsafe_col(j), points.unsafe_col(j));
    double* const column = distances.colptr(j);
    for_lanes<double>(centres.n_cols, [&](const auto at) {
      const Lanes<double> sum = at.read(squares.memptr()) - 2.0 * at.read(column) + own;
      at.write(column, larger(sum, Lanes<double>{}));
    });
  }
  return distances;
}

arma::vec cluster_sizes(const arma::uvec& labels, const uword k) {
  arma::vec sizes(k, arma::fill::zeros);
  for (const uword label : labels) {
    ++sizes[label];
  }
  return sizes;
}

// An empty cluster takes the worst-fitting point that another can spare.
arma::uvec assign(const arma::mat& costs) {
  arma::uvec labels = arma::index_min(costs, 0).t();
  arma::vec sizes = cluster_sizes(labels, costs.n_rows);
  for (const uword empty : arma::find(sizes == 0).eval()) {
    const arma::uvec spare = arma::find(sizes(labels) > 1);
    const uword worst =
        spare[arma::vec(costs.elem(spare * costs.n_rows + labels(spare))).index_max()];
    --sizes[labels[worst]];
    labels[worst] = empty;
    sizes[empty] = 1;
  }
  return labels;
}

arma::mat cluster_means(const arma::mat& points, const arma::uvec& labels, const uword k) {
  arma::mat centres(points.n_rows, k, arma::fill::zeros);
  for (uword j = 0; j < points.n_cols; ++j) {
    centres.col(labels[j]) += points.col(j);
  }
  centres.each_row() /= cluster_sizes(labels, k).t();
  return centres;
}

// Hartigan's step: moves single points where that lowers the scatter. It allows
// for the pull of a point on its own centre, which holds Lloyd's iteration back
// in small clusters. Returns whether any point moved.
bool move_points(const arma::mat& points, arma::mat centres, const arma::mat& costs,
                 arma::uvec& labels) {
  arma::vec sizes = cluster_sizes(labels, centres.n_cols);
  bool moved = false;
  for (uword j = 0; j < points.n_cols; ++j) {
    const uword from = labels[j];
    arma::vec joining = costs.col(j) % sizes / (sizes + 1);
    joining[from] = arma::datum::inf;
    const uword to = joining.index_min();
    if (to == from || sizes[from] < 2) {
      continue;
    }
    const arma::vec out = (points.col(j) - centres.col(from)) / (sizes[from] - 1);
    const arma::vec in = (points.col(j) - centres.col(to)) / (sizes[to] + 1);
    if (sizes[to] * (sizes[to] + 1) * arma::dot(in, in) + 1e-12 * costs.at(from, j) <
        sizes[from] * (sizes[from] - 1) * arma::dot(out, out)) {
      centres.col(from) -= out;
      centres.col(to) += in;
      --sizes[from];
      ++sizes[to];
      labels[j] = to;
      moved = true;
    }
  }
  return moved;
}

// k-means from the assignment that `costs` suggests.
Partition refine(const Context& context, const arma::mat& points, arma::mat costs) {
  constexpr int kRounds = 50;
  Partition result{assign(costs), arma::vec(points.n_cols), 0.0};
  for (int round = 1;; ++round) {
    const arma::mat centres = cluster_means(points, result.labels, costs.n_rows);
    costs = squared_distances(context, centres, points);
    if (round == kRounds) {
      break;
    }
    if (const arma::uvec next = assign(costs); arma::any(next != result.labels)) {
      result.labels = next;
    } else if (!move_points(points, centres, costs, result.labels)) {
      break;
    }
  }
  for (uword j = 0; j < points.n_cols; ++j) {
    const double own = std::exchange(costs.at(result.labels[j], j), arma::datum::inf);
    const double other = costs.col(j).min();
    result.scatter += own / points.n_cols;
    result.confidence[j] = other > own ? 1.0 - std::sqrt(own / other) : 0.0;
  }
  return result;
}

}  // namespace

Partition round_embedding(const Context& context, const arma::mat& embedding) {
  const uword k = embedding.n_cols;
  const arma::mat points = embedding.t();
  arma::vec left = arma::sum(arma::square(embedding), 1);
  arma::mat directions(k, k, arma::fill::zeros);
  arma::uvec pivots(k);
  for (uword c = 0; c < k; ++c) {
    context.poll();
    pivots[c] = left.index_max();
    const arma::vec point = points.col(pivots[c]);
    directions.col(c) = arma::normalise(
        point - product(context, directions, product(context, transposed(directions), point)));
    left -= arma::square(product(context, embedding, arma::mat(directions.col(c))));
    left[pivots[c]] = -arma::datum::inf;
  }
  const Basis picked = thin_svd(context, points.cols(pivots), kExact);
  return refine(
      context, arma::normalise(points),
      -arma::abs(product(context, product(context, picked.v, transposed(picked.u)), points)));
}

Partition k_means(const Context& context, const arma::mat& points, const uword k,
                  const std::uint32_t seed) {
  constexpr uword kStarts = 10;
  std::vector<Partition> runs(kStarts);
  context.parallel(kStarts, [&](const uword run) {
    std::mt19937 generator(seed + run);
    arma::mat costs(k, points.n_cols);
    arma::rowvec nearest(points.n_cols, arma::fill::ones);
    for (uword c = 0; c < k; ++c) {
      // Drawn here because the standard's distributions differ by platform.
      const arma::rowvec mass = arma::cumsum(nearest);
      const double draw = mass.back() * static_cast<double>(generator()) / std::mt19937::max();
      const uword pick = std::min<uword>(arma::accu(mass <= draw), points.n_cols - 1);
      costs.row(c) = squared_distances(context, points.col(pick), points);
      nearest =
          c == 0 ? arma::rowvec(costs.row(0)) : arma::rowvec(arma::min(nearest, costs.row(c)));
    }
    runs[run] = refine(context, points, std::move(costs));
  });
  return *std::min_element(runs.begin(), runs.end(), [](const Partition& a, const Partition& b) {
    return a.scatter < b.scatter;
  });
}

}  // namespace deeplrr
