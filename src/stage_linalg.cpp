// The linalg stage as one unit, so that its headers are parsed once.
// NOLINTBEGIN(bugprone-suspicious-include)
#include "core/linalg/cholesky.cpp"
#include "core/linalg/kernels.cpp"
#include "core/linalg/lanczos.cpp"
#include "core/linalg/lapack.cpp"
#include "core/linalg/product.cpp"
#include "core/linalg/row_vectors.cpp"
#include "core/linalg/sparse_product.cpp"
#include "core/linalg/subspace.cpp"
#include "core/linalg/svd.cpp"
#include "core/linalg/tridiagonal.cpp"
// NOLINTEND(bugprone-suspicious-include)
