// From a view's neighbours to the weights of its edges. In each result, the strengths are the
// weights.
//
// No one graph suits all data, so a view has two. The broad one sees clumps, whatever their
// density. The steep one sees small or curved clusters, which only the nearest neighbours follow.
#ifndef DEEPLRR_CORE_GRAPH_WEIGHTS_H
#define DEEPLRR_CORE_GRAPH_WEIGHTS_H

#include <optional>

#include "core/graph/graph.h"

namespace deeplrr {

// The nearest `count`, at exp(-2 rank / count).
Neighbours broad_edges(const Neighbours& neighbours, uword count);

// The same, times the squared strengths. Most of a sample's sparse coefficients are next to
// nothing, which their ranks do not show.
Neighbours faded_edges(const Neighbours& neighbours, uword count);

// The nearest ten, at about cot(angle)^4.
Neighbours steep_edges(const Neighbours& neighbours);

// The nearest six, at the roots of their `steep` weights. In small clusters, further ones are
// often in other clusters.
Neighbours sparse_edges(const Neighbours& steep);

// A sample in a small, tight group has a few near neighbours, and then a sharp fall in similarity.
// This keeps only the neighbours before such a fall, seen from either end. It gives nothing if few
// samples have one.
std::optional<Neighbours> tight_neighbours(const Neighbours& neighbours);

// The weighted sum of several views' edges, without each sample's faintest. A sample's edges come
// in no order.
Neighbours summed_edges(const Context& context, const std::vector<Neighbours>& views,
                        const arma::vec& weights);

}  // namespace deeplrr

#endif
