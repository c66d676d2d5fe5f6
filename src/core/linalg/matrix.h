// Armadillo holds the matrices and does element-wise work. It is built without BLAS and LAPACK,
// so its own products are slow and its decompositions throw: use product.h, factorise.h and svd.h.
#ifndef DEEPLRR_CORE_LINALG_MATRIX_H
#define DEEPLRR_CORE_LINALG_MATRIX_H

#include <armadillo>

namespace deeplrr {

using arma::uword;

// `count` evenly spaced positions below `total`. It must be from 1 to `total`.
inline arma::uvec spaced(const uword total, const uword count) {
  return arma::regspace<arma::uvec>(0, count - 1) * total / count;
}

}  // namespace deeplrr

#endif
