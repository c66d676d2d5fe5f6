// From a view's neighbours to the weights of its edges.
#ifndef DEEPLRR_CORE_GRAPH_WEIGHTS_H
#define DEEPLRR_CORE_GRAPH_WEIGHTS_H

#include "core/graph/graph.h"

namespace deeplrr {

// No one density suits all data. Small clusters need few edges of like weight;
// curved or touching clusters need weights that fall steeply.
enum class GraphKind {
  kSparse,   // six neighbours, weight c^2
  kSteep,    // all that were found, weight c^8
  kAngular,  // as many as the cluster size suggests, weight cot(angle)^4
  kRanked    // weight falls with rank and angle, and every sample has about the same in all
};

// The neighbours that the ranked graph uses.
uword ranked_count(uword samples);

// Only the angular graph depends on k.
Graph neighbour_graph(const Context& context, const Neighbours& neighbours, GraphKind kind,
                      uword k);

// The ranked graph before it is made symmetric: the strengths are its weights.
Neighbours ranked_edges(const Neighbours& neighbours);

// The weighted sum of several views' ranked_edges(), without each sample's faintest edges. A
// sample's edges come in no order.
Neighbours summed_edges(const Context& context, const std::vector<Neighbours>& views,
                        const arma::vec& weights);

}  // namespace deeplrr

#endif
