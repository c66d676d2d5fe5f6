#include "core/restore/restore.h"

#include <numeric>

#include "core/restore/completion.h"
#include "core/restore/ordered.h"
#include "core/restore/strata.h"

namespace deeplrr::restore {

namespace {

// How many values, and at least how many samples, each part learns from. Beyond that the cost of
// learning stays the same, and only that of mending grows.
struct Budget {
  Index values;
  Index samples;
};
constexpr Budget kWindowBudget{420000, 3};
constexpr Budget kWholeBudget{1000000, 32};
constexpr Budget kTableBudget{2000000, 500};

// The last pass takes every second window, and in large data every fourth.
constexpr double kFineStride = 0.24;
constexpr double kCoarseStride = 1.0 / 3.0;
constexpr Index kMostForFineStride = 2000000;

constexpr FactorOptions kTableOptions{48, 24, true, false};

// A value with less doubt is given back as it came.
constexpr float kDoubtToChange = 0.25F;

Sample read_sample(const Job& job, const Rows& rows, const Index row) {
  const std::size_t size = job.centres.size();
  Sample sample{Values(size), Values(size), Values(size, 1.0F), Values(size), {}};
  for (std::size_t i = 0; i < size; ++i) {
    const double value = (rows.values[i * rows.count + row] - job.centres[i]) / job.scales[i];
    // Squares of the wildest values must stay within single precision.
    sample.value[i] = static_cast<float>(std::isnan(value) ? value : std::clamp(value, -1e6, 1e6));
    sample.doubt[i] = std::isnan(value) ? 1.0F : 0.0F;
  }
  return sample;
}

// Some of the rows of a matrix.
struct Selection {
  Rows rows;
  std::vector<Index> chosen;

  Index count() const { return to_index(chosen.size()); }
};

Selection all_of(const Rows& rows) {
  Selection all{rows, std::vector<Index>(rows.count)};
  std::iota(all.chosen.begin(), all.chosen.end(), 0);
  return all;
}

std::vector<Sample> read_some(const Context& context, const Job& job, const Selection& from,
                              const Budget& budget) {
  const Index wanted = std::max(budget.samples, budget.values / to_index(job.centres.size()));
  const Index count = std::min(from.count(), wanted);
  std::vector<Sample> samples(count);
  context.parallel(count, [&](const std::size_t s) {
    samples[s] = read_sample(job, from.rows, from.chosen[to_index(s) * from.count() / count]);
  });
  return samples;
}

// Calls task(row, sample) for every row, with a report now and then.
void for_rows(const Context& context, const Job& job, const Selection& from,
              const std::function<void(Index, Sample&)>& task) {
  const Index count = from.count();
  const Index step = std::max<Index>(16, 1000000 / to_index(job.centres.size()));
  for (Index first = 0; first < count; first += step) {
    context.report("restoring: sample " + std::to_string(first + 1) + " of " +
                   std::to_string(count));
    context.parallel(std::min(step, count - first), [&](const std::size_t i) {
      const Index row = from.chosen[first + to_index(i)];
      Sample sample = read_sample(job, from.rows, row);
      task(row, sample);
    });
  }
}

std::vector<Selection> strata_of(const Context& context, const Job& job, const Grid& grid,
                                 const Rows& rows) {
  std::vector<Roughness> roughness(rows.count);
  context.parallel(rows.count, [&](const std::size_t row) {
    roughness[row] = measure_roughness(grid, read_sample(job, rows, to_index(row)));
  });
  std::vector<Selection> strata;
  for (std::vector<Index>& chosen : stratify(roughness)) {
    strata.push_back({rows, std::move(chosen)});
  }
  return strata;
}

struct Output {
  double* restored;
  std::uint8_t* damage;

