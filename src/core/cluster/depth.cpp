#include "core/cluster/depth.h"

namespace deeplrr {

bool differ_by_depth(const Context& context, const Space& space, const arma::uvec& first,
                     const arma::uvec& second) {
  constexpr double kLeastRatio = 1.5;  // closer depths leave no gap
  constexpr uword kDegree = 4;         // follows the trend, which rises and then falls
  // The trend explains over 0.4 of the difference between depths in simulated cells, and under 0.2
  // of that between real types.
  constexpr double kLeastExplained = 1.0 / 3;
  if (space.depths.is_empty()) {
    return false;
  }
  const arma::uvec one = space.samples(first);
  const arma::uvec other = space.samples(second);
  const auto [shallow, deep] =
      std::minmax({arma::median(space.depths(one)), arma::median(space.depths(other))});
  if (deep < kLeastRatio * shallow) {
    return false;
  }
  const auto profile = [&](const arma::uvec& samples) -> arma::vec {
    const arma::mat mean =
        arma::conv_to<arma::mat>::from(arma::mean(space.codes.values.cols(samples), 1));
    return arma::normalise(product(context, space.axes, mean));
  };
  const arma::vec from = profile(one);
  const arma::vec to = profile(other);
  const arma::vec abundance =
      arma::sqrt(arma::abs(from + to) / (arma::abs(from + to).max() + 1e-300));
  const arma::mat trends =
      thin_svd(context, arma::cumprod(arma::repmat(abundance, 1, kDegree), 1), kExact).u;
  const arma::mat change = to - from;
  const arma::mat along = product(context, transposed(trends), change);
  return arma::dot(along, along) > kLeastExplained * arma::dot(change, change);
}

}  // namespace deeplrr
