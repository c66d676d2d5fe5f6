#include "core/cluster/mixture.h"

#include "core/linalg/row_vectors.h"

namespace deeplrr {

Mixture MixtureFitter::maximise(const arma::mat& shares) const {
  const arma::rowvec masses = arma::sum(shares, 0) + 1e-9;
  const arma::mat means =
      scale_cols(product(context, points, shares), (centred ? 0 : 1) / masses.t());
  std::vector<arma::mat> scatters;
  arma::mat pooled(points.n_rows, points.n_rows, arma::fill::zeros);
  for (uword c = 0; c < shares.n_cols; ++c) {
    const arma::uvec members = arma::find(shares.col(c) > std::min(1e-6, masses[c] / 1e6));
    const arma::mat deviations = scale_cols(points.cols(members).eval().each_col() - means.col(c),
                                            arma::sqrt(shares.col(c).eval()(members)));
    scatters.push_back(product(context, deviations, transposed(deviations)));
    pooled += scatters.back() / points.n_cols;
  }
  Mixture mixture;
  for (uword c = 0; c < shares.n_cols; ++c) {
    arma::mat covariance = (scatters[c] + pooling * pooled) / (masses[c] + pooling);
    covariance.diag() += floor + 1e-8 * covariance.diag();
    arma::mat whitening = inverse_factor(covariance);
    const double log_weight =
        std::log(masses[c] / points.n_cols) + arma::accu(arma::log(whitening.diag()));
    mixture.push_back({means.col(c), std::move(whitening), log_weight});
  }
  return mixture;
}

arma::vec MixtureFitter::distances(const Component& component) const {
  const arma::mat deviations = points.each_col() - component.mean;
  return arma::sum(arma::square(product(context, transposed(component.whitening), deviations))).t();
}

double MixtureFitter::expect(const Mixture& mixture, arma::mat& shares) const {
  shares.set_size(points.n_cols, mixture.size());
  for (uword c = 0; c < mixture.size(); ++c) {
    shares.col(c) = mixture[c].log_weight - distances(mixture[c]) / 2;
  }
  const arma::vec peaks = arma::max(shares, 1);
  shares = arma::exp(arma::clamp(shares.each_col() - peaks, -50.0, 0.0));
  const arma::vec sums = arma::sum(shares, 1);
  shares.each_col() /= sums;
  return arma::mean(peaks + arma::log(sums));
}

double MixtureFitter::climb(arma::mat& shares) const {
  double likelihood = -HUGE_VAL;
  for (int step = 0; step < 30; ++step) {
    const double before = std::exchange(likelihood, expect(maximise(shares), shares));
    if (likelihood - before < 1e-3) {
      break;
    }
  }
  return likelihood;
}

arma::mat hard_shares(const Labels& labels, const arma::uvec& chosen) {
  arma::mat shares(chosen.n_elem, group_count(labels), arma::fill::zeros);
  for (uword i = 0; i < chosen.n_elem; ++i) {
    shares.at(i, labels[chosen[i]]) = 1.0;
  }
  return shares;
}

Labels classify(const Context& context, const Mixture& mixture, const View& view,
                const Space& space) {
  Labels labels(space.samples.n_elem);
  context.parallel_blocks(labels.size(), 2048, [&](const uword first, const uword end) {
    const arma::fmat points =
        view_coordinates(context, view, space.codes, space.samples.subvec(first, end - 1));
    arma::mat shares;
    MixtureFitter{context, arma::conv_to<arma::mat>::from(points), 0.0}.expect(mixture, shares);
    for (uword j = first; j < end; ++j) {
      labels[j] = static_cast<Node>(shares.row(j - first).index_max());
    }
  });
  return labels;
}

}  // namespace deeplrr
