// R's entry point to the columns of a data frame, of which a table of genes has tens of thousands.
#include "bridge.h"

// Whether each column holds doubles or integers, without a class.
// [[Rcpp::export(rng = false)]]
Rcpp::LogicalVector cpp_plain_columns(const Rcpp::List& table) {
  Rcpp::LogicalVector plain(table.size());
  for (R_xlen_t j = 0; j < plain.size(); ++j) {
    SEXP column = VECTOR_ELT(table, j);
    const bool numeric = TYPEOF(column) == REALSXP || TYPEOF(column) == INTSXP;
    plain[j] = numeric && Rf_isObject(column) == FALSE ? 1 : 0;
  }
  return plain;
}
