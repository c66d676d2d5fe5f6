// Conversions between R's objects and the core's.
#ifndef DEEPLRR_BRIDGE_H
#define DEEPLRR_BRIDGE_H

#include <RcppArmadillo.h>

#include <optional>

#include "core/data/impute.h"
#include "core/solve/layer.h"

namespace deeplrr::bridge {

template <typename T>
T field(const Rcpp::List& list, const char* const name) {
  return Rcpp::as<T>(list[name]);
}

inline bool has(const Rcpp::List& list, const char* const name) {
  return list.containsElementNamed(name) && Rf_isNull(list[name]) == FALSE;
}

inline std::optional<double> optional_field(const Rcpp::List& list, const char* const name) {
  return has(list, name) ? std::optional(field<double>(list, name)) : std::nullopt;
}

// Shares R's memory, so the result must not be written to or moved from.
inline arma::mat view(SEXP matrix) {
  if (TYPEOF(matrix) != REALSXP || Rf_isMatrix(matrix) == FALSE) {
    throw std::invalid_argument("expected a matrix of doubles");
  }
  return {REAL(matrix), static_cast<uword>(Rf_nrows(matrix)), static_cast<uword>(Rf_ncols(matrix)),
          false, true};
}

inline arma::uvec from_one_based(SEXP indices) { return Rcpp::as<arma::uvec>(indices) - 1; }

inline Rcpp::RObject one_based(const arma::uvec& indices) {
  const arma::uvec shifted = indices + 1;
  return Rcpp::IntegerVector(shifted.begin(), shifted.end());
}

inline Rcpp::RObject plain(const arma::vec& values) {
  return Rcpp::NumericVector(values.begin(), values.end());
}

// An allocation error in R must not jump over C++ destructors.
inline Rcpp::RObject allocate(const SEXPTYPE type, const uword rows, const uword cols) {
  return Rcpp::unwindProtect(
      [&] { return Rf_allocMatrix(type, static_cast<int>(rows), static_cast<int>(cols)); });
}

// Copies a matrix to R and frees it, to keep the peak of memory low.
inline Rcpp::RObject release(arma::mat& matrix) {
  Rcpp::RObject result = allocate(REALSXP, matrix.n_rows, matrix.n_cols);
  std::copy(matrix.begin(), matrix.end(), REAL(result));
  matrix.reset();
  return result;
}

// R has no single precision, so such numbers are kept in the bits of an integer matrix. That
// halves a large fit, and is saved portably.
template <typename T>
Rcpp::RObject pack(const arma::Mat<T>& matrix) {
  static_assert(sizeof(T) == sizeof(int));
  Rcpp::RObject result = allocate(INTSXP, matrix.n_rows, matrix.n_cols);
  std::copy(matrix.begin(), matrix.end(), reinterpret_cast<T*>(INTEGER(result)));
  return result;
}

// Shares the memory of what pack() gave.
template <typename T>
arma::Mat<T> unpacked(SEXP matrix) {
  if (TYPEOF(matrix) != INTSXP || Rf_isMatrix(matrix) == FALSE) {
    throw std::invalid_argument("expected a matrix of integers");
  }
  return {reinterpret_cast<T*>(INTEGER(matrix)), static_cast<uword>(Rf_nrows(matrix)),
          static_cast<uword>(Rf_ncols(matrix)), false, true};
}

inline arma::fmat floats(SEXP matrix) { return unpacked<float>(matrix); }

// Rcpp's own List::create() is compiled anew for every call.
inline Rcpp::List named_list(const std::vector<std::pair<const char*, Rcpp::RObject>>& entries) {
  Rcpp::List list(entries.size());
  Rcpp::CharacterVector names(entries.size());
  for (R_xlen_t i = 0; i < list.size(); ++i) {
    names[i] = entries[i].first;
    list[i] = entries[i].second;
  }
  list.names() = names;
  return list;
}

// R leaves by a jump, for an interrupt or a time limit alike. It crosses the core as an exception,
// and Rcpp resumes it once every destructor has run.
inline void check_interrupt() {
  Rcpp::unwindProtect([] {
    R_CheckUserInterrupt();
    return R_NilValue;
  });
}

// The "blas" backend leaves what it cannot do to the fastest kernels.
inline Host host_from(const Rcpp::List& engine) {
  const auto backend = field<std::string>(engine, "backend");
  const std::vector<const Kernels*> sets = available_kernels();
  const auto named = std::find_if(sets.begin(), sets.end(),
                                  [&](const Kernels* const set) { return backend == set->name; });
  const auto progress = field<Rcpp::Function>(engine, "progress");
  return {field<int>(engine, "threads"), named != sets.end() ? *named : sets.front(),
          backend == "blas", check_interrupt,
          [progress](const std::string& stage) { progress(stage); }};
}

// The solvers' samples, with their missing entries filled in; see solver_data().
inline Samples samples_from(const Context& context, const Rcpp::List& data) {
  Samples samples = gather(context, view(data["x"]), from_one_based(data["rows"]),
                           field<arma::vec>(data, "scales"));
  impute(context, samples);
  return samples;
}

inline Basis basis_from(const Rcpp::List& list) {
  return {field<arma::mat>(list, "u"), field<arma::vec>(list, "s"), field<arma::mat>(list, "v")};
}

inline Rcpp::List to_r(Basis&& basis) {
  return named_list({{"u", release(basis.u)}, {"s", plain(basis.s)}, {"v", release(basis.v)}});
}

inline double or_na(const double value) { return std::isnan(value) ? NA_REAL : value; }

inline Rcpp::List to_r(Layer&& layer) {
  Rcpp::List result = to_r(std::move(layer.basis));
  if (layer.z.n_cols > 0) {
    result["z"] = release(layer.z);
  }
  if (layer.p.n_rows > 0) {
    result["p"] = release(layer.p);
  }
  result["residuals"] = layer.trace.residuals;
  result["converged"] = layer.trace.converged;
  result["lambda"] = or_na(layer.lambda);
  result["objective"] = or_na(layer.objective);
  result["gap"] = or_na(layer.gap);
  result["dof"] = or_na(layer.dof);
  result["seconds"] = layer.seconds;
  return result;
}

}  // namespace deeplrr::bridge

#endif
