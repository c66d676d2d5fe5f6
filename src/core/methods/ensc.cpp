// Elastic net subspace clustering. For each sample x: min lambda |c|_1 + (1 - lambda) |c|^2 / 2 +
// weight |x - Xc|^2 / 2, with its own coefficient zero. The weight is gamma times the largest one
// at which c = 0. SSC is lambda = 1.
//
// The affine form adds sum(c) = 1. There the weight is gamma lambda / (10 d^2), for the distance d
// to the nearest sample, which does not change when the data is shifted.
#include "core/methods/elastic_net.h"
#include "core/methods/methods.h"

namespace deeplrr {
namespace {

// One sample's problem, divided by its weight.
struct Code {
  uword sample = 0;
  double l1 = 0.0;
  double l2 = 0.0;
  arma::uvec support;  // the samples with a coefficient
  arma::vec values;
  std::vector<double> violations;  // one per round
  double objective = 0.0;
};

// Inner products among the samples: looked up if their Gram matrix is kept, else computed.
class Dictionary {
 public:
  Dictionary(const Context& context, const arma::mat& a, const bool keep_gram)
      : context_(context), a_(a), squares_(arma::sum(arma::square(a)).t()) {
    if (keep_gram) {
      gram(context, gram_, transposed(a));
    }
  }

  arma::mat among(const arma::uvec& chosen) const {
    if (!gram_.is_empty()) {
      return gram_(chosen, chosen);
    }
    arma::mat result;
    gram(context_, result, transposed(arma::mat(a_.cols(chosen))));
    return result;
  }

  const arma::vec& squares() const { return squares_; }

  arma::vec misfit(const Code& code) const { return remainder(a_, code); }

  // X'(x - Xc), a column per code.
  arma::mat slopes(const std::vector<Code*>& codes) const {
    const arma::mat& source = gram_.is_empty() ? a_ : gram_;
    arma::mat left(source.n_rows, codes.size(), arma::fill::none);
    for (uword j = 0; j < codes.size(); ++j) {
      left.col(j) = remainder(source, *codes[j]);
    }
    return gram_.is_empty() ? product(context_, transposed(a_), left) : left;
  }

 private:
  static arma::vec remainder(const arma::mat& columns, const Code& code) {
    arma::vec left = columns.col(code.sample);
    for (uword i = 0; i < code.support.n_elem; ++i) {
      left -= code.values[i] * columns.col(code.support[i]);
    }
    return left;
  }

