// R's entry points to DeepLRR's layers and to the matrix routines.
#include "bridge.h"
#include "core/solve/stack.h"

using namespace deeplrr;
using namespace deeplrr::bridge;

namespace {

StackOptions stack_options(const Rcpp::List& options) {
  return {field<bool>(options, "paper"),
          field<int>(options, "layers"),
          field<bool>(options, "stop_at_floor"),
          optional_field(options, "lambda"),
          optional_field(options, "rho"),
          field<double>(options, "dof"),
          field<double>(options, "alpha"),
          field<double>(options, "tol"),
          field<int>(options, "max_iter"),
          has(options, "fixed") && Rf_length(options["fixed"]) > 0,
          optional_field(options, "mu_max").value_or(kPublishedMuMax)};
}

LayerInput first_input(const Context& context, const Rcpp::List& data,
                       const StackOptions& options) {
  Samples samples = samples_from(context, data);
  context.report("decomposing the data");
  Basis basis = has(data, "basis") ? basis_from(data["basis"])
                                   : thin_svd(context, samples.a, options.accuracy());
  return {std::move(samples), std::move(basis)};
}

LayerInput later_input(const Context& context, const Rcpp::List& solved,
                       const StackOptions& options) {
  const Rcpp::List last = solved[solved.size() - 1];
  Layer layer;
  layer.basis.s = field<arma::vec>(last, "s");
  layer.z = field<arma::mat>(last, "z");
  layer.p = field<arma::mat>(last, "p");
  layer.lambda = field<double>(last, "lambda");
  layer.dof = field<double>(last, "dof");
  return input_after(context, layer, static_cast<int>(solved.size()), options);
}

}  // namespace

// Returns the layers that follow those in `solved`.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_stack(const Rcpp::List& data, const Rcpp::List& solved, const Rcpp::List& options,
                     const Rcpp::List& engine) {
  const Context context(host_from(engine));
  const StackOptions settings = stack_options(options);
  Rcpp::List layers;
  stack_layers(context,
               solved.size() == 0 ? first_input(context, data, settings)
                                  : later_input(context, solved, settings),
               settings, [&](Layer&& layer) { layers.push_back(to_r(std::move(layer))); });
  return layers;
}

// The SVD that the first layer would compute.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_first_basis(const Rcpp::List& data, const Rcpp::List& options,
                           const Rcpp::List& engine) {
  const Context context(host_from(engine));
  return to_r(first_input(context, data, stack_options(options)).basis);
}

// The ridge filter that keeps these degrees of freedom, and the lambda that it stands for.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_ridge(const Rcpp::List& basis, const double dof) {
  const Ridge ridge = ridge_for_dof(basis_from(basis), dof);
  return named_list({{"tau", Rcpp::wrap(ridge.tau)}, {"lambda", Rcpp::wrap(ridge.lambda())}});
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_product(SEXP left, const bool flip_left, SEXP right, const bool flip_right,
                 const Rcpp::List& engine) {
  const Context context(host_from(engine));
  arma::mat result = product(context, {view(left), flip_left}, {view(right), flip_right});
  return release(result);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_svd(SEXP x, const Rcpp::List& engine) {
  const Context context(host_from(engine));
  return to_r(thin_svd(context, view(x), kExact));
}

// The kernels that can run here, fastest first.
// [[Rcpp::export(rng = false)]]
std::vector<std::string> cpp_kernels() {
  std::vector<std::string> names;
  for (const Kernels* const kernels : available_kernels()) {
    names.emplace_back(kernels->name);
  }
  return names;
}
