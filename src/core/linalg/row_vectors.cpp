#include "core/linalg/row_vectors.h"

#include <random>

#include "core/linalg/svd.h"

namespace deeplrr {

arma::fmat fixed_noise(const uword rows, const uword cols, const std::uint32_t seed) {
  std::mt19937 generator(seed);
  arma::fmat noise(rows, cols, arma::fill::none);
  for (float& entry : noise) {
    entry = static_cast<float>(generator() >> 8U) / 8388608.0F - 1.0F;
  }
  return noise;
}

arma::mat row_gram(const Context& context, const arma::fmat& vectors) {
  arma::mat square;
  gram(context, square, arma::conv_to<arma::mat>::from(vectors));
  return square;
}

arma::fmat mix_rows(const Context& context, const arma::mat& weights, const arma::fmat& vectors) {
  arma::fmat mixed;
  multiply(context, mixed, transposed(arma::conv_to<arma::fmat>::from(weights)), vectors);
  return mixed;
}

arma::fmat orthonormal_rows(const Context& context, const arma::fmat& vectors) {
  arma::mat square = row_gram(context, vectors);
  if (const arma::mat weights = inverse_factor(square); weights.n_cols == vectors.n_rows) {
    return mix_rows(context, weights, vectors);
  }
  const EigenPairs pairs = largest_eigenpairs(context, std::move(square), vectors.n_rows);
  const uword rank = arma::accu(pairs.values > 1e-11 * pairs.values[0]);
  return mix_rows(
      context, scale_cols(pairs.vectors.head_cols(rank), 1.0 / arma::sqrt(pairs.values.head(rank))),
      vectors);
}

}  // namespace deeplrr
