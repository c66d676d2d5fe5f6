// R's entry points to cuts and scoring.
#include "bridge_views.h"
#include "core/cluster/candidates.h"
#include "core/cluster/cloud.h"
#include "core/cluster/evidence.h"
#include "core/cluster/flats.h"
#include "core/cluster/known.h"
#include "core/cluster/merge.h"
#include "core/cluster/mixture.h"
#include "core/cluster/overlap.h"
#include "core/cluster/partition.h"
#include "core/cluster/trust.h"
#include "core/graph/coefficients.h"
#include "core/graph/spectrum.h"
#include "core/graph/weights.h"

using namespace deeplrr;
using namespace deeplrr::bridge;

namespace {

template <typename Convert>
auto each_from(const Rcpp::List& list, const Convert& convert) {
  std::vector<decltype(convert(list))> items;
  items.reserve(list.size());
  for (SEXP item : list) {
    items.push_back(convert(item));
  }
  return items;
}

ViewEdges edges_from(const Rcpp::List& view) {
  return {neighbours_from(view["broad"]), neighbours_from(view["steep"])};
}

Points points_from(const Rcpp::List& view) {
  return {floats(view["points"]), field<bool>(view, "signed")};
}

Known known_from(const Rcpp::List& known) {
  return {labels_from(known["nodes"]), labels_from(known["classes"])};
}

Rcpp::List partition_to_r(const Partition& partition) {
  return named_list(
      {{"cluster", one_based(partition.labels)}, {"confidence", plain(partition.confidence)}});
}

// The smallest eigenpairs of the Laplacian of the paper's graph.
Spectrum paper_spectrum(const Context& context, const Rcpp::List& layer, const uword count) {
  constexpr double kTolerance = 1e-9;
  const arma::sp_mat graph =
      has(layer, "sparse") ? sparse_coefficient_graph(field<arma::sp_mat>(layer, "sparse"))
      : has(layer, "dense")
          ? coefficient_graph(field<arma::mat>(layer, "dense"))
          : coefficient_graph(product(context, view(layer["v"]), view(layer["z"])));
  return laplacian_spectrum(context, graph, std::min(count, graph.n_cols), kTolerance);
}

}  // namespace

// Each of the `graphs` is from cpp_edges(). A candidate that is not offered has no labels.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_candidates(const Rcpp::List& graphs, SEXP coordinates, const int k,
                          const Rcpp::List& engine) {
  const Context context(host_from(engine));
  context.report("cutting the graphs");
  const std::vector<ViewEdges> views = each_from(graphs, edges_from);
  const arma::fmat points = floats(coordinates);
  std::vector<Candidates> found(views.size());
  context.parallel(views.size(), [&](const uword view) {
    found[view] = find_candidates(context, views[view], points, k);
  });
  Rcpp::List result;
  for (const Candidates& own : found) {
    result.push_back(named_list({{"communities", to_r(own.communities)},
                                 {"eigenvectors", to_r(own.eigenvectors)},
                                 {"sparse eigenvectors", to_r(own.nearest)}}));
  }
  return result;
}

// NULL if no mixture is offered.
// [[Rcpp::export(rng = false)]]
SEXP cpp_mixture(SEXP coordinates, const Rcpp::List& starts, const double least_share,
                 const Rcpp::List& engine) {
  const Context context(host_from(engine));
  const std::optional<MixtureFit> found =
      fit_mixture(context, floats(coordinates), each_from(starts, labels_from), least_share);
  if (!found) {
    return R_NilValue;
  }
  return named_list({{"labels", to_r(found->labels)},
                     {"overlap", Rcpp::wrap(found->overlap)},
                     {"gains", plain(found->gains)},
                     {"misfit", Rcpp::wrap(found->misfit)}});
}

// [[Rcpp::export(rng = false)]]
int cpp_count_flats(SEXP coordinates, SEXP labels, const Rcpp::List& engine) {
  const Context context(host_from(engine));
  return static_cast<int>(count_flats(context, floats(coordinates), labels_from(labels)));
}

// NULL if the view has no tight groups.
// [[Rcpp::export(rng = false)]]
SEXP cpp_tight_neighbours(const Rcpp::List& nearest) {
  const std::optional<Neighbours> found = tight_neighbours(neighbours_from(nearest));
  return found ? Rcpp::wrap(to_r(*found)) : R_NilValue;
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_eigenvalues(const Rcpp::List& graphs, const int k, const Rcpp::List& engine) {
  const Context context(host_from(engine));
  return plain(view_eigenvalues(context, edges_from(graphs), k));
}

// For each of the `graphs`, the `labels` and the `resolution` of its levels.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_levels(const Rcpp::List& graphs, const Rcpp::List& engine) {
  const Context context(host_from(engine));
  context.report("cutting the graphs into levels");
  const std::vector<ViewEdges> views = each_from(graphs, edges_from);
  std::vector<std::vector<Level>> found(views.size());
  context.parallel(views.size(),
                   [&](const uword view) { found[view] = view_levels(context, views[view]); });
  Rcpp::List result;
  for (const std::vector<Level>& levels : found) {
    Rcpp::List labels;
    Rcpp::NumericVector resolutions;
    for (const Level& level : levels) {
      labels.push_back(to_r(level.labels));
      resolutions.push_back(level.resolution);
    }
    result.push_back(named_list({{"labels", labels}, {"resolution", resolutions}}));
  }
  return result;
}

