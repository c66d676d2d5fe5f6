// From the caller's table, samples in rows, to the solvers' matrix, samples in
// columns.
#ifndef DEEPLRR_CORE_SAMPLES_H
#define DEEPLRR_CORE_SAMPLES_H

#include <cmath>

#include "context.h"

namespace deeplrr {

// Which entries were observed, as 1 and 0. Complete data stores one column.
class Mask {
 public:
  explicit Mask(const uword features) : seen_(features, 1, arma::fill::ones) {}
  explicit Mask(arma::fmat seen) : seen_(std::move(seen)), complete_(false) {}

  bool complete() const { return complete_; }
  const float* column(const uword j) const { return seen_.colptr(complete_ ? 0 : j); }
  Mask transposed(const uword samples) const {
    return complete_ ? Mask(samples) : Mask(arma::fmat(seen_.t()));
  }

 private:
  arma::fmat seen_;
  bool complete_ = true;
};

struct Samples {
  arma::mat a;
  Mask mask;
};

// Takes `rows` of the table, each divided by its scale. NaN becomes 0.
inline Samples gather(const Context& context, const arma::mat& table, const arma::uvec& rows,
                      const arma::vec& scales) {
  arma::mat a(table.n_cols, rows.n_elem, arma::fill::none);
  // Eight features fill a cache line of the result.
  context.parallel_blocks(a.n_rows, 8, [&](const uword first, const uword end) {
    for (uword j = 0; j < a.n_cols; ++j) {
      for (uword i = first; i < end; ++i) {
        a.at(i, j) = table(rows[j], i) / scales[j];
      }
    }
  });
  if (!a.has_nan()) {
    return {std::move(a), Mask(table.n_cols)};
  }
  arma::fmat seen(arma::size(a), arma::fill::ones);
  for (uword i = 0; i < a.n_elem; ++i) {
    if (std::isnan(a[i])) {
      a[i] = 0.0;
      seen[i] = 0.0F;
    }
  }
  return {std::move(a), Mask(std::move(seen))};
}

struct RowSurvey {
  arma::vec peak;      // largest absolute entry
  arma::vec length;    // Euclidean, scaled up for the missing entries
  arma::vec key;       // the same for parallel rows, almost never for others
  arma::vec observed;  // number of entries
  uword live_columns;  // with an entry other than 0
};

// Each row is divided by its peak first, so that squares stay in range.
inline RowSurvey survey_rows(const arma::mat& table) {
  const arma::vec zeros(table.n_rows, arma::fill::zeros);
  RowSurvey survey{zeros, zeros, zeros, zeros, 0};
  for (uword i = 0; i < table.n_elem; i += table.n_rows) {
    for (uword row = 0; row < table.n_rows; ++row) {
      survey.peak[row] = std::max(survey.peak[row], std::abs(table[i + row]));
    }
  }
  for (uword col = 0; col < table.n_cols; ++col) {
    const double weight = std::sin(std::pow(survey.live_columns + 1.0, 1.5));
    bool live = false;
    for (uword row = 0; row < table.n_rows; ++row) {
      const double entry = table.at(row, col);
      survey.observed[row] += std::isnan(entry) ? 0.0 : 1.0;
      if (std::abs(entry) > 0.0) {
        const double relative = entry / survey.peak[row];
        survey.length[row] += relative * relative;
        survey.key[row] += relative * weight;
        live = true;
      }
    }
    survey.live_columns += live ? 1 : 0;
  }
  survey.key = arma::abs(survey.key);
  survey.length = survey.peak % arma::sqrt(survey.length * table.n_cols /
                                           arma::clamp(survey.observed, 1.0, arma::datum::inf));
  return survey;
}

}  // namespace deeplrr

#endif
