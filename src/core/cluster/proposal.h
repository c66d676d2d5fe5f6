// Each kind of cut offers partitions, from a file of its own. The judge picks among them.
#ifndef DEEPLRR_CORE_CLUSTER_PROPOSAL_H
#define DEEPLRR_CORE_CLUSTER_PROPOSAL_H

#include <string>

#include "core/cluster/fusion.h"

namespace deeplrr {

struct Proposal {
  std::string name;
  Labels labels;            // of the nodes. The judge ignores them unless they have k groups.
  double head_start = 0.0;  // added to the fit, for merit that a neighbour graph cannot show
};

using Proposals = std::vector<Proposal>;

struct Task {
  const Context& context;
  const Fusion& fusion;
  uword k;
  Graph coarse;  // see Fusion::coarse_graph()

  // The coarse graph's share where both graphs count.
  static constexpr double kCoarseShare = 0.6;

  // Whether a view other than the coefficients counts, so that coordinates may be cut.
  bool has_coordinates() const {
    const std::vector<ViewTraits>& traits = fusion.views().traits;
    return std::any_of(traits.begin(), traits.end(),
                       [](const ViewTraits& view) { return view.centring != Centring::kNone; });
  }
};

// Each adds to `proposals`, and may start from those before it. The first always has k groups.
void propose_communities(const Task& task, Proposals& proposals);
void propose_eigenvectors(const Task& task, Proposals& proposals);
void propose_centroids(const Task& task, Proposals& proposals);
void propose_subspaces(const Task& task, Proposals& proposals);

}  // namespace deeplrr

#endif
