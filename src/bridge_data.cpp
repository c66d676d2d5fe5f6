// R's entry points to the passes over a block of rows.
#include "bridge.h"
#include "core/data/clean.h"
#include "core/data/recipe.h"
#include "core/data/reduce.h"
#include "core/data/survey.h"
#include "core/data/take.h"

using namespace deeplrr;
using namespace deeplrr::bridge;

namespace {

// From a matrix of doubles or a dgCMatrix, whose memory it shares.
Block block_from(SEXP x) {
  if (Rf_isS4(x) == FALSE) {
    if (TYPEOF(x) != REALSXP || Rf_isMatrix(x) == FALSE) {
      throw std::invalid_argument("expected a matrix of doubles");
    }
    // REAL() would copy a matrix that shares its values with an array.
    return {static_cast<uword>(Rf_nrows(x)), static_cast<uword>(Rf_ncols(x)), REAL_RO(x)};
  }
  const auto slot = [&](const char* const name) { return R_do_slot(x, Rf_install(name)); };
  const int* const size = INTEGER(slot("Dim"));
  return {static_cast<uword>(size[0]), static_cast<uword>(size[1]), REAL(slot("x")),
          INTEGER(slot("i")), INTEGER(slot("p"))};
}

Rcpp::RObject allocate_vector(const SEXPTYPE type, const uword length) {
  return Rcpp::unwindProtect([&] { return Rf_allocVector(type, static_cast<R_xlen_t>(length)); });
}

Rcpp::RObject values_for(const Block& block) {
  return block.sparse() ? allocate_vector(REALSXP, block.stored())
                        : allocate(REALSXP, block.rows, block.cols);
}

}  // namespace

