#include "core/data/survey.h"

#include <cmath>
#include <mutex>
#include <tuple>

namespace deeplrr {

namespace {

void find_extremes(const Block& block, const uword first, const uword end, Survey& survey,
                   std::mutex& columns) {
  arma::uvec nonzero(block.cols, arma::fill::zeros);
  arma::uvec missing(block.cols, arma::fill::zeros);
  for (uword col = 0; col < block.cols; ++col) {
    uword live = 0;
    block.each_entry(col, first, end, [&](const uword row, const uword at) {
      const double entry = block.values[at];
      if (std::isnan(entry)) {
        ++missing[col];
        --survey.observed[row];
        survey.check[row] += 1.0 + std::sqrt(col + 2.0);
        return;
      }
      live += entry != 0.0 ? 1 : 0;
      survey.peak[row] = std::max(survey.peak[row], std::abs(entry));
      survey.lowest[row] = std::min(survey.lowest[row], entry);
    });
    nonzero[col] = live;
  }
  const std::lock_guard<std::mutex> lock(columns);
  survey.column_nonzero += nonzero;
  survey.column_missing += missing;
}

// With the zeros that a sparse column does not store.
arma::vec observed_values(const Block& block, const uword col) {
  arma::vec values(block.rows, arma::fill::zeros);
  block.each_entry(col, 0, block.rows,
                   [&](const uword row, const uword at) { values[row] = block.values[at]; });
  return values(arma::find_finite(values));
}

// Long tails stay within the fences: for normal values they lie at 22 standard deviations.
std::pair<double, double> fences(arma::vec values) {
  constexpr uword kLeastValues = 10;
  constexpr uword kOneIn = 50;    // values at each end that are outside the usual range
  constexpr double kReach = 5.0;  // in usual ranges
  if (values.n_elem < kLeastValues) {
    return {-HUGE_VAL, HUGE_VAL};
  }
  const auto ranked = [&](const uword rank) {
    std::nth_element(values.begin(), values.begin() + rank, values.end());
    return values[rank];
  };
  const uword outside = std::max<uword>(1, values.n_elem / kOneIn);
  const double low = ranked(outside);
  const double high = ranked(values.n_elem - 1 - outside);
  const double reach = high > low ? kReach * (high - low) : HUGE_VAL;
  return {low - reach, high + reach};
}

}  // namespace

Survey survey_block(const Context& context, const Block& block, const arma::vec& indices) {
  const arma::vec zeros(block.rows, arma::fill::zeros);
  const arma::uvec none(block.cols, arma::fill::zeros);
  Survey survey{zeros, zeros, zeros, zeros, zeros + block.cols, zeros, zeros, none, none};
  const arma::vec first_weights = arma::sin(arma::pow(indices, 1.5));
  const arma::vec second_weights = arma::cos(arma::pow(indices, 1.7));
  arma::vec second = zeros;
  std::mutex columns;
  block.each_range(context, [&](const uword first, const uword end) {
    find_extremes(block, first, end, survey, columns);
    // Each row is divided by its peak, so that squares stay in range.
    const arma::vec peaks = arma::clamp(survey.peak.subvec(first, end - 1), 1e-320, HUGE_VAL);
    block.each_in_rows(first, end, [&](const uword i, const uword col, const uword at) {
      const double relative = std::isnan(block.values[at]) ? 0.0 : block.values[at] / peaks[i];
      survey.length[first + i] += relative * relative;
      survey.total[first + i] += relative;
      survey.key[first + i] += relative * first_weights[col];
      second[first + i] += relative * second_weights[col];
    });
  });
  const arma::vec unseen = block.cols / arma::clamp(survey.observed, 1.0, HUGE_VAL);
  const arma::vec norms = arma::sqrt(survey.length % unseen);
  const arma::vec divisors = arma::clamp(norms, 1.0, HUGE_VAL);
  survey.key /= divisors;
  survey.check += arma::sign(survey.key) % second / divisors;
  survey.length = survey.peak % norms;
  survey.total %= survey.peak % unseen;
  return survey;
}

arma::uvec extreme_rows(const Block& block) {
  double lowest = arma::datum::inf;
  double highest = -arma::datum::inf;
  uword lowest_at = 0;
  uword highest_at = 0;
  for (uword at = 0; at < block.stored(); ++at) {
    const double value = block.values[at];
    if (value < lowest) {
      lowest = value;
      lowest_at = at;
    }
    if (value > highest) {
      highest = value;
      highest_at = at;
    }
  }
  const auto row = [&](const uword at) {
    return block.sparse() ? static_cast<uword>(block.row_of[at]) : at % block.rows;
  };
  return lowest <= highest ? arma::uvec{row(lowest_at), row(highest_at)} : arma::uvec();
}

Spreads column_spreads(const Context& context, const Block& block) {
  Spreads spreads{arma::vec(block.cols), arma::vec(block.cols)};
  const uword width = pass_width(block.stored() / block.cols);
  context.parallel_blocks(block.cols, width, [&](const uword first, const uword end) {
    std::vector<double> values;
    for (uword col = first; col < end; ++col) {
      double observed = static_cast<double>(block.rows);
      double peak = 1e-300;
      values.clear();
      block.each_entry(col, 0, block.rows, [&](uword, const uword at) {
        if (std::isnan(block.values[at])) {
          --observed;
        } else if (block.values[at] != 0.0) {
          values.push_back(block.values[at]);
          peak = std::max(peak, std::abs(values.back()));
        }
      });
      const arma::vec relative = arma::vec(values) / peak;
      const double mean = arma::accu(relative) / std::max(observed, 1.0);
      const double squares =
          arma::accu(arma::square(relative - mean)) + (observed - values.size()) * mean * mean;
      spreads.mean[col] = peak * mean;
      spreads.deviation[col] = peak * std::sqrt(squares / std::max(observed, 1.0));
    }
  });
  return spreads;
}

RobustSpreads robust_spreads(const Context& context, const Block& block) {
  const arma::vec zeros(block.cols, arma::fill::zeros);
  RobustSpreads spreads{{zeros, zeros}, zeros, zeros, zeros};
  context.parallel_for(block.cols, pass_width(block.rows), [&](const uword col) {
    const arma::vec values = observed_values(block, col);
    std::tie(spreads.low[col], spreads.high[col]) = fences(values);
    const arma::vec kept =
        values(arma::find(values >= spreads.low[col] && values <= spreads.high[col]));
    if (kept.is_empty()) {
      return;
    }
    const double peak = std::max(arma::abs(kept).max(), 1e-300);
    const arma::vec relative = kept / peak;
    spreads.kept.mean[col] = peak * arma::mean(relative);
    spreads.kept.deviation[col] = peak * arma::stddev(relative, 1);
    if (arma::all(kept == kept.min() || kept == kept.max())) {
      spreads.step[col] = kept.max() - kept.min();
    }
  });
  return spreads;
}

}  // namespace deeplrr
