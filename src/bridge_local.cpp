// R's entry points to local patterns and to positions. block_from() is in bridge_data.cpp.
#include "bridge.h"
#include "core/cluster/runs.h"
#include "core/data/image.h"
#include "core/data/series.h"
#include "core/data/stencil.h"

using namespace deeplrr;
using namespace deeplrr::bridge;

namespace {

Layout layout_from(const Rcpp::List& recipe, const Block& block) {
  const auto stored = field<arma::uvec>(recipe, "stored");
  const auto size = field<arma::uvec>(recipe, "size");
  Layout layout{{stored(0), size(0)},
                {stored(1), size(1)},
                field<arma::vec>(recipe, "offsets"),
                field<arma::vec>(recipe, "scales"),
                field<arma::vec>(recipe, "fill")};
  if (block.cols != stored(0) * stored(1) * layout.channels() || block.cols != layout.fill.n_elem) {
    throw std::invalid_argument("the shape does not fit the columns");
  }
  return layout;
}

Pooling pooling_from(const Rcpp::List& weights) {
  return {arma::conv_to<arma::fmat>::from(view(weights["down"])),
          arma::conv_to<arma::fmat>::from(view(weights["across"]))};
}

}  // namespace

// The features of the rows of a dense or sparse block. No feature is negative, and no row is zero.
// A missing value counts as its column's mean in the training samples.
// [[Rcpp::export(rng = false)]]
SEXP cpp_local_features(SEXP x, const Rcpp::List& recipe, const Rcpp::List& engine) {
  const Context context(host_from(engine));
  const Block block = block_from(x);
  const Layout layout = layout_from(recipe, block);
  if (field<std::string>(recipe, "kind") == "series") {
    const SeriesPatterns patterns{field<arma::uvec>(recipe, "steps"), floats(recipe["shapes"])};
    const Rcpp::RObject out = allocate(REALSXP, block.rows, patterns.shapes.n_cols);
    series_features(context, block, layout, patterns, REAL(out));
    return out;
  }
  const ImagePatterns patterns{pooling_from(recipe["edges"]), pooling_from(recipe["tones"]),
                               field<float>(recipe, "tone_weight")};
  const Rcpp::RObject out = allocate(REALSXP, block.rows, image_feature_count(layout, patterns));
  image_features(context, block, layout, patterns, REAL(out));
  return out;
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_series_shapes(SEXP training, const Rcpp::List& recipe, const Rcpp::List& engine) {
  const Context context(host_from(engine));
  const Block block = block_from(training);
  const auto steps = field<arma::uvec>(recipe, "steps");
  return pack(learn_series_shapes(context, block, layout_from(recipe, block), steps));
}

// `positions` has a column for each sample. A direction without a neighbour gets 0.
// [[Rcpp::export(rng = false)]]
SEXP cpp_stencil(SEXP positions, const Rcpp::List& engine) {
  const Context context(host_from(engine));
  context.report("finding neighbours in space");
  return pack(find_stencil(context, view(positions)));
}

// `values` are packed, and so is the result. `stencil` may hold NA.
// [[Rcpp::export(rng = false)]]
SEXP cpp_average(SEXP values, SEXP stencil, const double bandwidth, const Rcpp::List& engine) {
  const Context context(host_from(engine));
  context.report("averaging neighbours");
  const arma::fmat given = floats(values);
  const Rcpp::RObject out = allocate(INTSXP, given.n_rows, given.n_cols);
  average_neighbours(context, given, unpacked<int>(stencil), static_cast<float>(bandwidth),
                     floats(out).memptr());
  return out;
}

// `recording` is from new_recording(). Each stretch between its `starts` is decoded on its own.
// [[Rcpp::export(rng = false)]]
SEXP cpp_runs(const Rcpp::List& recording, SEXP labels) {
  const arma::fmat values = floats(recording["values"]);
  const RunOptions options{field<uword>(recording, "reach"), field<double>(recording, "window")};
  arma::uvec path = from_one_based(labels);
  uword end = path.n_elem;
  for (const uword first : arma::uvec(arma::reverse(from_one_based(recording["starts"])))) {
    path.subvec(first, end - 1) =
        decode_runs(values.cols(first, end - 1), path.subvec(first, end - 1), options);
    end = first;
  }
  return one_based(path);
}
