// Picks among the proposals by one rule for all data.
#ifndef DEEPLRR_CORE_CLUSTER_JUDGE_H
#define DEEPLRR_CORE_CLUSTER_JUDGE_H

#include "core/cluster/proposal.h"

namespace deeplrr {

// An element per proposal.
struct Verdict {
  arma::vec fit;        // minus the logarithm of the edges that it cuts, less for uneven sizes
  arma::vec agreement;  // the mean adjusted Rand index with all proposals
  arma::vec score;  // the same, where each counts by its fit and head start, less for a poor fit
};

// Every kind of cut's partitions into exactly k groups.
Proposals propose(const Task& task);

Verdict judge(const Task& task, const Proposals& proposals);

}  // namespace deeplrr

#endif
