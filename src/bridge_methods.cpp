// R's entry points to the comparison methods.
#include "bridge.h"
#include "core/bdr.h"
#include "core/impute.h"
#include "core/lrae.h"
#include "core/rlrr.h"
#include "core/rpca_lrr.h"
#include "core/sa_latlrr.h"

using namespace deeplrr;
using namespace deeplrr::bridge;

namespace {

Layer solve_named(const Context& context, const std::string& method, const Samples& samples,
                  Basis basis, const Rcpp::List& options) {
  const auto tolerance = field<double>(options, "tol");
  const auto limit = field<int>(options, "max_iter");
  if (method == "robust_pca") {
    return solve_rpca(context, samples, basis.s(0),
                      {field<double>(options, "lambda"), tolerance, limit, true});
  }
  const MethodOptions common{field<bool>(options, "paper"), optional_field(options, "lambda"),
                             field<double>(options, "freedom"), tolerance, limit};
  if (method == "rpca_lrr") {
    return solve_rpca_lrr(context, samples, basis,
                          {field<double>(options, "lambda_rpca"), 1e-7, limit, false}, common);
  }
  const ErrorNorm norm = has(options, "error") && field<std::string>(options, "error") == "l21"
                             ? ErrorNorm::kColumns
                             : ErrorNorm::kEntries;
  const Tuning tuning =
      tune(basis, common, norm, method == "sa_latlrr" ? Penalty::kFrobenius : Penalty::kNuclear);
  if (method == "lrr") {
    return solve_lrr(context, samples, std::move(basis), norm, tuning);
  }
  if (method == "latlrr") {
    return solve_latlrr(context, samples, std::move(basis), tuning);
  }
  const auto beta = field<double>(options, "beta");
  if (method == "rlrr") {
    return solve_rlrr(context, samples, std::move(basis), tuning, beta,
                      field<uword>(options, "neighbours"));
  }
  if (method == "sa_latlrr") {
    return solve_sa_latlrr(context, samples, std::move(basis), tuning,
                           field<double>(options, "alpha"), beta);
  }
  throw std::invalid_argument("there is no method " + method);
}

Network network_from(const Rcpp::List& weights) {
  Network network;
  for (SEXP layer : weights) {
    network.push_back(Rcpp::as<arma::mat>(layer));
  }
  return network;
}

Rcpp::List release_all(std::vector<arma::mat> matrices) {
  Rcpp::List result;
  for (arma::mat& matrix : matrices) {
    result.push_back(release(matrix));
  }
  return result;
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_method(const std::string& method, const Rcpp::List& data, const Rcpp::List& options,
                      const Rcpp::List& engine) {
  const Context context(host_from(engine));
  const Clock::time_point start = Clock::now();
  Samples samples = samples_from(context, data);
  impute(context, samples);
  Basis basis = thin_svd(context, samples.a, kExact);
  if (method == "bdr") {
    BdrResult blocks = solve_bdr(context, std::move(basis),
                                 {field<uword>(options, "k"), field<double>(options, "lambda"),
                                  field<double>(options, "gamma"), field<double>(options, "tol"),
                                  field<int>(options, "max_iter")});
    blocks.layer.seconds = seconds_since(start);
    Rcpp::List result = to_r(std::move(blocks.layer));
    result["dense"] = release(field<std::string>(options, "use") == "B" ? blocks.b : blocks.z);
    return result;
  }
  Layer layer = solve_named(context, method, samples, std::move(basis), options);
  layer.seconds = seconds_since(start);
  return to_r(std::move(layer));
}

// Trains from `weights`, and reports the gradient and outputs where it ends.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_autoencoder(const Rcpp::List& data, const Rcpp::List& prior,
                           const Rcpp::List& weights, const Rcpp::List& options,
                           const Rcpp::List& engine) {
  const Context context(host_from(engine));
  const Samples samples = samples_from(context, data);
  const arma::mat v = view(prior["v"]);
  const arma::mat z = view(prior["z"]);
  const LraeProblem problem{samples.a, v, z, field<double>(options, "lambda1"),
                            field<double>(options, "lambda2")};
  Network network = network_from(weights);
  const std::vector<double> losses = train(context, network, problem, field<int>(options, "epochs"),
                                           field<double>(options, "rate"));
  return Rcpp::List::create(
      Rcpp::Named("losses") = losses, Rcpp::Named("weights") = release_all(network),
      Rcpp::Named("gradient") = release_all(backpropagate(context, network, problem).slopes));
}

// The middle layer and the output, with samples in columns.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_encode(const Rcpp::List& data, const Rcpp::List& weights, const Rcpp::List& engine) {
  const Context context(host_from(engine));
  const Network network = network_from(weights);
  std::vector<arma::mat> outputs = forward(context, network, samples_from(context, data).a);
  return Rcpp::List::create(Rcpp::Named("codes") = release(outputs[middle_layer(network)]),
                            Rcpp::Named("output") = release(outputs.back()));
}
