// The views, weighed into one graph. Every proposal and the judge start from it.
#ifndef DEEPLRR_CORE_CLUSTER_FUSION_H
#define DEEPLRR_CORE_CLUSTER_FUSION_H

#include "core/cluster/hierarchy.h"
#include "core/graph/view.h"

namespace deeplrr {

// The least 1 - cosine that single precision tells from 0.
inline constexpr float kResolved = 1e-6F;

// The samples in one space of features, and the sample of each node.
struct Space {
  Codes codes;
  Codes tested;  // the same without what noise alone would make look like clusters
  arma::uvec samples;
  arma::vec depths{};           // of counts, each sample's total; otherwise empty
  arma::mat axes{};             // with depths: the features of each coordinate, as columns
  double centroid_votes = 1.0;  // more where the graph has gaps that mean nothing
};

// What the later stages know of a view, besides its neighbours.
struct ViewTraits {
  uword space;
  Centring centring;
  double freedom;  // of the ridge filter that stands in for the view where coordinates are needed
};

struct Views {
  std::vector<Neighbours> neighbours;
  std::vector<ViewTraits> traits;
  std::vector<Space> spaces;

  uword nodes() const { return neighbours.front().samples(); }
};

class Fusion {
 public:
  static constexpr uword kSubsamples = 2;  // each costs as much as the hierarchy itself

  Fusion(const Context& context, const Views& views);

  const Views& views() const { return views_; }
  const std::vector<Neighbours>& edges() const { return edges_; }  // see ranked_edges()
  const arma::vec& weights() const { return weights_; }
  const Graph& graph() const { return groups_.empty() ? hierarchy().graph() : graph_; }

  // The space whose views weigh most.
  const Space& space() const { return views_.spaces[space_]; }

  // One over the intrinsic dimension, of the thinnest view that counts.
  double thinness() const { return arma::max(arma::sign(weights_) % thinness_); }

  // That space's heaviest view with this centring, or null.
  const ViewTraits* heaviest(Centring centring) const;

  // Evenly spaced nodes that stand for all where coordinates are compared.
  const arma::uvec& sample() const { return sample_; }

  // The hierarchy of the whole graph, then those of its subsamples.
  const std::vector<Hierarchy>& hierarchies() const { return hierarchies_; }
  const Hierarchy& hierarchy() const { return hierarchies_.front(); }

  // What a plain pipeline would find: the communities of the heaviest view alone, in a broad graph
  // at a fixed resolution. They label the nodes of the hierarchies.
  const Labels& usual() const { return usual_; }

  // Hierarchies and eigenvectors see a large graph contracted to some hundred small groups.
  Graph contracted(Graph graph) const;
  Labels to_nodes(const Labels& labels) const;
  const arma::vec& group_sizes() const { return group_sizes_; }

  // Neighbours within random subsets that hold some dozen samples of each of k clusters. They
  // reach past replicates and small clumps. Empty if the data is no larger than such a subset.
  Graph coarse_graph(uword k) const;

 private:
  void weigh(const arma::vec& priors);
  Labels usual_communities() const;
  Graph contracted(const Neighbours& edges) const;

  const Context& context_;
  const Views& views_;
  arma::uvec sample_;
  std::vector<Neighbours> edges_;
  arma::vec thinness_;
  arma::vec weights_;
  uword space_ = 0;
  Labels groups_;  // empty if nothing is contracted
  arma::vec group_sizes_;
  Graph graph_;
  std::vector<Hierarchy> hierarchies_;
  Labels usual_;
};

}  // namespace deeplrr

#endif