// Of each of the `partitions` in the `edges` beside it.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_cut_quality(const Rcpp::List& edges, const Rcpp::List& partitions,
                           const Rcpp::List& engine) {
  const Context context(host_from(engine));
  const std::vector<Neighbours> graphs = each_from(edges, neighbours_from);
  const std::vector<Labels> labels = each_from(partitions, labels_from);
  arma::vec crossing(labels.size());
  arma::vec modularity(labels.size());
  context.parallel(labels.size(), [&](const uword i) {
    const CutQuality quality = cut_quality(context, graphs.at(i), labels[i]);
    crossing[i] = quality.crossing;
    modularity[i] = quality.modularity;
  });
  return named_list({{"crossing", plain(crossing)}, {"modularity", plain(modularity)}});
}

// The adjusted Rand index of each two `partitions`.
// [[Rcpp::export(rng = false)]]
SEXP cpp_agreement(const Rcpp::List& partitions, const Rcpp::List& engine) {
  const Context context(host_from(engine));
  const std::vector<Labels> labels = each_from(partitions, labels_from);
  arma::mat indices(labels.size(), labels.size(), arma::fill::eye);
  context.parallel(labels.size(), [&](const uword a) {
    for (uword b = 0; b < a; ++b) {
      indices.at(b, a) = adjusted_rand_index(labels[a], labels[b]);
    }
  });
  indices = arma::symmatu(indices);
  return release(indices);
}

// Each of the `views` has packed `points`, and says if they are `signed`.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_gaps(const Rcpp::List& views, const Rcpp::List& edges, SEXP labels, const int most,
                    const Rcpp::List& engine) {
  const Context context(host_from(engine));
  context.report("testing the gaps");
  const Evidence found = test_gaps(context, each_from(views, points_from), neighbours_from(edges),
                                   labels_from(labels), most);
  return named_list({{"scores", plain(found.scores)},
                     {"pooled", Rcpp::wrap(found.pooled)},
                     {"depth", Rcpp::wrap(found.depth)},
                     {"tests", Rcpp::wrap(static_cast<int>(found.tests))}});
}

// [[Rcpp::export(rng = false)]]
double cpp_crowding(SEXP coordinates, const Rcpp::List& engine) {
  const Context context(host_from(engine));
  return crowding(context, floats(coordinates));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_trust(const Rcpp::List& edges, SEXP labels, const Rcpp::List& candidates,
                     const Rcpp::List& engine) {
  const Context context(host_from(engine));
  const Trust trust = assess(context, symmetric_graph(context, neighbours_from(edges)),
                             labels_from(labels), each_from(candidates, labels_from));
  return named_list({{"confidence", plain(trust.confidence)},
                     {"rival", to_r(trust.rival)},
                     {"stability", plain(trust.stability)}});
}

// NULL if the `known` nodes teach no metric.
// [[Rcpp::export(rng = false)]]
SEXP cpp_learned_neighbours(SEXP coordinates, const Rcpp::List& known, const int count,
                            const Rcpp::List& engine) {
  const Context context(host_from(engine));
  const std::optional<Neighbours> found =
      learned_neighbours(context, floats(coordinates), known_from(known), count);
  return found ? Rcpp::wrap(to_r(*found)) : R_NilValue;
}

// A row for each node and a column for each class. `edges` are the views' broad ones.
// [[Rcpp::export(rng = false)]]
SEXP cpp_spread_classes(const Rcpp::List& edges, SEXP weights, const Rcpp::List& known,
                        const Rcpp::List& engine) {
  const Context context(host_from(engine));
  const arma::fmat shares = spread_classes(context, each_from(edges, neighbours_from),
                                           Rcpp::as<arma::vec>(weights), known_from(known));
  auto by_node = arma::conv_to<arma::mat>::from(shares.t());
  return release(by_node);
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_merge_down(const Rcpp::List& edges, SEXP labels, SEXP coordinates, const int k,
                    const int apart, const Rcpp::List& engine) {
  const Context context(host_from(engine));
  return to_r(merge_down(context, symmetric_graph(context, neighbours_from(edges)),
                         labels_from(labels), floats(coordinates), k, apart));
}

// The normalised cut of a layer's coefficients.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_paper_cut(const Rcpp::List& layer, const int k, const Rcpp::List& engine) {
  const Context context(host_from(engine));
  context.report("cutting the graph");
  const Spectrum spectrum = paper_spectrum(context, layer, k + 1);
  arma::mat embedding = spectrum.vectors.head_cols(k);
  Rcpp::List result = partition_to_r(round_embedding(context, embedding));
  result["embedding"] = release(embedding);
  result["eigenvalues"] = plain(spectrum.values);
  return result;
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_paper_spectrum(const Rcpp::List& layer, const int count, const Rcpp::List& engine) {
  const Context context(host_from(engine));
  return plain(paper_spectrum(context, layer, count).values);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_k_means(SEXP points, const int k, const int seed, const Rcpp::List& engine) {
  const Context context(host_from(engine));
  return partition_to_r(k_means(context, view(points), k, seed));
}

// [[Rcpp::export(rng = false)]]
double cpp_best_matching(SEXP counts, const Rcpp::List& engine) {
  const Context context(host_from(engine));
  return best_matching(context, view(counts));
}
