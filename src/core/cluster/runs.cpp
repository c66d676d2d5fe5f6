#include "core/cluster/runs.h"

#include <cmath>

namespace deeplrr {
namespace {

class StateModel {
 public:
  StateModel(const arma::fmat& values, const arma::uvec& labels)
      : sizes_(labels.max() + 1), means_(values.n_rows, sizes_.n_elem) {
    for (uword j = 0; j < labels.n_elem; ++j) {
      sizes_[labels[j]] += 1.0;
      means_.col(labels[j]) += arma::conv_to<arma::vec>::from(values.col(j));
    }
    means_.each_row() /= arma::clamp(sizes_, 1.0, arma::datum::inf);
    arma::vec variances(values.n_rows);
    for (uword j = 0; j < labels.n_elem; ++j) {
      variances += arma::square(values.col(j) - means_.col(labels[j])) / labels.n_elem;
    }
    precisions_ = 1.0 / (variances + 1e-3 * arma::mean(variances) + 1e-30);
  }

  uword states() const { return sizes_.n_elem; }

  // The negative log likelihood. Akaike's term keeps a stray sample from passing as its own mean.
  double cost(const arma::subview_col<float>& sample, const uword state) const {
    return 0.5 * arma::accu(precisions_ % arma::square(sample - means_.col(state))) +
           means_.n_rows / sizes_[state];
  }

 private:
  arma::rowvec sizes_;
  arma::mat means_;
  arma::vec precisions_;
};

}  // namespace

arma::uvec decode_runs(const arma::fmat& values, const arma::uvec& labels,
                       const RunOptions& options) {
  const uword count = labels.n_elem;
  const StateModel model(values, labels);
  const double change = options.window * std::log(count);
  // For each state: the cost of the best path that ends in it, and where its last run starts.
  arma::vec costs(model.states());
  arma::uvec starts(model.states());
  arma::uvec usable_before(model.states());
  arma::uvec best_state(count);
  arma::uvec best_start(count);
  for (uword j = 0, ahead = 0; j < count; ++j) {
    for (; ahead < count && ahead <= j + options.reach; ++ahead) {
      usable_before[labels[ahead]] = ahead + options.reach + 1;
    }
    const double after_change = costs.min() + change;
    for (uword state = 0; state < model.states(); ++state) {
      if (after_change < costs[state]) {
        costs[state] = after_change;
        starts[state] = j;
      }
      costs[state] +=
          j < usable_before[state] ? model.cost(values.col(j), state) : arma::datum::inf;
    }
    best_state[j] = costs.index_min();
    best_start[j] = starts[best_state[j]];
  }
  arma::uvec path(count);
  for (uword end = count; end > 0; end = best_start[end - 1]) {
    path.subvec(best_start[end - 1], end - 1).fill(best_state[end - 1]);
  }
  return path;
}

}  // namespace deeplrr
