// Conversions of views, neighbours and labels.
#ifndef DEEPLRR_BRIDGE_VIEWS_H
#define DEEPLRR_BRIDGE_VIEWS_H

#include "bridge.h"
#include "core/graph/graph.h"
#include "core/graph/view.h"

namespace deeplrr::bridge {

inline Pcs pcs_from(const Rcpp::List& list) {
  return {floats(list["pcs"]), field<arma::vec>(list, "lengths")};
}

inline View view_from(const Rcpp::List& list) {
  return {field<arma::mat>(list, "map"), field<arma::vec>(list, "centre"),
          field<double>(list, "intercept"), field<bool>(list, "lengths")};
}

inline Rcpp::List to_r(View&& found) {
  return named_list({{"map", release(found.map)},
                     {"centre", plain(found.centre)},
                     {"intercept", Rcpp::wrap(found.intercept)},
                     {"lengths", Rcpp::wrap(found.lengths)}});
}

// Neighbours are counted from zero in R too, so that their memory can be shared.
inline Neighbours neighbours_from(const Rcpp::List& list) {
  return {unpacked<Node>(list["index"]), floats(list["strength"])};
}

inline Rcpp::List to_r(const Neighbours& neighbours) {
  return named_list({{"index", pack(neighbours.index)}, {"strength", pack(neighbours.strength)}});
}

inline Labels labels_from(SEXP labels) {
  return arma::conv_to<Labels>::from(from_one_based(labels));
}

inline Rcpp::RObject to_r(const Labels& labels) {
  return one_based(arma::conv_to<arma::uvec>::from(labels));
}

}  // namespace deeplrr::bridge

#endif