  const Context& context_;
  const arma::mat& a_;
  arma::vec squares_;
  arma::mat gram_;
};

// The support, then the samples that break their condition most. `outside` is zero on the support.
arma::uvec working_set(const Code& code, const arma::vec& outside, const double bound) {
  arma::uvec joining = arma::find(outside > bound);
  const uword count = std::min(joining.n_elem, std::max<uword>(48, code.support.n_elem / 2));
  std::partial_sort(joining.begin(), joining.begin() + count, joining.end(),
                    [&](const uword a, const uword b) {
                      return outside[a] != outside[b] ? outside[a] > outside[b] : a < b;
                    });
  joining.resize(count);
  return arma::join_cols(code.support, joining);
}

void set_weights(const double reach, const EnscOptions& options, Code& code) {
  code.l1 = reach / options.gamma;
  code.l2 = code.l1 * (1.0 - options.lambda) / options.lambda;
}

// Starts from the nearest sample, which meets the constraint. `products` is X'x.
void start_affine(const Dictionary& dictionary, const EnscOptions& options,
                  const arma::vec& products, Code& code) {
  const arma::vec& squares = dictionary.squares();
  arma::vec distances = squares + squares[code.sample] - 2.0 * products;
  distances[code.sample] = arma::datum::inf;
  code.support = {distances.index_min()};
  code.values = {1.0};
  // Any closer, and rounding would decide the optimality conditions.
  const double least = 1e-5 * std::max(arma::mean(squares), squares[code.sample]);
  set_weights(10.0 * std::max(distances.min(), least), options, code);
}

// The slope of the penalties at each coefficient of the support.
arma::vec penalty_slopes(const Code& code) {
  return code.l1 * arma::sign(code.values) + code.l2 * code.values;
}

ElasticNet linear_problem(const Dictionary& dictionary, const Code& code, const arma::uvec& chosen,
                          const arma::vec& slopes, const double slack) {
  ElasticNet problem{dictionary.among(chosen), slopes(chosen), code.l1, slack};
  for (uword i = 0; i < code.values.n_elem; ++i) {
    problem.linear += code.values[i] * problem.hessian.col(i);
  }
  return problem;
}

// Under the constraint, x - Xc is a combination of the differences from x. The constraint itself
// enters as an augmented Lagrangian, whose multiplier each round takes from the support.
ElasticNet affine_problem(const Dictionary& dictionary, const Code& code, const arma::uvec& chosen,
                          const double slack) {
  const uword size = chosen.n_elem;
  const arma::mat products = dictionary.among(arma::join_cols(chosen, arma::uvec{code.sample}));
  const arma::vec with_own = products.col(size).head(size);
  arma::mat hessian = products.submat(0, 0, size - 1, size - 1) + products.at(size, size);
  hessian.each_col() -= with_own;
  hessian.each_row() -= with_own.t();
  const uword used = code.values.n_elem;
  arma::vec slopes = penalty_slopes(code);
  for (uword i = 0; i < used; ++i) {
    slopes += code.values[i] * hessian.col(i).head(used);
  }
  const double stiffness = 100.0 * (hessian.diag().min() + code.l1 + code.l2);
  return {hessian + stiffness, arma::vec(size, arma::fill::value(arma::mean(slopes) + stiffness)),
          code.l1, slack};
}

// Checks the code against all samples. If it fails and may go on, improves it and returns true.
bool refine_code(const Context& context, const Dictionary& dictionary, const EnscOptions& options,
                 arma::vec slopes, Code& code) {
  if (options.affine && code.support.is_empty()) {
    start_affine(dictionary, options, slopes, code);
    return true;
  }
  if (options.affine) {
    slopes += arma::mean(penalty_slopes(code) - slopes(code.support));
  }
  arma::vec outside = arma::abs(slopes);
  outside[code.sample] = 0.0;
  if (code.violations.empty() && !options.affine) {
    set_weights(outside.max(), options, code);
  }
  outside(code.support).zeros();
  double violation = std::max(0.0, outside.max() - code.l1);
  const arma::vec penalties = penalty_slopes(code);
  for (uword i = 0; i < code.support.n_elem; ++i) {
    violation = std::max(violation, std::abs(slopes[code.support[i]] - penalties[i]));
  }
  code.violations.push_back(code.l1 > 0.0 ? violation / code.l1 : 0.0);
  if (code.violations.back() <= options.tolerance ||
      code.violations.size() > static_cast<std::size_t>(options.max_rounds)) {
    return false;
  }
  const double slack = options.tolerance * code.l1 / 2;
  const arma::uvec chosen = working_set(code, outside, code.l1 + slack);
  ElasticNet problem = options.affine ? affine_problem(dictionary, code, chosen, slack)
                                      : linear_problem(dictionary, code, chosen, slopes, slack);
  problem.hessian.diag() += code.l2;
  code.values.resize(chosen.n_elem);
  solve_elastic_net(context, problem, code.values);
  code.support = chosen(arma::find(code.values));
  code.values = arma::nonzeros(code.values);
  if (options.affine) {
    code.values /= arma::accu(code.values);
  }
  return true;
}

// The codes go through their rounds together, so that each check is one matrix product.
void solve_codes(const Context& context, const Dictionary& dictionary, const EnscOptions& options,
                 std::vector<Code*> open) {
  while (!open.empty()) {
    const arma::mat slopes = dictionary.slopes(open);
    std::vector<Code*> unfinished;
    for (uword j = 0; j < open.size(); ++j) {
      Code& code = *open[j];
      if (refine_code(context, dictionary, options, slopes.col(j), code)) {
        unfinished.push_back(&code);
      } else if (code.l1 > 0.0) {
        code.objective =
            options.lambda *
            (arma::accu(arma::abs(code.values)) +
             (code.l2 * squared_norm(code.values) + squared_norm(dictionary.misfit(code))) /
                 (2 * code.l1));
      }
    }
    open.swap(unfinished);
  }
}

arma::sp_mat code_matrix(const std::vector<Code>& codes) {
  arma::uvec starts(codes.size() + 1, arma::fill::zeros);
  for (uword j = 0; j < codes.size(); ++j) {
    starts[j + 1] = starts[j] + codes[j].support.n_elem;
  }
  arma::uvec rows(starts.back());
  arma::vec values(starts.back());
  for (const Code& code : codes) {
    uword at = starts[code.sample];
    for (const uword i : arma::sort_index(code.support).eval()) {
      rows[at] = code.support[i];
      values[at++] = code.values[i];
    }
  }
  return {rows, starts, values, codes.size(), codes.size()};
}

// The worst violation after each round. The first check, of c = 0, comes before any round.
Trace worst_trace(const std::vector<Code>& codes, const double tolerance) {
  std::size_t checks = 0;
  for (const Code& code : codes) {
    checks = std::max(checks, code.violations.size());
  }
  Trace trace{std::vector<double>(std::max<std::size_t>(checks, 2) - 1)};
  for (const Code& code : codes) {
    for (std::size_t round = 0; round < trace.residuals.size(); ++round) {
      const double own = code.violations[std::min(round + 1, code.violations.size() - 1)];
      trace.residuals[round] = std::max(trace.residuals[round], own);
    }
  }
  trace.converged = trace.residuals.back() <= tolerance;
  return trace;
}

}  // namespace

std::pair<Layer, arma::sp_mat> solve_ensc(const Context& context, arma::mat a,
                                          EnscOptions options) {
  constexpr uword kBlock = 96;
  constexpr uword kPerReport = 32 * kBlock;
  // One sample has no others whose coefficients could sum to 1.
  options.affine = options.affine && a.n_cols > 1;
  if (options.affine) {
    a.each_col() -= arma::mean(a, 1);  // an offset would only cost digits
  }
  const Dictionary dictionary(context, a, options.keep_gram);
  std::vector<Code> codes(a.n_cols);
  for (uword done = 0; done < a.n_cols; done += kPerReport) {
    context.report("sparse coding, sample " + std::to_string(done + 1));
    context.parallel_blocks(std::min(kPerReport, a.n_cols - done), kBlock,
                            [&](const uword first, const uword end) {
                              std::vector<Code*> block;
                              for (uword j = done + first; j < done + end; ++j) {
                                codes[j].sample = j;
                                block.push_back(&codes[j]);
                              }
                              solve_codes(context, dictionary, options, std::move(block));
                            });
  }
  Layer layer;
  layer.trace = worst_trace(codes, options.tolerance);
  layer.lambda = options.lambda;
  layer.objective = 0.0;
  for (const Code& code : codes) {
    layer.objective += code.objective;
  }
  if (!std::isfinite(layer.objective)) {
    throw std::runtime_error("the numbers overflowed");
  }
  return {std::move(layer), code_matrix(codes)};
}

}  // namespace deeplrr