// A matrix for a dense block, and the slots of a dgCMatrix for a sparse one. The matrix gets its
// `names` here, since R would copy it to set them.
// [[Rcpp::export(rng = false)]]
SEXP cpp_take_rows(SEXP x, const std::vector<int>& rows, SEXP names, const Rcpp::List& engine) {
  const Context context(host_from(engine));
  const Block block = block_from(x);
  const arma::uvec taken = arma::conv_to<arma::uvec>::from(rows) - 1;
  if (taken.is_empty() || taken.max() >= block.rows) {
    throw std::out_of_range("a row lies outside the data");
  }
  Rcpp::RObject values;
  if (!block.sparse()) {
    values = allocate(REALSXP, rows.size(), block.cols);
    take_dense(context, block, taken, REAL(values));
    values.attr("dimnames") = names;
    return values;
  }
  Rcpp::RObject row_of;
  const std::vector<int> starts = take_sparse(context, block, taken, [&](const uword count) {
    values = allocate_vector(REALSXP, count);
    row_of = allocate_vector(INTSXP, count);
    return std::pair(REAL(values), INTEGER(row_of));
  });
  return named_list({{"x", values}, {"i", row_of}, {"p", Rcpp::wrap(starts)}});
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_extreme_rows(SEXP x) { return one_based(extreme_rows(block_from(x))); }

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_survey(SEXP x, SEXP indices, const Rcpp::List& engine) {
  const Context context(host_from(engine));
  const Survey survey = survey_block(context, block_from(x), Rcpp::as<arma::vec>(indices));
  const auto counts = [](const arma::uvec& n) { return plain(arma::conv_to<arma::vec>::from(n)); };
  return named_list({{"rows", named_list({{"peak", plain(survey.peak)},
                                          {"lowest", plain(survey.lowest)},
                                          {"length", plain(survey.length)},
                                          {"total", plain(survey.total)},
                                          {"observed", plain(survey.observed)},
                                          {"key", plain(survey.key)},
                                          {"check", plain(survey.check)}})},
                     {"nonzero", counts(survey.column_nonzero)},
                     {"missing", counts(survey.column_missing)}});
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_spreads(SEXP x, const Rcpp::List& engine) {
  const Context context(host_from(engine));
  const Spreads spreads = column_spreads(context, block_from(x));
  return named_list({{"mean", plain(spreads.mean)}, {"sd", plain(spreads.deviation)}});
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_robust_spreads(SEXP x, const Rcpp::List& engine) {
  const Context context(host_from(engine));
  const RobustSpreads spreads = robust_spreads(context, block_from(x));
  return named_list({{"mean", plain(spreads.kept.mean)},
                     {"sd", plain(spreads.kept.deviation)},
                     {"low", plain(spreads.low)},
                     {"high", plain(spreads.high)},
                     {"step", plain(spreads.step)}});
}

// The block's stored values, prepared or restored.
// [[Rcpp::export(rng = false)]]
SEXP cpp_recipe(SEXP x, const Rcpp::List& recipe, const bool undo, const Rcpp::List& engine) {
  const Context context(host_from(engine));
  const Block block = block_from(x);
  const Rcpp::RObject out = values_for(block);
  apply_recipe(context, block,
               {field<arma::vec>(recipe, "factors"), field<arma::vec>(recipe, "weights"),
                field<bool>(recipe, "log")},
               undo, REAL(out));
  return out;
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_directions(SEXP x, const int most, const Rcpp::List& engine) {
  const Context context(host_from(engine));
  Basis basis = leading_directions(context, block_from(x), most);
  return named_list({{"u", release(basis.u)}, {"s", plain(basis.s)}});
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_project(SEXP x, SEXP directions, const Rcpp::List& engine) {
  const Context context(host_from(engine));
  const Block block = block_from(x);
  const arma::mat u = view(directions);
  const Rcpp::RObject pcs = allocate(INTSXP, u.n_cols, block.rows);
  arma::vec lengths(block.rows);
  arma::vec outside(block.rows);
  project_block(context, block, u, {floats(pcs).memptr(), lengths.memptr(), outside.memptr()});
  return named_list({{"pcs", pcs}, {"lengths", plain(lengths)}, {"outside", plain(outside)}});
}

// The block's stored values, with the missing ones filled in.
// [[Rcpp::export(rng = false)]]
SEXP cpp_complete(SEXP x, const Rcpp::List& basis, const double dof, const Rcpp::List& engine) {
  const Context context(host_from(engine));
  const Block block = block_from(x);
  const Rcpp::RObject out = values_for(block);
  complete_block(context, block, {view(basis["u"]), field<arma::vec>(basis, "s"), {}}, dof,
                 REAL(out));
  return out;
}

// A dense block, with its gross errors replaced.
// [[Rcpp::export(rng = false)]]
SEXP cpp_clean(SEXP x, const Rcpp::List& signal, const Rcpp::List& engine) {
  const Context context(host_from(engine));
  const Block block = block_from(x);
  const Rcpp::RObject out = values_for(block);
  clean_block(context, block, {view(signal["u"]), field<arma::vec>(signal, "gains")}, REAL(out));
  return out;
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_pack(SEXP x) { return pack(arma::conv_to<arma::fmat>::from(view(x))); }

// Each column is multiplied by its element of `lengths`, if those are given.
// [[Rcpp::export(rng = false)]]
SEXP cpp_unpack(SEXP x, SEXP lengths = R_NilValue) {
  const arma::fmat packed = floats(x);
  const Rcpp::RObject out = allocate(REALSXP, packed.n_rows, packed.n_cols);
  arma::mat values(REAL(out), packed.n_rows, packed.n_cols, false, true);
  std::copy(packed.begin(), packed.end(), values.begin());
  if (Rf_isNull(lengths) == FALSE) {
    values.each_row() %= Rcpp::as<arma::rowvec>(lengths);
  }
  return out;
}

// The `pcs` and `lengths` of some coordinates, with a column for each sample.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_split_lengths(SEXP x) {
  const arma::mat values = view(x);
  const Rcpp::RObject pcs = allocate(INTSXP, values.n_rows, values.n_cols);
  const Rcpp::RObject lengths = allocate_vector(REALSXP, values.n_cols);
  split_lengths(values, floats(pcs).memptr(), REAL(lengths));
  return named_list({{"pcs", pcs}, {"lengths", lengths}});
}
