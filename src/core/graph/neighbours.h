// Each sample's most similar samples, without an N x N matrix.
#ifndef DEEPLRR_CORE_GRAPH_NEIGHBOURS_H
#define DEEPLRR_CORE_GRAPH_NEIGHBOURS_H

#include <cstdint>
#include <vector>

#include "core/linalg/product.h"

namespace deeplrr {

using Node = std::uint32_t;

// The least 1 - cosine that single precision tells from 0.
inline constexpr float kResolved = 1e-6F;

// A column per sample, strongest first.
struct Neighbours {
  static constexpr float kNone = -2.0F;  // below any cosine

  static Neighbours empty(const uword count, const uword samples) {
    return {arma::Mat<Node>(count, samples, arma::fill::zeros),
            arma::fmat(count, samples, arma::fill::value(kNone))};
  }

  uword count() const { return index.n_rows; }
  uword samples() const { return index.n_cols; }

  // Keeps the candidate if it beats the weakest. Ties go to the earlier offer.
  void offer(const uword sample, const uword candidate, const float value) {
    Node* const who = index.colptr(sample);
    float* const how = strength.colptr(sample);
    uword at = index.n_rows - 1;
    if (!(value > how[at])) {
      return;
    }
    for (; at > 0 && value > how[at - 1]; --at) {
      who[at] = who[at - 1];
      how[at] = how[at - 1];
    }
    who[at] = static_cast<Node>(candidate);
    how[at] = value;
  }

  arma::Mat<Node> index;
  arma::fmat strength;
};

// The similarity of a query and a point is their dot product, or its size if that is not signed.
struct Search {
  const arma::fmat& points;
  const arma::fmat& queries;
  uword count;
  bool is_signed;

  // Then no sample is its own neighbour.
  bool same_samples() const { return &points == &queries; }
};

// Offers points `first` to `first + count - 1`, whose dot products are `values`, to one sample.
// `skipped` is a point to leave out.
void offer_range(Neighbours& found, uword sample, const float* values, uword first, uword count,
                 bool is_signed, uword skipped);

Neighbours exact_neighbours(const Context& context, const Search& search);

}  // namespace deeplrr

#endif
