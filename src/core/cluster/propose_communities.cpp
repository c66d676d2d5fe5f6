// Leiden's communities, of the whole graph, of its subsamples and of one view.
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
  const double vote = -std::log(names.size());
  // Among many samples, rare clusters lie outside the leading components. Only the first coding
  // view keeps them apart.
  const bool finest = contracted && fusion.views().traits[0].centring == Centring::kNone &&
                      fusion.weights()[0] > 0.0 && fusion.weights()[0] < 1.0;
  Proposals own(names.size() + (finest ? 1 : 0));
  task.context.parallel(own.size(), [&](const uword run) {
    // The longest goes first.
    const uword i = own.size() - 1 - run;
    if (i == names.size()) {
      const Hierarchy alone(task.context, symmetric_graph(task.context, fusion.edges()[0]));
      own[i] = {"communities of the first view", alone.cut(task.context, task.k).labels, vote};
      return;
    }
    const Clustering clustering = fusion.hierarchies()[i].cut(task.context, task.k);
    own[i] = {names.at(i), fusion.to_nodes(clustering.labels), vote};
    if (contracted) {
      polish(task.context, fusion.graph(), own[i].labels, clustering.resolution / 2);
    }
  });
  proposals.insert(proposals.end(), own.begin(), own.end());
}

}  // namespace deeplrr
