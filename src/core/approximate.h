// Neighbours in near-linear time. A tree index proposes them where the rank is
// low; neighbours of neighbours then carry them to layers of higher rank, where
// trees do poorly. Every strength is exact.
#ifndef DEEPLRR_CORE_APPROXIMATE_H
#define DEEPLRR_CORE_APPROXIMATE_H

#include <cstdint>
#include <memory>

#include "forest.h"
#include "neighbours.h"
#include "svd.h"

namespace deeplrr {

namespace detail {

using Candidates = std::vector<std::int32_t>;

// `propose(j, candidates)` must append `count` distinct samples other than j.
template <typename Propose>
Neighbours best_of(const Context& context, const Similarity& similarity, const uword count,
                   const Propose& propose) {
  Neighbours found(count, similarity.points.n_cols);
  const std::size_t dimension = similarity.points.n_rows;
  context.parallel_blocks(found.index.n_cols, 256, [&](const uword first, const uword end) {
    Candidates candidates;
    for (uword j = first; j < end; ++j) {
      candidates.clear();
      propose(j, candidates);
      std::sort(candidates.begin(), candidates.end());
      candidates.erase(std::unique(candidates.begin(), candidates.end()), candidates.end());
      const float* const query = similarity.queries.colptr(j);
      for (const uword candidate : candidates) {
        const float* const point = similarity.points.colptr(candidate);
        float sum = 0.0F;
#pragma omp simd reduction(+ : sum) simdlen(16)
        for (std::size_t i = 0; i < dimension; ++i) {
          sum += query[i] * point[i];
        }
        if (candidate != j) {
          found.offer(j, candidate, std::abs(sum));
        }
      }
    }
  });
  return found;
}

inline void append(Candidates& candidates, const Neighbours& known, const uword sample,
                   const uword count) {
  const uword* const first = known.index.colptr(sample);
  std::transform(first, first + std::min(count, known.index.n_rows), std::back_inserter(candidates),
                 [](const uword i) { return static_cast<std::int32_t>(i); });
}

}  // namespace detail

inline Neighbours tree_neighbours(const Context& context, const Similarity& similarity,
                                  const arma::mat& core, const uword count) {
  constexpr uword kForests = 4;
  constexpr uword kDimensions = 96;
  const EigenPairs pairs = largest_eigenpairs(context, core, std::min(core.n_rows, kDimensions));
  const arma::mat root = scale_cols(
      pairs.vectors, arma::sqrt(arma::abs(pairs.values) / std::max(pairs.values.max(), 1e-300)));
  arma::fmat points;
  multiply(context, points, transposed(arma::conv_to<arma::fmat>::from(root)), similarity.points);
  std::vector<std::unique_ptr<Forest>> forests(kForests);
  context.parallel(kForests, [&](const uword f) {
    forests[f] = std::make_unique<Forest>(points.memptr(), points.n_rows, points.n_cols, f + 1);
  });
  return detail::best_of(
      context, similarity, count, [&](const uword j, detail::Candidates& candidates) {
        for (const auto& forest : forests) {
          forest->collect(points.colptr(j), static_cast<int>(count + 1), candidates);
        }
      });
}

// Improves `known`, which may come from another layer, until it settles.
inline Neighbours descend(const Context& context, const Similarity& similarity, Neighbours known) {
  constexpr int kRounds = 6;
  constexpr uword kFanOut = 10;
  const uword count = known.index.n_rows;
  const uword close = std::min(kFanOut, count);
  for (int round = 0; round < kRounds; ++round) {
    std::vector<detail::Candidates> admirers(known.index.n_cols);
    for (uword j = 0; j < known.index.n_cols; ++j) {
      for (uword rank = 0; rank < count; ++rank) {
        if (detail::Candidates& list = admirers[known.index.at(rank, j)]; list.size() < count) {
          list.push_back(static_cast<std::int32_t>(j));
        }
      }
    }
    Neighbours next = detail::best_of(
        context, similarity, count, [&](const uword j, detail::Candidates& candidates) {
          candidates = admirers[j];
          detail::append(candidates, known, j, count);
          for (uword rank = 0; rank < close; ++rank) {
            detail::append(candidates, known, known.index.at(rank, j), 2 * kFanOut);
          }
        });
    const double gain =
        arma::mean(arma::vectorise(next.strength)) / arma::mean(arma::vectorise(known.strength));
    known = std::move(next);
    if (round > 0 && !(gain > 1.01)) {
      break;
    }
  }
  return known;
}

}  // namespace deeplrr

#endif
