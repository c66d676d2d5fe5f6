#include "core/graph/spectrum.h"

#include <random>

namespace deeplrr {

namespace {

// D^-1/2 W D^-1/2 without its negligible entries, in compressed columns.
struct Walk {
  explicit Walk(const arma::sp_mat& graph)
      : root_degree(graph.n_cols, arma::fill::zeros), start(1, 0) {
    graph.sync();
    for (uword at = 0; at < graph.n_nonzero; ++at) {
      root_degree[graph.row_indices[at]] += graph.values[at];
    }
    root_degree = arma::sqrt(root_degree);
    row.reserve(graph.n_nonzero);
    weight.reserve(graph.n_nonzero);
    for (uword j = 0; j < graph.n_cols; ++j) {
      for (uword at = graph.col_ptrs[j]; at < graph.col_ptrs[j + 1]; ++at) {
        const uword i = graph.row_indices[at];
        if (const double value = graph.values[at] / (root_degree[i] * root_degree[j]);
            value > 1e-10) {
          row.push_back(static_cast<std::uint32_t>(i));
          weight.push_back(value);
        }
      }
      start.push_back(row.size());
    }
  }

  uword size() const { return root_degree.n_elem; }

  arma::vec root_degree;
  std::vector<std::size_t> start;
  std::vector<std::uint32_t> row;
  std::vector<double> weight;
};

// Eigenvectors of eigenvalue 0, one for each of the `most` largest connected
// components. A sample without edges to others is no component.
arma::mat component_vectors(const Walk& walk, const uword most) {
  std::vector<std::vector<uword>> components;
  std::vector<bool> reached(walk.size(), false);
  for (uword seed = 0; seed < walk.size(); ++seed) {
    if (reached[seed]) {
      continue;
    }
    reached[seed] = true;
    std::vector<uword> members{seed};
    for (std::size_t next = 0; next < members.size(); ++next) {
      for (std::size_t at = walk.start[members[next]]; at < walk.start[members[next] + 1]; ++at) {
        if (!reached[walk.row[at]]) {
          reached[walk.row[at]] = true;
          members.push_back(walk.row[at]);
        }
      }
    }
    if (walk.start[seed] < walk.start[seed + 1]) {
      components.push_back(std::move(members));
    }
  }
  std::stable_sort(components.begin(), components.end(),
                   [](const auto& a, const auto& b) { return a.size() > b.size(); });
  arma::mat vectors(walk.size(), std::min<uword>(most, components.size()), arma::fill::zeros);
  for (uword c = 0; c < vectors.n_cols; ++c) {
    for (const uword i : components[c]) {
      vectors.at(i, c) = walk.root_degree[i];
    }
  }
  return arma::normalise(vectors);
}

EigenPairs dense_pairs(const Context& context, const Walk& walk, const uword count) {
  arma::mat dense(walk.size(), walk.size(), arma::fill::eye);
  for (uword j = 0; j < walk.size(); ++j) {
    for (std::size_t at = walk.start[j]; at < walk.start[j + 1]; ++at) {
      dense.at(walk.row[at], j) += walk.weight[at];
    }
  }
  return largest_eigenpairs(context, std::move(dense), count);
}

// out = (I + walk) in, without the known eigenpairs.
void apply_deflated(const Context& context, const Walk& walk, const EigenPairs& known,
                    const double* const in, double* const out) {
  context.poll();
  const uword size = walk.size();
  for (uword j = 0; j < size; ++j) {
    double sum = in[j];
    for (std::size_t at = walk.start[j]; at < walk.start[j + 1]; ++at) {
      sum += walk.weight[at] * in[walk.row[at]];
    }
    out[j] = sum;
  }
  arma::mat along(known.values.n_elem, 1);
  arma::mat result(out, size, 1, false, true);
  multiply_block(context, {along}, transposed(known.vectors),
                 {{in, to_index(size), false}, size, 1});
  along %= known.values;
  multiply_add_block(context, result, known.vectors, along, -1.0);
}

// The next `count` eigenpairs of I + walk, after those that are known.
EigenPairs next_pairs(const Context& context, const Walk& walk, const EigenPairs& known,
                      const uword count, double tolerance) {
  const auto apply = [&](const double* const in, double* const out) {
    apply_deflated(context, walk, known, in, out);
  };
  // Any generic start gives the same answer; each round needs a new one.
  std::minstd_rand generator(known.values.n_elem + 1);
  arma::vec start(walk.size());
  start.imbue([&] { return static_cast<double>(generator()) / std::minstd_rand::max() - 0.5; });
  // Eigenvalues too close to separate are interchangeable for a cut.
  do {
    if (std::optional<EigenPairs> pairs = lanczos(apply, start, count, tolerance)) {
      return std::move(*pairs);
    }
    tolerance *= 10;
  } while (tolerance <= 1e-2);
  throw std::runtime_error("the graph's eigenvectors did not converge");
}

// Lanczos sees one copy of a repeated eigenvalue at a time, and nearly
// separate clusters repeat it. So it looks again until nothing new turns up.
EigenPairs sparse_pairs(const Context& context, const Walk& walk, const arma::mat& components,
                        const uword count, const double tolerance) {
  EigenPairs known{arma::vec(components.n_cols, arma::fill::value(2.0)), components};
  for (uword round = 0; round <= count; ++round) {
    // A rough look is enough, since a Ritz value never exceeds the eigenvalue.
    if (round > 0 && next_pairs(context, walk, known, 1, 20 * tolerance).values[0] <=
                         known.values[count - 1] + 2 * tolerance) {
      break;
    }
    const uword wanted = round == 0 ? count - components.n_cols : std::min(count, 2 * round);
    const EigenPairs more = next_pairs(context, walk, known, wanted, tolerance);
    const arma::vec values = arma::join_cols(known.values, more.values);
    const arma::uvec order = arma::stable_sort_index(values, "descend");
    known = {values(order), arma::mat(arma::join_rows(known.vectors, more.vectors)).cols(order)};
  }
  return {known.values.head(count), known.vectors.head_cols(count)};
}

}  // namespace

Spectrum laplacian_spectrum(const Context& context, const arma::sp_mat& graph, const uword count,
                            const double tolerance) {
  const Walk walk(graph);
  arma::mat components = component_vectors(walk, count);
  if (components.n_cols == count) {
    return {arma::zeros<arma::vec>(count), std::move(components)};
  }
  const bool dense = walk.size() <= std::max<uword>(500, 18 * count);
  EigenPairs pairs = dense ? dense_pairs(context, walk, count)
                           : sparse_pairs(context, walk, components, count, tolerance);
  return {arma::clamp(2.0 - pairs.values, 0.0, 2.0), std::move(pairs.vectors)};
}

}  // namespace deeplrr
