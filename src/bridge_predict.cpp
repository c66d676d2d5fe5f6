// R's entry points to probabilities, outlier scores and the pairs of a slim fit.
#include "bridge_views.h"
#include "core/cluster/outlier.h"
#include "core/cluster/predict.h"

using namespace deeplrr;
using namespace deeplrr::bridge;

namespace {

Embedded embedded_from(const Rcpp::List& list) {
  return {pcs_from(list), field<arma::vec>(list, "outside")};
}

Usual usual_from(const arma::vec& values) { return {values[0], values[1]}; }

}  // namespace

// `fitted` holds the `points` with their `labels`, whether they are `signed`, and the `count` that
// is compared. `prediction` is that of the `queries`.
// [[Rcpp::export(rng = false)]]
SEXP cpp_probabilities(const Rcpp::List& fitted, SEXP queries, const Rcpp::List& prediction,
                       const int k, const Rcpp::List& engine) {
  const Context context(host_from(engine));
  arma::mat shares = probabilities(
      context,
      {floats(fitted["points"]), floats(queries), field<uword>(fitted, "count"),
       field<bool>(fitted, "signed")},
      labels_from(fitted["labels"]), k,
      {labels_from(prediction["labels"]), field<arma::vec>(prediction, "confidence")});
  return release(shares);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_pair_up(SEXP points, SEXP groups, const bool is_signed, const Rcpp::List& engine) {
  const Context context(host_from(engine));
  const Pairs pairs = pair_up(context, floats(points), labels_from(groups), is_signed);
  return named_list({{"first", one_based(pairs.first)},
                     {"second", one_based(pairs.second)},
                     {"share", plain(pairs.share)}});
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_outlier_model(const Rcpp::List& samples, SEXP clusters, const Rcpp::List& options,
                             const Rcpp::List& engine) {
  const Context context(host_from(engine));
  OutlierModel model =
      learn_outliers(context, embedded_from(samples), labels_from(clusters),
                     {field<bool>(options, "lengths"), field<uword>(options, "learnt"),
                      field<bool>(options, "pooled")});
  return named_list({{"unit", Rcpp::wrap(model.metric.unit)},
                     {"centre", plain(model.metric.centre)},
                     {"components", one_based(model.metric.components)},
                     {"whitening", release(model.metric.whitening)},
                     {"intercept", Rcpp::wrap(model.metric.intercept)},
                     {"points", pack(model.points)},
                     {"spacing", plain(model.spacing)},
                     {"near", plain({model.near.centre, model.near.spread})},
                     {"reach", plain({model.reach.centre, model.reach.spread})},
                     {"limit", Rcpp::wrap(model.limit)}});
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_outlier_scores(const Rcpp::List& model, const Rcpp::List& samples,
                              const Rcpp::List& engine) {
  const Context context(host_from(engine));
  const OutlierModel opened{
      {field<double>(model, "unit"), field<arma::vec>(model, "centre"),
       from_one_based(model["components"]), field<arma::mat>(model, "whitening"),
       field<double>(model, "intercept")},
      floats(model["points"]),
      field<arma::vec>(model, "spacing"),
      usual_from(field<arma::vec>(model, "near")),
      usual_from(field<arma::vec>(model, "reach"))};
  const OutlierScores scores = score_outliers(context, opened, embedded_from(samples));
  return named_list({{"near", plain(scores.near)}, {"reach", plain(scores.reach)}});
}
