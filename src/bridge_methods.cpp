// R's entry points to the comparison methods.
#include "bridge.h"
#include "core/methods/lrae.h"
#include "core/methods/methods.h"

using namespace deeplrr;
using namespace deeplrr::bridge;

namespace {

// The slots of a dgCMatrix, counted from zero.
Rcpp::List compressed_columns(const arma::sp_mat& matrix) {
  matrix.sync();
  const uword* const rows = matrix.row_indices;
  return named_list(
      {{"i", Rcpp::IntegerVector(rows, rows + matrix.n_nonzero)},
       {"p", Rcpp::IntegerVector(matrix.col_ptrs, matrix.col_ptrs + matrix.n_cols + 1)},
       {"x", Rcpp::NumericVector(matrix.values, matrix.values + matrix.n_nonzero)}});
}

// A layer with one more field.
Rcpp::List layer_with(Layer&& layer, const char* const name, const Rcpp::RObject& value) {
  Rcpp::List result = to_r(std::move(layer));
  result[name] = value;
  return result;
}

Rcpp::List run_method(const Context& context, const std::string& method, Samples samples,
                      const Rcpp::List& list) {
  const auto number = [&](const char* const name) { return field<double>(list, name); };
  const MethodOptions options{field<bool>(list, "paper"), optional_field(list, "lambda"),
                              optional_field(list, "dof").value_or(0.0), number("tol"),
                              field<int>(list, "max_iter")};
  // The sparse methods do not solve in the basis, so a quick one is enough.
  Basis basis = thin_svd(context, samples.a, method == "ensc" ? kQuick : kExact);
  if (method == "lrr") {
    const bool by_columns = field<std::string>(list, "error") == "l21";
    return to_r(solve_lrr(context, samples, std::move(basis), options,
                          by_columns ? ErrorNorm::kColumns : ErrorNorm::kEntries));
  }
  if (method == "rpca_lrr") {
    return to_r(solve_rpca_lrr(context, samples, basis, options, number("lambda_rpca")));
  }
  if (method == "latlrr") {
    return to_r(solve_latlrr(context, samples, std::move(basis), options));
  }
  if (method == "rlrr") {
    return to_r(solve_rlrr(context, samples, std::move(basis), options, number("beta"),
                           field<uword>(list, "neighbours")));
  }
  if (method == "sa_latlrr") {
    return to_r(solve_sa_latlrr(context, samples, std::move(basis), options, number("alpha"),
                                number("beta")));
  }
  if (method == "robust_pca") {
    const RpcaOptions own{number("lambda"), options.tolerance, options.max_iterations, true,
                          field<uword>(list, "most_rank")};
    const std::optional<double> noise = optional_field(list, "noise");
    if (noise == 0.0) {
      return to_r(solve_rpca(context, samples, basis.s(0), own));
    }
    auto [layer, level] = solve_noisy_rpca(context, samples, basis.s(0), own, noise);
    return layer_with(std::move(layer), "noise", Rcpp::wrap(level));
  }
  if (method == "bdr") {
    auto [layer, z, b] =
        solve_bdr(context, basis, options, field<uword>(list, "k"), number("gamma"));
    layer.basis = std::move(basis);
    return layer_with(std::move(layer), "dense",
                      release(field<std::string>(list, "use") == "B" ? b : z));
  }
  if (method == "ensc") {
    auto [layer, sparse] =
        solve_ensc(context, std::move(samples.a),
                   {number("l1_share"), number("gamma"), options.tolerance, options.max_iterations,
                    field<bool>(list, "keep_gram"), field<bool>(list, "affine")});
    layer.basis = std::move(basis);
    return layer_with(std::move(layer), "sparse", compressed_columns(sparse));
  }
  throw std::invalid_argument("there is no method " + method);
}

Prior prior_from(const Context& context, const Rcpp::List& layer) {
  if (has(layer, "sparse")) {
    return sparse_prior(field<arma::sp_mat>(layer, "sparse"));
  }
  return factored_prior(context, field<arma::mat>(layer, "v"), field<arma::mat>(layer, "z"));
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
  Rcpp::List result = run_method(context, method, samples_from(context, data), options);
  result["seconds"] = seconds_since(start);
  return result;
}

// Trains from `weights`, and reports the gradient and outputs where it ends.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_autoencoder(const Rcpp::List& data, const Rcpp::List& prior,
                           const Rcpp::List& weights, const Rcpp::List& options,
                           const Rcpp::List& engine) {
  const Context context(host_from(engine));
  const Samples samples = samples_from(context, data);
  const LraeProblem problem{samples.a, prior_from(context, prior),
                            field<double>(options, "lambda1"), field<double>(options, "lambda2")};
  auto network = Rcpp::as<Network>(weights);
  const std::vector<double> losses = train(context, network, problem, field<int>(options, "epochs"),
                                           field<double>(options, "rate"));
  return named_list({{"losses", Rcpp::wrap(losses)},
                     {"weights", release_all(network)},
                     {"gradient", release_all(backpropagate(context, network, problem).slopes)}});
}

// The middle layer and the output, with samples in columns.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_encode(SEXP columns, const Rcpp::List& weights, const Rcpp::List& engine) {
  const Context context(host_from(engine));
  const auto network = Rcpp::as<Network>(weights);
  const arma::mat given = view(columns);
  std::vector<arma::mat> outputs = forward(context, network, with_mask(given).a);
  return named_list(
      {{"codes", release(outputs[middle_layer(network)])}, {"output", release(outputs.back())}});
}
