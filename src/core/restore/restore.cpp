#include "core/restore/restore.h"

#include "core/restore/ordered.h"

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

// With more values, the last pass takes every second window. That costs about 0.2 dB.
constexpr Index kMostForEveryWindow = 2000000;

constexpr FactorOptions kTableOptions{48, 24, true};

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

std::vector<Sample> read_some(const Context& context, const Job& job, const Rows& rows,
                              const Budget& budget) {
  const Index wanted = std::max(budget.samples, budget.values / to_index(job.centres.size()));
  const Index count = std::min(rows.count, wanted);
  std::vector<Sample> samples(count);
  context.parallel(count, [&](const std::size_t s) {
    samples[s] = read_sample(job, rows, to_index(s) * rows.count / count);
  });
  return samples;
}

// Calls task(row) for every row, with a report now and then.
void for_rows(const Context& context, const Job& job, const std::function<void(Index)>& task) {
  const Index count = job.damaged.count;
  const Index step = std::max<Index>(16, 1000000 / to_index(job.centres.size()));
  for (Index first = 0; first < count; first += step) {
    context.report("restoring: sample " + std::to_string(first + 1) + " of " +
                   std::to_string(count));
    context.parallel(std::min(step, count - first),
                     [&](const std::size_t i) { task(first + to_index(i)); });
  }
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
      read_some(context, job, job.examples.value_or(job.damaged), kTableBudget);
  Factors factors(context, samples, kTableOptions);
  if (job.examples) {
    samples = read_some(context, job, job.damaged, kTableBudget);
    factors.adapt(context, samples, true);
  }
  samples = {};
  for_rows(context, job, [&](const Index row) {
    Sample sample = read_sample(job, job.damaged, row);
    factors.mend(context, sample);
    output.write(job, row, sample, factors.guess(context, sample), factors.noisy(),
                 [](Index) { return Damage::kScattered; });
  });
  return {factors.noisy() ? std::sqrt(arma::mean(factors.leftover())) : 0.0, factors.rank(), 0};
}

Findings restore_ordered(const Context& context, const Job& job, const Grid& grid,
                         const Output& output) {
  const Rows examples = job.examples.value_or(job.damaged);
  OrderedModel model(context, grid, job.occlusions, read_some(context, job, examples, kWholeBudget),
                     read_some(context, job, examples, kWindowBudget));
  if (job.examples) {
    model.adapt(context, read_some(context, job, job.damaged, kWindowBudget));
  }
  const double stride =
      job.damaged.count * grid.size() > kMostForEveryWindow ? 1.0 / 3.0 : 1.0 / 6.0;
  for_rows(context, job, [&](const Index row) {
    Sample sample = read_sample(job, job.damaged, row);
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
  return {std::sqrt(model.noise()), model.rank(), model.groups()};
}

}  // namespace

// NOLINTNEXTLINE(readability-non-const-parameter): they are written through `output`
Findings restore(const Context& context, const Job& job, double* restored, std::uint8_t* damage) {
  const Output output{restored, damage};
  return job.grid ? restore_ordered(context, job, *job.grid, output)
                  : restore_table(context, job, output);
}

}  // namespace deeplrr::restore
