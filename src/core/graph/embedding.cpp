#include "core/graph/embedding.h"

#include "core/linalg/lanes.h"
#include "core/linalg/row_vectors.h"

namespace deeplrr {

namespace {

// Single precision bears only so much contrast between eigenvectors at a time.
const double kRoundGain = std::acosh(2000.0);

// Damps the eigenvalues below `edge`, and returns the logarithm of the contrast that this gave.
double filter(const Diffusion& walk, arma::fmat& vectors, const double edge) {
  const double half = (edge + 1.0) / 2;
  const double middle = edge - half;
  const double gain = std::acosh((1.0 - middle) / half);
  const int steps = static_cast<int>(std::clamp(kRoundGain / gain, 2.0, 40.0));
  arma::fmat next(arma::size(vectors), arma::fill::zeros);
  for (int step = 0; step < steps; ++step) {
    walk.step(vectors, static_cast<float>((step == 0 ? 1.0 : 2.0) / half),
              static_cast<float>(middle), next);
    vectors.swap(next);
  }
  return steps * gain;
}

}  // namespace

Diffusion::Diffusion(const Context& context, const Graph& graph)
    : context_(context), graph_(graph), weights_(graph.weight.size()), loops_(graph.size()) {
  const arma::vec scales = 1.0 / arma::sqrt(arma::vec(graph.volume) + 1e-300);
  for (uword node = 0; node < graph.size(); ++node) {
    double inner = graph.volume[node];
    for (std::size_t at = graph.start[node]; at < graph.start[node + 1]; ++at) {
      const double weight = graph.weight[at] * scales[node] * scales[graph.target[at]];
      // Smaller ones would breed subnormal numbers, which are slow.
      weights_[at] = weight > 1e-10 ? static_cast<float>(weight) : 0.0F;
      inner -= graph.weight[at];
    }
    loops_[node] = static_cast<float>(inner * scales[node] * scales[node]);
  }
}

void Diffusion::step(const arma::fmat& in, const float scale, const float shift,
                     arma::fmat& out) const {
  context_.parallel_blocks(in.n_cols, 512, [&](const uword first, const uword end) {
    std::vector<float> buffer(in.n_rows);
    float* const sums = buffer.data();
    for (uword node = first; node < end; ++node) {
      const std::size_t at = graph_.start[node];
      context_.kernels().combine(in.memptr(), to_index(in.n_rows), graph_.target.data() + at,
                                 weights_.data() + at, to_index(graph_.start[node + 1] - at), sums);
      const float own = loops_[node] - shift;
      const float* const from = in.colptr(node);
      float* const to = out.colptr(node);
      for_lanes<float>(in.n_rows, [=](const auto run) {
        run.write(to, scale * (run.read(sums) + own * run.read(from)) - run.read(to));
      });
    }
  });
}

arma::fmat Diffusion::apply(const arma::fmat& in) const {
  arma::fmat out(arma::size(in), arma::fill::zeros);
  step(in, 1.0F, 0.0F, out);
  return out;
}

Spectrum rough_spectrum(const Context& context, const Graph& graph, const uword count) {
  constexpr int kMostRounds = 10;
  const Diffusion walk(context, graph);
  const uword width = (count + 4 + 15) / 16 * 16;
  if (graph.size() <= 4 * width) {
    const arma::fmat dense = walk.apply(arma::eye<arma::fmat>(graph.size(), graph.size()));
    const EigenPairs pairs =
        largest_eigenpairs(context, arma::conv_to<arma::mat>::from(dense), count);
    return {arma::clamp(1.0 - pairs.values, 0.0, 2.0), pairs.vectors};
  }
  arma::fmat vectors = fixed_noise(width, graph.size(), 1);
  double edge = 0.5;
  double gain = 0.0;
  for (int round = 1;; ++round) {
    // The first rounds only find the edge.
    gain += filter(walk, vectors, edge) * (round > 2 ? 1.0 : 0.0);
    vectors = orthonormal_rows(context, vectors);
    if (vectors.n_rows < width) {
      vectors = orthonormal_rows(
          context,
          arma::join_cols(vectors, fixed_noise(width - vectors.n_rows, graph.size(), 1 + round) /
                                       std::sqrt(static_cast<float>(graph.size()))));
    }
    const arma::fmat images = walk.apply(vectors);
    if (gain < 1.5 * kRoundGain && round < kMostRounds) {
      // Orthogonalised in order, the last vectors are the least converged.
      edge = std::clamp<double>(arma::sum(vectors % images, 1).min(), -0.5, 1.0 - 1e-4);
      continue;
    }
    arma::fmat projected;
    multiply(context, projected, vectors, transposed(images));
    const EigenPairs pairs = largest_eigenpairs(
        context, arma::conv_to<arma::mat>::from(projected + projected.t()) / 2, count);
    return {arma::clamp(1.0 - pairs.values, 0.0, 2.0),
            arma::conv_to<arma::mat>::from(mix_rows(context, pairs.vectors, vectors)).t()};
  }
}

}  // namespace deeplrr
