#include "core/graph/cells.h"

#include <utility>

namespace deeplrr {

namespace {

constexpr uword kCellSize = 128;

// Spherical k-means on a subsample. Unsigned points join a centre from either side.
arma::fmat cell_centres(const Context& context, const Search& search) {
  constexpr uword kSamplesEach = 24;
  constexpr int kRounds = 3;
  const uword total = search.points.n_cols;
  const uword count = std::max<uword>(1, total / kCellSize);
  const arma::fmat training =
      search.points.cols(spaced(total, std::min(total, kSamplesEach * count)));
  arma::fmat centres = training.cols(spaced(training.n_cols, count));
  for (int round = 0; round < kRounds; ++round) {
    const Neighbours nearest = find_neighbours(context, {centres, training, 1, search.is_signed});
    arma::fmat sums = 1e-3F * centres;
    for (uword j = 0; j < training.n_cols; ++j) {
      const uword cell = nearest.index[j];
      const bool opposite = !search.is_signed && arma::dot(centres.col(cell), training.col(j)) < 0;
      sums.col(cell) += (opposite ? -1.0F : 1.0F) * training.col(j);
    }
    centres = arma::normalise(sums);
  }
  return centres;
}

// The items in the order of their groups, and where each group starts.
std::pair<arma::uvec, arma::uvec> by_group(const arma::Row<Node>& group, const uword groups) {
  arma::uvec starts(groups + 1, arma::fill::zeros);
  for (const Node g : group) {
    ++starts[g + 1];
  }
  starts = arma::cumsum(starts);
  arma::uvec next = starts;
  arma::uvec items(group.n_elem);
  for (uword i = 0; i < group.n_elem; ++i) {
    items[next[group[i]]++] = i;
  }
  return {std::move(items), std::move(starts)};
}

// Orders the centres so that similar ones are mostly close, which lets a run of queries share
// cells.
arma::fmat tidy_centres(const Context& context, const arma::fmat& centres, const bool is_signed) {
  const arma::fmat coarse = cell_centres(context, {centres, centres, 1, is_signed});
  const Neighbours nearest = find_neighbours(context, {coarse, centres, 1, is_signed});
  return centres.cols(by_group(nearest.index.row(0), coarse.n_cols).first);
}

}  // namespace

Cells::Cells(const Context& context, const Search& search) : context_(context) {
  constexpr uword kProbes = 16;
  const arma::fmat centres = tidy_centres(context, cell_centres(context, search), search.is_signed);
  const auto nearest = [&](const arma::fmat& samples, const uword count) {
    return find_neighbours(context, {centres, samples, count, search.is_signed}).index;
  };
  probes_ = nearest(search.queries, std::min(kProbes, centres.n_cols));
  queries_ = by_group(probes_.row(0), centres.n_cols).first;
  std::tie(members_, starts_) = by_group(
      search.same_samples() ? probes_.row(0).eval() : nearest(search.points, 1).row(0).eval(),
      centres.n_cols);
}

// Fills a column of `found` for each of queries_[first] to queries_[end - 1], with indices into
// `sorted`.
void Cells::scan(const Search& search, const arma::fmat& sorted, const uword first, const uword end,
                 Neighbours& found) const {
  constexpr uword kBatch = 96;
  const uword cells = starts_.n_elem - 1;
  const arma::fmat queries = search.queries.cols(queries_.subvec(first, end - 1));
  // Each query's own cell comes first, so that its finds dismiss most of the others' points.
  arma::Mat<Node> visits = probes_.cols(queries_.subvec(first, end - 1));
  visits.tail_rows(visits.n_rows - 1) += static_cast<Node>(cells);
  const auto [order, from] = by_group(arma::vectorise(visits).t(), 2 * cells);
  arma::fmat batch(queries.n_rows, kBatch, arma::fill::none);
  arma::fmat tile;
  for (uword visit = 0; visit < 2 * cells; ++visit) {
    const uword start = starts_[visit % cells];
    const uword size = starts_[visit % cells + 1] - start;
    const Factor<float> cell({sorted.memptr() + start * sorted.n_rows, to_index(size), false}, size,
                             sorted.n_rows);
    for (uword at = from[visit]; at < from[visit + 1] && size > 0; at += kBatch) {
      context_.poll();
      const uword width = std::min(kBatch, from[visit + 1] - at);
      for (uword j = 0; j < width; ++j) {
        std::copy_n(queries.colptr(order[at + j] / visits.n_rows), batch.n_rows, batch.colptr(j));
      }
      tile.set_size(size, kBatch);
      multiply_block<float>(context_, tile, cell,
                            Factor<float>(batch).block(0, 0, batch.n_rows, width));
      for (uword j = 0; j < width; ++j) {
        const uword query = order[at + j] / visits.n_rows;
        offer_range(found, query, tile.colptr(j), start, size, search.is_signed,
                    search.same_samples() ? first + query : sorted.n_cols);
      }
    }
  }
}

Neighbours Cells::neighbours(const Search& search) const {
  constexpr uword kRun = 3072;
  // Each cell is stored with its points in rows, as the kernel reads them fastest.
  arma::fmat sorted(arma::size(search.points), arma::fill::none);
  context_.parallel_for(starts_.n_elem - 1, 16, [&](const uword cell) {
    if (starts_[cell] < starts_[cell + 1]) {
      const arma::fmat rows =
          search.points.cols(members_.subvec(starts_[cell], starts_[cell + 1] - 1)).eval().t();
      std::copy(rows.begin(), rows.end(), sorted.colptr(starts_[cell]));
    }
  });
  Neighbours all = Neighbours::empty(search.count, queries_.n_elem);
  context_.parallel_blocks(queries_.n_elem, kRun, [&](const uword first, const uword end) {
    Neighbours found = Neighbours::empty(search.count, end - first);
    scan(search, sorted, first, end, found);
    for (uword j = first; j < end; ++j) {
      all.strength.col(queries_[j]) = found.strength.col(j - first);
      for (uword i = 0; i < search.count; ++i) {
        all.index.at(i, queries_[j]) = static_cast<Node>(members_[found.index.at(i, j - first)]);
      }
    }
  });
  return all;
}

bool is_small(const Search& search) {
  constexpr uword kLimit = 5000;
  return search.points.n_cols <= kLimit || search.queries.n_cols <= kLimit / 2;
}

Neighbours find_neighbours(const Context& context, const Search& search) {
  return is_small(search) ? exact_neighbours(context, search)
                          : Cells(context, search).neighbours(search);
}

}  // namespace deeplrr
