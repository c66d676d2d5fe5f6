#include "core/restore/restore.h"

#include <numeric>
#include <tuple>

#include "core/restore/ordered.h"

namespace deeplrr::restore {

namespace {

// How many values, and at least how many samples, each model learns from. Beyond that the cost of
// learning stays the same, and only that of mending grows.
struct Budget {
  Index values;
  Index samples;
  Index count(const Index size) const { return std::max(samples, values / size); }
};
constexpr Budget kWindowBudget{420000, 3};
constexpr Budget kWholeBudget{420000, 32};
constexpr Budget kTableBudget{2000000, 500};

constexpr Index kMostForFineStride = 2000000;

constexpr Index kMostTableRank = 63;
// If the factors explain less of a table, removing the rest would leave little but its means.
constexpr double kLeastExplained = 0.25;

// A value that is less likely an error is given back as it came.
constexpr float kErrorToChange = 0.25F;

Sample read_sample(const Unit& unit, const Rows& rows, const Index row) {
  Values values(unit.centres.size());
  for (std::size_t i = 0; i < values.size(); ++i) {
    const double given = rows.values[i * rows.count + row];
    const double value =
        ((unit.logarithmic ? std::log(given) : given) - unit.centres[i]) / unit.scales[i];
    // Squares of the largest values must stay within single precision.
    values[i] = std::isnan(value) ? kMissing : std::clamp(value, -1e6, 1e6);
  }
  return Sample(std::move(values));
}

// A value of feature i in the data's own unit.
double original(const Job& job, const Unit& unit, const Index i, const double value) {
  const double scaled = unit.centres[i] + unit.scales[i] * value;
  return std::clamp(unit.logarithmic ? std::exp(scaled) : scaled, job.lowest, job.highest);
}

// Up to `most` samples, from each of the matrices in turn. Their rows are taken in steps of the
// golden ratio, so that the first few are spread evenly too.
Samples draw(const Context& context, const Unit& unit, const std::vector<Rows>& from,
             const Index most) {
  std::vector<std::tuple<Index, std::size_t, Index>> order;
  for (std::size_t which = 0; which < from.size(); ++which) {
    const Index count = from[which].count;
    Index step = std::lround(0.618 * count);
    while (std::gcd(step, count) > 1) {
      ++step;
    }
    for (Index turn = 0; turn < std::min(count, most); ++turn) {
      order.emplace_back(turn, which, turn * step % count);
    }
  }
  std::sort(order.begin(), order.end());
  Samples samples(std::min(most, to_index(order.size())));
  context.parallel(samples.size(), [&](const std::size_t s) {
    samples[s] = read_sample(unit, from[std::get<1>(order[s])], std::get<2>(order[s]));
  });
  return samples;
}

// New samples are learnt from too, or those of a new kind would look damaged.
std::vector<Rows> all_rows(const Job& job) {
  return job.examples ? std::vector<Rows>{*job.examples, job.damaged}
                      : std::vector<Rows>{job.damaged};
}

struct Output {
  double* restored;
  std::uint8_t* damage;
};

// Mends every row and writes it. `kind` names the damage of an error. Returns the typical noise.
double mend_rows(const Context& context, const Job& job, const Unit& unit, const Output& output,
                 const std::function<Values(Sample&)>& mend,
                 const std::function<Damage(const Sample&, Index)>& kind) {
  const Index count = job.damaged.count;
  std::vector<double> noise(count);
  const auto mend_row = [&](const Index row) {
    Sample sample = read_sample(unit, job.damaged, row);
    Values deviations;
    const Values clean = mend(sample);
    for (Index i = 0; i < sample.size(); ++i) {
      const Index at = i * count + row;
      const double given = job.damaged.values[at];
      const bool changed = sample.noisy || sample.error[i] > kErrorToChange;
      output.restored[at] = changed ? original(job, unit, i, clean[i]) : given;
      const Damage found = sample.trusted(i) ? Damage::kNone : kind(sample, i);
      output.damage[at] = static_cast<std::uint8_t>(std::isnan(given) ? Damage::kMissing : found);
      deviations.push_back(std::sqrt(sample.noise[i]) * (unit.scales[i] / unit.scales[0]));
    }
    noise[row] = sample.noisy ? quantile(deviations, 0.5) * unit.scales[0] : 0.0;
  };
  const Index step = std::max<Index>(16, 1000000 / to_index(unit.centres.size()));
  for (Index first = 0; first < count; first += step) {
    context.report("restoring: sample " + std::to_string(first + 1) + " of " +
                   std::to_string(count));
    context.parallel(std::min(step, count - first),
                     [&](const std::size_t i) { mend_row(first + to_index(i)); });
  }
  const auto noisy =
      std::count_if(noise.begin(), noise.end(), [](double one) { return one > 0.0; });
  return std::accumulate(noise.begin(), noise.end(), 0.0) / std::max<double>(noisy, 1.0);
}

// The factors of a table in one unit.
struct TableModel {
  const Unit* unit;
  Factors factors;
  bool noisy;
  double loss;
};

TableModel learn_table(const Context& context, const Job& job, const Unit& unit) {
  Samples samples =
      draw(context, unit, all_rows(job), kTableBudget.count(to_index(unit.centres.size())));
  const Holdout holdout(samples, to_index(samples.size()));
  Factors factors(context, std::nullopt, samples, holdout, {kMostTableRank, false});
  bool noisy = factors.leaves_noise(context, samples);
  if (job.examples && !noisy) {
    Samples own = draw(context, unit, {job.damaged}, to_index(samples.size()));
    for_samples(context, own, [&](Sample& sample) { factors.mend(context, sample); });
    noisy = factors.leaves_noise(context, own);
  }
  noisy = noisy && factors.explained(samples) > kLeastExplained;
  const auto stretch = [&](const Index i, const float value) {
    return unit.scales[i] * (unit.logarithmic ? original(job, unit, i, value) : 1.0);
  };
  return {&unit, std::move(factors), noisy, holdout.log_loss(samples, stretch) + unit.handicap};
}

Findings restore_table(const Context& context, const Job& job, const Output& output) {
  TableModel model = learn_table(context, job, job.units.front());
  for (std::size_t i = 1; i < job.units.size(); ++i) {
    TableModel other = learn_table(context, job, job.units[i]);
    if (other.loss < model.loss) {
      model = std::move(other);
    }
  }
  const auto mend = [&](Sample& sample) {
    model.factors.mend(context, sample);
    sample.noisy = model.noisy;
    return sample.cleaned();
  };
  const double noise = mend_rows(context, job, *model.unit, output, mend,
                                 [](const Sample&, Index) { return Damage::kScattered; });
  return {noise, model.factors.rank(), 0, 0.0, model.unit->logarithmic};
}

Findings restore_ordered(const Context& context, const Job& job, const Grid& grid,
                         const Output& output) {
  const Unit& unit = job.units.front();
  Samples samples = draw(context, unit, all_rows(job), kWholeBudget.count(grid.size()));
  const Index few = std::min(kWindowBudget.count(grid.size()), to_index(samples.size()));
  OrderedModel model(context, grid, job.occlusions, std::move(samples), few);
  if (model.is_table()) {
    return restore_table(context, job, output);
  }
  if (job.examples) {
    model.adapt(context, draw(context, unit, {job.damaged}, few));
  }
  const bool large = job.damaged.count * grid.size() > kMostForFineStride;
  const auto mend = [&](Sample& sample) {
    return model.mend(context, sample, large ? kCoarseStride : kFineStride);
  };
  const auto kind = [&](const Sample& sample, const Index i) {
    if (model.is_impulse(sample, i)) {
      return Damage::kImpulse;
    }
    return sample.seen(i) ? Damage::kScattered : Damage::kCovered;
  };
  return {mend_rows(context, job, unit, output, mend, kind), model.rank(), model.groups(),
          model.blur_share(), false};
}

}  // namespace

// NOLINTNEXTLINE(readability-non-const-parameter): they are written through `output`
Findings restore(const Context& context, const Job& job, double* restored, std::uint8_t* damage) {
  const Output output{restored, damage};
  return job.grid ? restore_ordered(context, job, *job.grid, output)
                  : restore_table(context, job, output);
}

}  // namespace deeplrr::restore
