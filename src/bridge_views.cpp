// R's entry points to views, neighbours and prediction.
#include "bridge_views.h"

#include "core/cluster/predict.h"
#include "core/graph/cells.h"
#include "core/graph/coefficients.h"
#include "core/graph/weights.h"

using namespace deeplrr;
using namespace deeplrr::bridge;

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_coding_view(SEXP core, const Rcpp::List& engine) {
  const Context context(host_from(engine));
  return to_r(coding_view(context, view(core)));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_ridge_view(const Rcpp::List& pcs, const int centring, const double dof,
                          const bool trim, const Rcpp::List& engine, const int least = 0) {
  const Context context(host_from(engine));
  return to_r(
      ridge_view(context, pcs_from(pcs), static_cast<Centring>(centring - 1), dof, trim, least));
}

// Packed, with a column per sample. Without `unit`, they get neither intercept nor unit length.
// [[Rcpp::export(rng = false)]]
SEXP cpp_view_points(const Rcpp::List& found, const Rcpp::List& pcs, SEXP samples,
                     const Rcpp::List& engine, const bool unit = true) {
  const Context context(host_from(engine));
  const auto map = unit ? view_points : view_coordinates;
  return pack(map(context, view_from(found), pcs_from(pcs), from_one_based(samples)));
}

// Each element of `views` holds a `view`, its `pcs` and perhaps a `blur`, relative to the
// samples' spread. They share the cells of the first.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_neighbours(const Rcpp::List& views, SEXP samples, const int count, const bool exact,
                          const Rcpp::List& engine) {
  const Context context(host_from(engine));
  const arma::uvec chosen = from_one_based(samples);
  std::optional<Cells> cells;
  Rcpp::List found(views.size());
  for (R_xlen_t i = 0; i < views.size(); ++i) {
    context.report("finding neighbours");
    const Rcpp::List entry = views[i];
    const View seen = view_from(entry["view"]);
    arma::fmat points = view_points(context, seen, pcs_from(entry["pcs"]), chosen);
    if (has(entry, "blur")) {
      const double spread = std::sqrt(arma::accu(arma::var(points, 1, 1)));
      points = blurred(points, field<double>(entry, "blur") * spread);
    }
    const Search search{points, points, static_cast<uword>(count), seen.is_signed()};
    if (!cells && !exact && !is_small(search)) {
      cells.emplace(context, search);
    }
    found[i] = to_r(cells ? cells->neighbours(search) : exact_neighbours(context, search));
  }
  return found;
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_stored_neighbours(const Rcpp::List& layer, SEXP samples, const int count) {
  const arma::uvec chosen = from_one_based(samples);
  return to_r(has(layer, "sparse")
                  ? sparse_neighbours(field<arma::sp_mat>(layer, "sparse"), chosen, count)
                  : dense_neighbours(view(layer["dense"]), chosen, count));
}

// The nearest `points` of each query. Both are packed.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_nearest(SEXP points, SEXP queries, const int count, const bool is_signed,
                       const Rcpp::List& engine) {
  const Context context(host_from(engine));
  context.report("finding neighbours");
  return to_r(find_neighbours(
      context, {floats(points), floats(queries), static_cast<uword>(count), is_signed}));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_vote(const Rcpp::List& nearest, SEXP labels, SEXP confidence, SEXP ballots) {
  const Prediction prediction = vote(neighbours_from(nearest), labels_from(labels),
                                     Rcpp::as<arma::vec>(confidence), Rcpp::as<arma::vec>(ballots));
  return named_list(
      {{"labels", to_r(prediction.labels)}, {"confidence", plain(prediction.confidence)}});
}

// The weights of a view's two graphs, in place of its strengths. Those may be `stored`
// coefficients.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_edges(const Rcpp::List& nearest, const int count) {
  const Neighbours neighbours = neighbours_from(nearest);
  const auto weigh = has(nearest, "stored") ? faded_edges : broad_edges;
  return named_list(
      {{"broad", to_r(weigh(neighbours, count))}, {"steep", to_r(steep_edges(neighbours))}});
}

// The graph in compressed columns, counted from zero, with the rows of a column in any order.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_symmetric_graph(const Rcpp::List& edges, const Rcpp::List& engine) {
  const Context context(host_from(engine));
  const Graph graph = symmetric_graph(context, neighbours_from(edges));
  return named_list({{"i", Rcpp::IntegerVector(graph.target.begin(), graph.target.end())},
                     {"p", Rcpp::IntegerVector(graph.start.begin(), graph.start.end())},
                     {"x", Rcpp::NumericVector(graph.weight.begin(), graph.weight.end())}});
}
