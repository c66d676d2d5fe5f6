// R's entry point to restoring.
#include "bridge.h"
#include "core/restore/restore.h"

using namespace deeplrr;
using namespace deeplrr::bridge;

namespace {

restore::Rows rows_to_restore(SEXP x, const std::size_t features) {
  const arma::mat values = view(x);
  if (values.n_cols != features || values.is_empty()) {
    throw std::invalid_argument("the samples do not have the same columns");
  }
  return {REAL(x), to_index(values.n_rows)};
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_restore(SEXP x, SEXP examples, const Rcpp::List& settings,
                       const Rcpp::List& engine) {
  const Context context(host_from(engine));
  restore::Job job{};
  const auto features = static_cast<std::size_t>(Rf_ncols(x));
  for (const Rcpp::List unit : field<Rcpp::List>(settings, "units")) {
    job.units.push_back(
        {field<bool>(unit, "logarithmic"), field<std::vector<double>>(unit, "centres"),
         field<std::vector<double>>(unit, "scales"), field<double>(unit, "handicap")});
    if (job.units.back().centres.size() != features || job.units.back().scales.size() != features) {
      throw std::invalid_argument("the samples do not have the columns of their unit");
    }
  }
  job.lowest = field<double>(settings, "lowest");
  job.highest = std::max(job.lowest, field<double>(settings, "highest"));
  job.occlusions = field<bool>(settings, "occlusions");
  job.damaged = rows_to_restore(x, features);
  if (Rf_isNull(examples) == FALSE) {
    job.examples = rows_to_restore(examples, features);
  }
  if (has(settings, "grid")) {
    const auto sides = field<std::vector<double>>(settings, "grid");
    const auto side = [&](const std::size_t i) { return static_cast<Index>(sides.at(i)); };
    job.grid = {side(0), side(1), side(2)};
    if (job.grid->size() != to_index(features)) {
      throw std::invalid_argument("the shape does not fit the columns");
    }
  }
  const Rcpp::RObject restored = allocate(REALSXP, job.damaged.count, features);
  const Rcpp::RObject damage = allocate(RAWSXP, job.damaged.count, features);
  const restore::Findings found = restore::restore(context, job, REAL(restored), RAW(damage));
  return named_list({{"x", restored},
                     {"damage", damage},
                     {"noise", Rcpp::wrap(found.noise)},
                     {"rank", Rcpp::wrap(found.rank ? static_cast<int>(*found.rank) : NA_INTEGER)},
                     {"blur", Rcpp::wrap(found.blur)},
                     {"groups", Rcpp::wrap(static_cast<int>(found.groups))},
                     {"logarithmic", Rcpp::wrap(found.logarithmic)}});
}
