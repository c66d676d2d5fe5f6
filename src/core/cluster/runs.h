// The clusters of a recording as runs of consecutive samples.
#ifndef DEEPLRR_CORE_CLUSTER_RUNS_H
#define DEEPLRR_CORE_CLUSTER_RUNS_H

#include "core/linalg/matrix.h"

namespace deeplrr {

struct RunOptions {
  uword reach;    // a sample can only get a label that occurs within this many steps of it
  double window;  // the number of consecutive samples that make one independent observation
};

// The Viterbi path of a hidden Markov model whose states are the clusters. Each state is a Gaussian
// about the mean `values` of its `labels`, with one variance for each row of the values. A change
// of state costs log N, as in the BIC, so a short run stays only if its own values show it.
// The columns are in the order of time. It takes O(N k d) time and O(N) memory.
arma::uvec decode_runs(const arma::fmat& values, const arma::uvec& labels,
                       const RunOptions& options);

}  // namespace deeplrr

#endif
