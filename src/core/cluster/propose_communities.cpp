// Leiden's communities, of the whole graph and of its subsamples.
#include "core/cluster/communities.h"
#include "core/cluster/proposal.h"

namespace deeplrr {

void propose_communities(const Task& task, Proposals& proposals) {
  const Fusion& fusion = task.fusion;
  const bool contracted = !fusion.group_sizes().is_empty();
  if (contracted && 2 * task.k > fusion.group_sizes().n_elem) {
    const Hierarchy fine(task.context, fusion.graph());
    proposals.push_back({"communities", fine.cut(task.context, task.k).labels});
    return;
  }
  const std::array names{"communities", "communities of subsample 1", "communities of subsample 2"};
  // The three are one kind of cut, and share one vote.
  const uword first = proposals.size();
  proposals.resize(first + names.size());
  task.context.parallel(names.size(), [&](const uword i) {
    const Clustering clustering = fusion.hierarchies()[i].cut(task.context, task.k);
    proposals[first + i] = {names.at(i), fusion.to_nodes(clustering.labels),
                            -std::log(names.size())};
    if (contracted) {
      polish(task.context, fusion.graph(), proposals[first + i].labels, clustering.resolution / 2);
    }
  });
}

}  // namespace deeplrr
