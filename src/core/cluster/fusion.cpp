#include "core/cluster/fusion.h"

#include "core/cluster/communities.h"
#include "core/cluster/overlap.h"
#include "core/graph/weights.h"

namespace deeplrr {

namespace {

// Beyond this many nodes, a sample of them or a contracted graph tells as much as the whole.
constexpr uword kMostNodes = 4000;

// A view of noise in d dimensions loses about (neighbours / nodes)^(1 / d) of its edges to any cut.
// Its prior weight is that ratio to a power, which undoes what weigh() would grant it for that.
constexpr double kReachPerNeighbour = 0.7;  // the far neighbours weigh less than the near
constexpr double kMostReach = 0.5;          // keeps the prior apart from 1 on a few samples
constexpr double kCoordinatePower = 16.0;   // over the number of coordinates
constexpr double kThinnessPower = 4.0;      // over the intrinsic dimension
constexpr uword kManyDimensions = 32;       // from here on, the coordinates hardly bias a cut

// A view's weight falls with this power of the edges that its communities lose. It is steep enough
// for one good view to outweigh several poor ones.
constexpr double kLossPower = 3.0;
constexpr double kLeastLoss = 0.001;      // keeps the weight finite
constexpr double kLeastViewShare = 0.02;  // of the heaviest view; a lighter one only costs time

// One over the intrinsic dimension, from how fast the distance to a sample's neighbours grows.
double thinness_of(const Neighbours& view) {
  const uword count = std::min(view.count(), ranked_count(view.samples()));
  if (count < 2) {
    return 0.0;
  }
  const arma::fmat some =
      view.strength.cols(spaced(view.samples(), std::min(kMostNodes, view.samples())));
  const arma::fvec logs = arma::mean(arma::log(arma::clamp(1.0F - some, kResolved, 1.0F)), 1) / 2;
  return logs[count - 1] - arma::mean(logs.head(count - 1));
}

// The weights before modularity is looked at. Views with the same centring share one unit. A graph
// in few dimensions has high modularity even for noise, so the weight falls as a view's dimensions
// do. That counts both its coordinates, one fewer if it drops the samples' lengths, and the
// intrinsic dimension of its space.
arma::vec prior_weights(const Views& views, const arma::vec& thinness) {
  const double reach =
      std::min(kMostReach, kReachPerNeighbour * ranked_count(views.nodes()) / views.nodes());
  std::vector<arma::running_stat<double>> thin(views.spaces.size());
  for (uword i = 0; i < views.traits.size(); ++i) {
    thin[views.traits[i].space](thinness[i]);
  }
  arma::vec priors(views.traits.size());
  for (uword i = 0; i < priors.n_elem; ++i) {
    const ViewTraits& own = views.traits[i];
    const auto alike = std::count_if(views.traits.begin(), views.traits.end(), [&](auto other) {
      return other.space == own.space && other.centring == own.centring;
    });
    const uword dimensions = views.spaces[own.space].codes.values.n_rows +
                             (own.centring >= Centring::kPositions ? 1 : 0);
    const double power = kCoordinatePower / std::clamp<uword>(dimensions, 1, kManyDimensions) +
                         kThinnessPower * thin[own.space].mean();
    priors[i] = std::pow(reach, power) / alike;
  }
  return priors / priors.max();
}

// The finest coding view holds the most noise, and so is usually the worst of them. If it is cut
// more cleanly than the coarsest, the clusters are subspaces that differ in their weak directions.
// The other views then all show what these share, such as the lighting of faces, and would outvote
// it.
void favour_subspaces(const std::vector<ViewTraits>& traits, arma::vec& weights) {
  constexpr double kLeadPower = 3.0;      // twice the weight outvotes eight other views
  constexpr double kLeastBase = 1.0 / 3;  // of the best view: a lead over a poor one means nothing
  const auto codes = [](const ViewTraits& view) {
    return view.space == 0 && view.centring == Centring::kNone;
  };
  const uword count = std::find_if_not(traits.begin(), traits.end(), codes) - traits.begin();
  if (count > 1) {
    const double lead = weights[0] / std::max(weights[count - 1], kLeastBase * weights.max());
    weights[0] *= std::pow(std::max(1.0, lead), kLeadPower);
  }
}

// The edges without every fifth node. Those nodes keep a trace of theirs, and so follow their
// neighbours without a say.
Neighbours subsample(Neighbours edges, const uword first) {
  constexpr uword kStride = 5;
  constexpr float kTrace = 1e-3F;
  const auto presence = [&](const uword node) { return node % kStride == first ? kTrace : 1.0F; };
  for (uword node = 0; node < edges.samples(); ++node) {
    for (uword i = 0; i < edges.count(); ++i) {
      edges.strength.at(i, node) *= presence(node) * presence(edges.index.at(i, node));
    }
  }
  return edges;
}

}  // namespace

Fusion::Fusion(const Context& context, const Views& views)
    : context_(context),
      views_(views),
      sample_(spaced(views.nodes(), std::min(kMostNodes, views.nodes()))),
      edges_(views.neighbours.size()),
      thinness_(edges_.size()),
      hierarchies_(1 + kSubsamples) {
  context.report("weighing the views");
  context.parallel(edges_.size(), [&](const uword view) {
    edges_[view] = ranked_edges(views.neighbours[view]);
    thinness_[view] = thinness_of(views.neighbours[view]);
  });
  const arma::vec priors = prior_weights(views, thinness_);
  if (views.nodes() > kMostNodes) {
    groups_ = communities(context, symmetric_graph(context, summed_edges(context, edges_, priors)),
                          singletons(views.nodes()), kSmallGroups);
    group_sizes_ = count_members(groups_);
  }
  weigh(priors);
  context.report("building the hierarchy");
  const Neighbours edges = summed_edges(context, edges_, weights_);
  context.parallel(hierarchies_.size() + (groups_.empty() ? 1 : 2), [&](const uword i) {
    if (i == hierarchies_.size()) {
      usual_ = usual_communities();
    } else if (i > hierarchies_.size()) {
      graph_ = symmetric_graph(context, edges);
    } else {
      hierarchies_[i] =
          Hierarchy(context, i == 0 ? contracted(edges) : contracted(subsample(edges, i)));
    }
  });
}

// A view that fits the data has few edges between its communities.
void Fusion::weigh(const arma::vec& priors) {
  weights_ = priors;
  context_.parallel(priors.n_elem, [&](const uword view) {
    const Graph graph = contracted(edges_[view]);
    const Labels labels = communities(context_, graph, singletons(graph.size()), 1.0);
    weights_[view] /= std::pow(1.0 + kLeastLoss - quality(graph, labels).modularity, kLossPower);
  });
  favour_subspaces(views_.traits, weights_);
  weights_.clean(kLeastViewShare * weights_.max());
  weights_ /= arma::accu(weights_);
  space_ = views_.traits[weights_.index_max()].space;
}

// The summed graph is sharp, and falls into the small clumps within a class. Weights that follow
// the rank alone, and reach further, do not see those.
Labels Fusion::usual_communities() const {
  constexpr double kResolution = 0.35;  // from 0.25 to 0.5 did as well
  const Neighbours& view = views_.neighbours[weights_.index_max()];
  const uword count = std::min<uword>(view.count(), std::lround(std::sqrt(view.samples())));
  Neighbours edges{view.index.head_rows(count), view.strength.head_rows(count)};
  for (uword rank = 0; rank < count; ++rank) {
    const float weight = std::exp(-static_cast<float>(rank) / static_cast<float>(count));
    edges.strength.row(rank).transform(
        [weight](const float cosine) { return cosine > Neighbours::kNone ? weight : 0.0F; });
  }
  const Graph graph = contracted(edges);
  return communities(context_, graph, singletons(graph.size()), kResolution);
}

const ViewTraits* Fusion::heaviest(const Centring centring) const {
  // In few dimensions, a view without weight is one that distorts the data.
  const bool any_will_do = space().codes.values.n_rows >= kManyDimensions;
  for (const uword view : arma::stable_sort_index(weights_, "descend").eval()) {
    if (const ViewTraits& own = views_.traits[view];
        own.space == space_ && own.centring == centring && (any_will_do || weights_[view] > 0.0)) {
      return &own;
    }
  }
  return nullptr;
}

Graph Fusion::contracted(Graph graph) const {
  return groups_.empty() ? std::move(graph) : contract(context_, graph, groups_);
}

Graph Fusion::contracted(const Neighbours& edges) const {
  return groups_.empty() ? symmetric_graph(context_, edges) : contract(context_, edges, groups_);
}

Labels Fusion::to_nodes(const Labels& labels) const {
  return groups_.empty() ? labels : compose(groups_, labels);
}

Graph Fusion::coarse_graph(const uword k) const {
  // A cluster of average size has five times as many members in a subset as a node has neighbours,
  // so these stay inside it.
  constexpr uword kCount = 8;
  constexpr uword kMembers = 5 * kCount;
  const uword subsets = sample_.n_elem / (kMembers * k);
  if (subsets < 2) {
    return {};
  }
  const arma::fvec decay = arma::exp(arma::regspace<arma::fvec>(1, kCount) / -float{kCount});
  Neighbours edges = Neighbours::empty(0, views_.nodes());
  for (const Centring centring :
       {Centring::kNone, Centring::kDirections, Centring::kPositions, Centring::kDistances}) {
    const ViewTraits* const lead = heaviest(centring);
    float share = 0.0F;
    for (uword view = 0; view < weights_.n_elem; ++view) {
      share += views_.traits[view].centring == centring ? static_cast<float>(weights_[view]) : 0.0F;
    }
    if (lead == nullptr || share == 0.0F) {
      continue;
    }
    const View view = ridge_view(context_, space().codes, centring, lead->freedom);
    Neighbours own = Neighbours::empty(kCount, views_.nodes());
    context_.parallel(subsets, [&](const uword subset) {
      const arma::uvec nodes =
          sample_(arma::regspace<arma::uvec>(subset, subsets, sample_.n_elem - 1));
      const arma::fmat points = view_points(context_, view, space().codes, space().samples(nodes));
      const Neighbours near =
          exact_neighbours(context_, {points, points, kCount, view.is_signed()});
      for (uword j = 0; j < nodes.n_elem; ++j) {
        own.strength.col(nodes[j]) = share * decay;
        for (uword i = 0; i < kCount; ++i) {
          own.index.at(i, nodes[j]) = static_cast<Node>(nodes[near.index.at(i, j)]);
        }
      }
    });
    edges = {arma::join_cols(edges.index, own.index),
             arma::join_cols(edges.strength, own.strength)};
  }
  return symmetric_graph(context_, edges);
}

}  // namespace deeplrr
