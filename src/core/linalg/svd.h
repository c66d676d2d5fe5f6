// The thin SVD that reduces a problem to the row and column spaces of its data.
#ifndef DEEPLRR_CORE_LINALG_SVD_H
#define DEEPLRR_CORE_LINALG_SVD_H

#include "core/linalg/factorise.h"

namespace deeplrr {

// u diag(s) v', with s falling.
struct Basis {
  arma::mat u;
  arma::vec s;
  arma::mat v;

  uword rank() const { return s.n_elem; }

  void keep(const uword count) {
    if (count < rank()) {
      u.resize(u.n_rows, count);
      v.resize(v.n_rows, count);
      s.resize(count);
    }
  }

  void keep_above(const double level) { keep(arma::accu(s > level)); }
};

// A Gram matrix resolves singular values down to `reach` of its largest. What
// lies below is decomposed again, down to `floor` of the largest of all.
struct Accuracy {
  double reach;
  double floor;
};

inline constexpr Accuracy kExact{1e-3, 1e-11};
inline constexpr Accuracy kQuick{1e-6, 1e-6};

arma::mat scale_cols(arma::mat matrix, const arma::vec& scales);

arma::mat scale_rows(arma::mat matrix, const arma::vec& scales);

// The singular triplets above `least`. Only the smaller Gram matrix is formed.
Basis thin_svd(const Context& context, const arma::mat& matrix, Accuracy accuracy,
               double least = 0.0);

// The SVD of left * right, in time linear in both outer dimensions.
Basis factored_svd(const Context& context, const arma::mat& left, const arma::mat& right,
                   Accuracy accuracy);

}  // namespace deeplrr

#endif