  // `kind` names the damage of a value that is in doubt.
  template <typename Kind>
  void write(const Job& job, const Index row, const Sample& sample, const Values& clean,
             const bool noisy, const Kind& kind) const {
    for (Index i = 0; i < sample.size(); ++i) {
      const Index at = i * job.damaged.count + row;
      const double given = job.damaged.values[at];
      const bool changed = noisy || sample.doubt[i] > kDoubtToChange;
      const double mended = job.centres[i] + job.scales[i] * clean[i];
      restored[at] = changed ? std::clamp(mended, job.lowest, job.highest) : given;
      const Damage found = sample.doubt[i] > 0.5F ? kind(i) : Damage::kNone;
      damage[at] = static_cast<std::uint8_t>(std::isnan(given) ? Damage::kMissing : found);
    }
  }
};

Findings restore_table(const Context& context, const Job& job, const Output& output) {
  std::vector<Sample> samples =
      read_some(context, job, all_of(job.examples.value_or(job.damaged)), kTableBudget);
  const double* const end = job.damaged.values + job.damaged.count * job.centres.size();
  const bool gaps = std::any_of(job.damaged.values, end, [](double v) { return std::isnan(v); });
  auto held = gaps ? hold_out(samples) : std::vector<std::vector<HeldOut>>();
  Factors factors(context, samples, kTableOptions);
  std::optional<Completion> completion;
  if (gaps) {
    completion.emplace(context, factors, samples, std::move(held));
  }
  if (job.examples) {
    samples = read_some(context, job, all_of(job.damaged), kTableBudget);
    factors.adapt(context, samples, true);
  }
  samples = {};
  for_rows(context, job, all_of(job.damaged), [&](const Index row, Sample& sample) {
    factors.mend(context, sample);
    Values clean = factors.guess(context, sample);
    if (completion) {
      completion->improve(context, sample, clean);
    }
    output.write(job, row, sample, clean, factors.noisy(),
                 [](Index) { return Damage::kScattered; });
  });
  return {factors.noisy() ? std::sqrt(arma::mean(factors.leftover())) : 0.0, factors.rank(), 0};
}

void mend_rows(const Context& context, const Job& job, const OrderedModel& model,
               const Selection& from, const Output& output) {
  const bool large = job.damaged.count * to_index(job.centres.size()) > kMostForFineStride;
  const double stride = large ? kCoarseStride : kFineStride;
  for_rows(context, job, from, [&](const Index row, Sample& sample) {
    model.mend(context, sample, stride);
    Values clean(sample.size());
    for (Index i = 0; i < sample.size(); ++i) {
      clean[i] = sample.clean(i);
    }
    output.write(job, row, sample, clean, model.noise() > 0.0F, [&](const Index i) {
      if (!sample.seen(i)) {
        return Damage::kCovered;
      }
      return model.errors().is_impulse(sample.value[i]) ? Damage::kImpulse : Damage::kScattered;
    });
  });
}

Findings restore_ordered(const Context& context, const Job& job, const Grid& grid,
                         const Output& output) {
  const std::vector<Selection> strata = strata_of(context, job, grid, job.damaged);
  const Selection examples =
      job.examples ? strata_of(context, job, grid, *job.examples).front() : strata.front();
  const OrderedModel learnt(context, grid, job.occlusions,
                            read_some(context, job, examples, kWholeBudget),
                            read_some(context, job, examples, kWindowBudget));
  double noise = 0.0;
  double noisy_samples = 0.0;
  for (const Selection& stratum : strata) {
    OrderedModel model = learnt;
    if (job.examples || &stratum != &strata.front()) {
      model.adapt(context, read_some(context, job, stratum, kWindowBudget));
    }
    mend_rows(context, job, model, stratum, output);
    noise += std::sqrt(model.noise()) * stratum.count();
    noisy_samples += model.noise() > 0.0F ? stratum.count() : 0;
  }
  return {noise / std::max(noisy_samples, 1.0), learnt.rank(), learnt.groups()};
}

}  // namespace

// NOLINTNEXTLINE(readability-non-const-parameter): they are written through `output`
Findings restore(const Context& context, const Job& job, double* restored, std::uint8_t* damage) {
  const Output output{restored, damage};
  return job.grid ? restore_ordered(context, job, *job.grid, output)
                  : restore_table(context, job, output);
}

}  // namespace deeplrr::restore
