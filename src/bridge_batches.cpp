// R's entry points to the correction of batches. Samples and shifts are packed.
#include "bridge.h"
#include "core/batch/align.h"

using namespace deeplrr;
using namespace deeplrr::bridge;

// `members` holds the columns of each batch.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_align_batches(SEXP samples, const Rcpp::List& members,
                             const Rcpp::LogicalVector& moves, const Rcpp::List& engine) {
  const Context context(host_from(engine));
  std::vector<Batch> batches;
  batches.reserve(members.size());
  for (R_xlen_t b = 0; b < members.size(); ++b) {
    batches.push_back({from_one_based(members[b]), moves[b] != 0});
  }
  const Alignment found = align_batches(context, floats(samples), batches);
  return named_list({{"shifts", pack(found.shifts)},
                     {"linked", Rcpp::LogicalVector(found.linked.begin(), found.linked.end())}});
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_borrowed_shifts(SEXP samples, SEXP shifts, SEXP queries, const Rcpp::List& engine) {
  const Context context(host_from(engine));
  return pack(borrowed_shifts(context, floats(samples), floats(shifts), floats(queries)));
}
