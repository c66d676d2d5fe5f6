#include "core/cluster/outlier.h"

#include "core/cluster/known.h"
#include "core/cluster/predict.h"
#include "core/linalg/factorise.h"
#include "core/linalg/row_vectors.h"

namespace deeplrr {

namespace {

// A distance is the mean over the kNear nearest points, and is set against the spacing of the
// kAround nearest landmarks. The reach goes to a twentieth of the points, or to kFurthest of them.
constexpr uword kNear = 3;
constexpr uword kAround = 10;
constexpr uword kFurthest = 32;

// Samples in columns, and the square of what each has beyond these coordinates.
struct Projected {
  arma::fmat values;
  arma::frowvec beyond;
};

arma::frowvec column_squares(const arma::fmat& values) { return arma::sum(arma::square(values)); }

// A sample of zeros has no direction, and counts as far outside all of them.
Projected at_own_lengths(const Embedded& samples, const double unit, const double longest,
                         const arma::uvec& chosen) {
  Projected projected{samples.pcs.values.cols(chosen), arma::frowvec(chosen.n_elem)};
  for (uword j = 0; j < chosen.n_elem; ++j) {
    const double own = samples.pcs.lengths[chosen[j]];
    const double length = own > 0.0 && unit > 0.0 ? std::min(own / unit, longest) : 1.0;
    const double outside = own > 0.0 ? std::clamp(samples.outside[chosen[j]], 0.0, 0.999) : 0.999;
    projected.values.col(j) *= own > 0.0 ? static_cast<float>(length) : 0.0F;
    projected.beyond[j] = static_cast<float>(length * length * outside / (1.0 - outside));
  }
  return projected;
}

Projected in_components(const OutlierMetric& metric, Projected projected) {
  projected.values.each_col() -= arma::conv_to<arma::fvec>::from(metric.centre);
  arma::fmat scores = projected.values.rows(metric.components);
  projected.values.rows(metric.components).zeros();
  return {std::move(scores), projected.beyond + column_squares(projected.values)};
}

// Each fitted sample has pulled the components towards itself, so less of it lies beyond them than
// of a new one. This moves its leverage on each component, up to a half, to what lies beyond.
Projected as_unseen(const Projected& all, const uword learnt, const arma::uvec& chosen) {
  const arma::fvec strength = arma::mean(arma::square(all.values), 1) * learnt + 1e-30F;
  Projected projected{all.values.cols(chosen), all.beyond.cols(chosen)};
  for (uword j = 0; j < projected.values.n_cols; ++j) {
    const arma::fvec squares = arma::square(projected.values.col(j));
    const float beyond = projected.beyond[j];
    // The root makes that nothing where the components hold everything.
    const arma::fvec pull =
        arma::clamp(std::sqrt(beyond * (beyond + arma::accu(squares))) / strength, 0.0F, 0.5F);
    projected.values.col(j) %= arma::sqrt(1.0F - pull);
    projected.beyond[j] += arma::dot(squares, pull);
  }
  return projected;
}

arma::fmat metric_points(const Context& context, const OutlierMetric& metric,
                         const Projected& projected) {
  constexpr float kBeyondWeight = 0.5F;
  const arma::frowvec intercept(projected.beyond.n_elem, arma::fill::value(metric.intercept));
  return arma::normalise(arma::join_cols(mix_rows(context, metric.whitening, projected.values),
                                         kBeyondWeight * arma::sqrt(projected.beyond), intercept));
}

// Sets all but the `unit`, from the fitted `samples`.
void learn_metric(const Context& context, const Projected& samples, const Labels& clusters,
                  OutlierMetric& metric) {
  constexpr uword kComponents = 64;
  constexpr double kShrinkage = 0.1;  // the share of the mean variance that each direction gets
  const uword size = samples.values.n_cols;
  const uword count = std::min({kComponents, samples.values.n_rows, (size + 1) / 2});
  const arma::uvec strongest = arma::stable_sort_index(arma::var(samples.values, 1, 1), "descend");
  metric.components = strongest.head(count);
  metric.centre = arma::conv_to<arma::vec>::from(arma::mean(samples.values, 1));
  const arma::fmat scores = in_components(metric, samples).values;
  // Outliers would have their own directions played down, so no residual counts for more than the
  // median one.
  arma::fmat residuals = about_class_means(scores, clusters);
  const arma::frowvec lengths = arma::sqrt(column_squares(residuals)) + 1e-30F;
  residuals.each_row() %= arma::clamp(arma::median(lengths) / lengths, 0.0F, 1.0F);
  arma::mat within = row_gram(context, residuals) / size;
  within.diag() += kShrinkage * arma::trace(within) / count + 1e-12;
  const EigenPairs noise = largest_eigenpairs(context, within, count);
  metric.whitening = scale_cols(noise.vectors, arma::sqrt(arma::mean(noise.values) / noise.values));
  // At one radius of the data, both the distance and the direction from the mean count.
  const double squares = arma::mean(column_squares(mix_rows(context, metric.whitening, scores)));
  metric.intercept = std::sqrt(std::max(squares, 1e-12));
}

Neighbours nearest_points(const Context& context, const arma::fmat& points,
                          const arma::fmat& queries) {
  const uword count = std::clamp(points.n_cols / 20, kNear, kFurthest) + 1;
  return exact_neighbours(context, {points, queries, std::min(count, points.n_cols), true});
}

// Single precision blurs distances below 1e-3.
double chord(const float cosine) { return std::sqrt(std::max(2.0 - 2.0 * cosine, 1e-6)); }

struct Distances {
  arma::vec near;
  arma::vec reach;
};

// `skipped` is each sample's own point, which is no neighbour of it, or a number beyond all points.
Distances measure_distances(const Neighbours& nearest, const arma::uvec& skipped) {
  const uword others = std::max<uword>(nearest.count() - 1, 1);
  const uword near = std::min(kNear, others);
  Distances distances{arma::vec(nearest.samples(), arma::fill::zeros),
                      arma::vec(nearest.samples())};
  for (uword j = 0; j < nearest.samples(); ++j) {
    for (uword rank = 0, at = 0; rank < others; ++rank, ++at) {
      at += nearest.index.at(at, j) == skipped[j] && at + 1 < nearest.count() ? 1 : 0;
      distances.reach[j] = chord(nearest.strength.at(at, j));
      distances.near[j] += rank < near ? distances.reach[j] / near : 0.0;
    }
  }
  return distances;
}

// On a logarithmic scale. With the spacing at full power, a sample in a dense region would be
// an outlier for a step that is tiny on the scale of the data.
arma::vec relative_distances(const Context& context, const OutlierModel& model,
                             const arma::fmat& queries, const arma::vec& near,
                             const arma::uvec& skipped) {
  const uword count = model.spacing.n_elem;
  const arma::uvec landmarks = spaced(model.points.n_cols, count);
  const Neighbours around = exact_neighbours(
      context, {model.points.cols(landmarks), queries, std::min(kAround + 1, count), true});
  const uword others = std::max<uword>(around.count() - 1, 1);
  arma::vec usual(near.n_elem, arma::fill::zeros);
  for (uword j = 0; j < near.n_elem; ++j) {
    for (uword rank = 0, at = 0; rank < others; ++rank, ++at) {
      at += landmarks[around.index.at(at, j)] == skipped[j] && at + 1 < around.count() ? 1 : 0;
      usual[j] += model.spacing[around.index.at(at, j)] / others;
    }
  }
  return arma::log(near) - 0.5 * arma::log(usual);
}

Usual usual_of(const arma::vec& values, const double least_spread) {
  return {arma::median(values), std::max(arma::stddev(values, 1), least_spread)};
}

}  // namespace

OutlierModel learn_outliers(const Context& context, const Embedded& samples, const Labels& clusters,
                            const OutlierOptions& options) {
  // It leaves room under 5% for the error of a quantile.
  constexpr double kRejected = 0.03;
  constexpr uword kLandmarks = 300;
  constexpr uword kReaches = 100;
  const uword size = clusters.size();
  OutlierModel model;
  OutlierMetric& metric = model.metric;
  if (options.lengths) {
    const arma::vec sorted = arma::sort(samples.pcs.lengths);
    metric.unit = std::max(sorted[(size - 1) * 19 / 20], 1e-300);
  }
  // One huge sample must not set the metric for all.
  const Projected bounded = at_own_lengths(samples, metric.unit, 2.0, spaced(size, size));
  learn_metric(context, bounded, clusters, metric);
  const Projected projected = in_components(metric, bounded);
  model.points = metric_points(context, metric, projected);
  arma::uvec owners = spaced(size, size);
  if (options.pooled) {
    const Pairs pairs = pair_up(context, model.points, Labels(size, 0), true);
    model.points = (model.points.cols(pairs.first) + model.points.cols(pairs.second)) / 2;
    owners = pairs.first;
  }
  // Each landmark's sample is scored as a new one would be.
  const arma::uvec landmarks = spaced(owners.n_elem, std::min(kLandmarks, owners.n_elem));
  const Projected moved = as_unseen(projected, options.learnt, owners(landmarks));
  const arma::fmat unseen = metric_points(context, metric, moved);
  const Search search{model.points, unseen, std::min(kNear + 1, owners.n_elem), true};
  const Distances distances = measure_distances(exact_neighbours(context, search), landmarks);
  model.spacing = distances.near;
  const arma::vec near =
      arma::sort(relative_distances(context, model, unseen, distances.near, landmarks));
  model.near = usual_of(near, 1e-2);
  // A reach costs more to find, and needs no quantile.
  const arma::uvec few = spaced(landmarks.n_elem, std::min(kReaches, landmarks.n_elem));
  const Neighbours reached = nearest_points(context, model.points, unseen.cols(few));
  model.reach = usual_of(measure_distances(reached, landmarks(few)).reach, 1e-3);
  const auto rank = static_cast<uword>(std::ceil((1.0 - kRejected) * (near.n_elem + 1.0)));
  model.limit = model.near.z_scores(near)[std::min(rank, near.n_elem) - 1];
  return model;
}

OutlierScores score_outliers(const Context& context, const OutlierModel& model,
                             const Embedded& samples) {
  constexpr uword kBlock = 20000;
  const uword size = samples.outside.n_elem;
  const uword points = model.points.n_cols;
  OutlierScores scores{arma::vec(size), arma::vec(size)};
  for (uword first = 0; first < size; first += kBlock) {
    const arma::uvec block = arma::regspace<arma::uvec>(first, std::min(first + kBlock, size) - 1);
    const Projected projected =
        in_components(model.metric, at_own_lengths(samples, model.metric.unit, 1e9, block));
    const arma::fmat queries = metric_points(context, model.metric, projected);
    const Neighbours nearest = nearest_points(context, model.points, queries);
    arma::uvec skipped(block.n_elem);
    for (uword j = 0; j < block.n_elem; ++j) {
      skipped[j] =
          nearest.strength.at(0, j) > 1.0F - 2 * kResolved ? nearest.index.at(0, j) : points;
    }
    const Distances distances = measure_distances(nearest, skipped);
    scores.near(block) =
        model.near.z_scores(relative_distances(context, model, queries, distances.near, skipped));
    scores.reach(block) = model.reach.z_scores(distances.reach);
  }
  return scores;
}

}  // namespace deeplrr
