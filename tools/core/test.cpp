// Runs the core without R, from products to clusters, with every set of kernels on three threads.
// The results must be those of the portable kernels on one. An argument names a set that must be
// available.
#include <iostream>
#include <stdexcept>

#include "core/cluster/candidates.h"
#include "core/cluster/evidence.h"
#include "core/cluster/overlap.h"
#include "core/data/clean.h"
#include "core/data/reduce.h"
#include "core/graph/cells.h"
#include "core/graph/view.h"
#include "core/graph/weights.h"
#include "core/linalg/row_vectors.h"
#include "core/solve/stack.h"

using namespace deeplrr;

namespace {

constexpr uword kClusters = 4;
constexpr uword kClusterSize = 300;
constexpr uword kFeatures = 61;

void expect(const bool holds, const std::string& what) {
  if (!holds) {
    throw std::runtime_error(what);
  }
}

Host host_with(const Kernels* const kernels, const int threads) {
  return {threads, kernels, false, [] {}, [](const std::string& /*stage*/) {}};
}

arma::mat noise(const uword rows, const uword cols, const std::uint32_t seed) {
  return arma::conv_to<arma::mat>::from(fixed_noise(rows, cols, seed));
}

// Sizes that leave a part of every tile empty, against Armadillo's plain loops.
void check_products(const Context& context) {
  for (const uword size : {1, 7, 50, 131}) {
    const arma::mat left = noise(size + 2, 2 * size + 1, 1);
    const arma::mat right = noise(size + 5, 2 * size + 1, 2);
    const arma::mat wanted = left * right.t();
    expect(arma::abs(product(context, left, transposed(right)) - wanted).max() < 1e-11,
           "a product is wrong");
    arma::fmat single;
    multiply(context, single, transposed(arma::conv_to<arma::fmat>::from(left.t())),
             arma::conv_to<arma::fmat>::from(right.t()));
    expect(arma::abs(arma::conv_to<arma::mat>::from(single) - wanted).max() < 1e-3,
           "a product in single precision is wrong");
  }
}

// Noisy subspaces of three dimensions, one after another, with samples in rows.
arma::mat simulate() {
  arma::mat rows;
  for (uword c = 0; c < kClusters; ++c) {
    rows.insert_rows(rows.n_rows, noise(kClusterSize, 3, 10 + c) * noise(3, kFeatures, 20 + c));
  }
  return rows + 0.05 * noise(rows.n_rows, kFeatures, 3);
}

struct Outcome {
  arma::vec objectives;
  Labels labels;
};

Outcome cluster(const Context& context, const arma::mat& table) {
  const Block block{table.n_rows, table.n_cols, table.memptr()};
  const Basis leading = leading_directions(context, block, 3 * kClusters);
  arma::mat cleaned(arma::size(table));
  clean_block(context, block, {leading.u, arma::ones(leading.rank())}, cleaned.memptr());
  const arma::mat a = arma::normalise(cleaned.t());
  const arma::uvec all = spaced(a.n_cols, a.n_cols);
  std::vector<ViewEdges> views;
  std::vector<Points> tested;
  std::vector<double> objectives;
  const auto add_view = [&](Layer&& layer) {
    const View view = coding_view(context, product(context, layer.z, layer.basis.v));
    const arma::fmat points =
        view_points(context, view, {arma::conv_to<arma::fmat>::from(layer.basis.v.t()), {}}, all);
    const Search search{points, points, 20, false};
    const Neighbours near = objectives.empty() ? exact_neighbours(context, search)
                                               : Cells(context, search).neighbours(search);
    views.push_back({broad_edges(near, search.count), steep_edges(near)});
    tested.push_back({points, false});
    objectives.push_back(layer.objective);
  };
  // The convex solver, and then the alternating one with its Cholesky factors.
  for (const double alpha : {0.0, 0.1}) {
    stack_layers(context, {with_mask(a), thin_svd(context, a, kQuick)},
                 {false, alpha > 0.0 ? 1 : 2, false, {}, {}, 24.0, alpha, 0.01, 20}, add_view);
  }
  const arma::fmat coordinates = arma::conv_to<arma::fmat>::from(a);
  std::vector<Candidates> found(views.size());
  context.parallel(views.size(), [&](const uword view) {
    found[view] = find_candidates(context, views[view], coordinates, kClusters);
  });
  const Labels& labels = found[1].communities;
  expect(adjusted_rand_index(labels, found[1].eigenvectors) > 0.95, "the two cuts differ");
  expect(test_gaps(context, tested, views[1].broad, labels, kClusters).scores.min() > 3.0,
         "the gaps were not found");
  return {objectives, labels};
}

void check_failure(const Context& context) {
  bool passed_on = false;
  try {
    context.parallel(64, [](const std::size_t task) {
      if (task % 8 == 5) {
        throw std::domain_error("planted");
      }
    });
  } catch (const std::domain_error&) {
    passed_on = true;
  }
  expect(passed_on, "a task's exception was lost");
}

void check_kernels(const Kernels* const kernels, const arma::mat& table, const Outcome& portable) {
  const Context context(host_with(kernels, 3));
  check_products(context);
  const Outcome found = cluster(context, table);
  // Other kernels round differently, and other numbers of threads must not.
  const double slack = kernels == available_kernels().back() ? 0.0 : 1e-3;
  expect(arma::abs(found.objectives / portable.objectives - 1.0).max() <= slack,
         "the layers differ from the portable kernels'");
  expect(adjusted_rand_index(found.labels, portable.labels) >= 1.0 - 10 * slack,
         "the clusters differ from the portable kernels'");
  check_failure(context);
  std::cout << kernels->name << ": passed\n";
}

}  // namespace

int main(const int count, const char* const* const words) try {
  const std::vector<const Kernels*> sets = available_kernels();
  const auto is_named = [&](const Kernels* const set) {
    return std::string(words[1]) == set->name;
  };
  expect(count < 2 || std::any_of(sets.begin(), sets.end(), is_named), "the kernels are missing");
  const arma::mat table = simulate();
  const Outcome portable = cluster(Context(host_with(sets.back(), 1)), table);
  const Labels truth =
      arma::conv_to<Labels>::from(spaced(table.n_rows, table.n_rows) / kClusterSize);
  expect(adjusted_rand_index(portable.labels, truth) > 0.98, "the subspaces were not found");
  for (const Kernels* const kernels : sets) {
    check_kernels(kernels, table, portable);
  }
  return 0;
} catch (const std::exception& error) {
  std::cerr << "Failed: " << error.what() << '\n';
  return 1;
}
