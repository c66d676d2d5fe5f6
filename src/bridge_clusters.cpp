// R's entry points to cuts and scoring.
#include "bridge_views.h"
#include "core/cluster/clusters.h"
#include "core/cluster/cut.h"
#include "core/cluster/matching.h"
#include "core/graph/coefficients.h"

using namespace deeplrr;
using namespace deeplrr::bridge;

namespace {

constexpr double kPaperTolerance = 1e-9;

Views views_from(const Rcpp::List& lists, const Rcpp::List& spaces, SEXP samples) {
  if (lists.size() == 0) {
    throw std::invalid_argument("there are no views");
  }
  Views views;
  views.neighbours.reserve(lists.size());
  views.spaces.reserve(spaces.size());
  for (SEXP list : lists) {
    views.neighbours.push_back(neighbours_from(list));
    views.traits.push_back({field<uword>(list, "space") - 1,
                            static_cast<Centring>(field<int>(list, "centring") - 1),
                            field<double>(list, "freedom")});
  }
  for (SEXP space : spaces) {
    views.spaces.push_back({codes_from(field<Rcpp::List>(space, "codes")),
                            codes_from(field<Rcpp::List>(space, "tested")),
                            from_one_based(samples)});
    if (has(space, "centroid_votes")) {
      views.spaces.back().centroid_votes = field<double>(space, "centroid_votes");
    }
    if (has(space, "depths")) {
      views.spaces.back().depths = field<arma::vec>(space, "depths");
      views.spaces.back().axes = field<arma::mat>(space, "axes");
    }
  }
  return views;
}

Rcpp::List partition_to_r(const Partition& partition) {
  return named_list(
      {{"cluster", one_based(partition.labels)}, {"confidence", plain(partition.confidence)}});
}

arma::sp_mat paper_graph(const Context& context, const Rcpp::List& layer) {
  if (has(layer, "sparse")) {
    return sparse_coefficient_graph(field<arma::sp_mat>(layer, "sparse"));
  }
  return coefficient_graph(has(layer, "dense")
                               ? field<arma::mat>(layer, "dense")
                               : product(context, view(layer["v"]), view(layer["z"])));
}

Rcpp::List levels_to_r(const Clusters& found) {
  arma::mat table(found.levels.size(), 8);
  Rcpp::List labels(found.levels.size());
  for (uword i = 0; i < table.n_rows; ++i) {
    const Level& level = found.levels[i];
    table.row(i) = arma::rowvec{static_cast<double>(level.clustering.k),
                                level.score,
                                level.agreement,
                                level.persistence,
                                level.modularity,
                                level.clustering.resolution,
                                level.evidence.separation,
                                level.evidence.strength};
    labels[static_cast<R_xlen_t>(i)] = to_r(level.clustering.labels);
  }
  return named_list(
      {{"table", release(table)}, {"labels", labels}, {"nodes", one_based(found.level_nodes)}});
}

Rcpp::List proposals_to_r(const Clusters& found) {
  Rcpp::CharacterVector names;
  Rcpp::List labels;
  for (const Proposal& proposal : found.proposals) {
    names.push_back(proposal.name);
    labels.push_back(to_r(proposal.labels));
  }
  return named_list({{"proposal", names},
                     {"fit", plain(found.verdict.fit)},
                     {"agreement", plain(found.verdict.agreement)},
                     {"score", plain(found.verdict.score)},
                     {"labels", labels}});
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_clusters(const Rcpp::List& views, const Rcpp::List& spaces,
                        const Rcpp::List& options, const Rcpp::List& engine) {
  const Context context(host_from(engine));
  const Clusters found = find_clusters(
      context, views_from(views, spaces, options["samples"]),
      {has(options, "k") ? std::optional<uword>(field<int>(options, "k")) : std::nullopt,
       labels_from(options["given"]),
       {labels_from(options["known_nodes"]), labels_from(options["known_classes"])}});
  const double gap = found.eigenvalues.is_empty()
                         ? NA_REAL
                         : eigengap(found.eigenvalues, group_count(found.labels));
  const int structured = found.structured ? static_cast<int>(*found.structured) : NA_LOGICAL;
  return named_list({{"cluster", to_r(found.labels)},
                     {"confidence", plain(found.trust.confidence)},
                     {"rival", to_r(found.trust.rival)},
                     {"stability", plain(found.trust.stability)},
                     {"support", plain(found.support)},
                     {"structured", Rf_ScalarLogical(structured)},
                     {"overlapping", Rcpp::wrap(found.overlapping)},
                     {"recurrence", Rcpp::wrap(found.recurrence)},
                     {"proposals", proposals_to_r(found)},
                     {"levels", levels_to_r(found)},
                     {"view_weights", plain(found.view_weights)},
                     {"leader", one_based({found.leading_view})},
                     {"eigenvalues", plain(found.eigenvalues)},
                     {"eigengap", Rcpp::wrap(gap)}});
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_paper_cut(const Rcpp::List& layer, const int k, const Rcpp::List& engine) {
  const Context context(host_from(engine));
  context.report("cutting the graph");
  Cut cut = cut_graph(context, paper_graph(context, layer), k, kPaperTolerance);
  Rcpp::List result = partition_to_r(cut.partition);
  result["embedding"] = release(cut.embedding);
  result["eigenvalues"] = plain(cut.eigenvalues);
  result["eigengap"] = cut.gap;
  return result;
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_paper_spectrum(const Rcpp::List& layer, const int count, const Rcpp::List& engine) {
  const Context context(host_from(engine));
  return plain(
      laplacian_spectrum(context, paper_graph(context, layer), count, kPaperTolerance).values);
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
