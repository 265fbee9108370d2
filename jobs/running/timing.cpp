#include "jobs/running/timing.hpp"

#include "numerics/sparse/batch_kernel.hpp"
#include "numerics/sparse/conjugate_gradients.hpp"
#include "runtime/support/median.hpp"
#include "runtime/support/stopwatch.hpp"

#include <algorithm>
#include <cmath>

namespace parareal {
namespace {

/// Cuts a long solve short, and extrapolates from the steps after the first.
class Sampler final : public Poll {
public:
  Sampler(double budget, Space* space) : budget_(budget), space_(space) {}
  bool operator()(double done) override {
    const double now = space_ != nullptr ? space_->maximum(wall_seconds() - begin_) : wall_seconds() - begin_;
    if (first_done_ == 0) {
      first_done_ = done;
      first_at_ = now;
    } else if (now - first_at_ > budget_) {
      estimate = (now - first_at_) / (done - first_done_);
    }
    return !estimate;
  }
  std::optional<double> estimate;

private:
  double budget_;
  Space* space_;
  double begin_ = wall_seconds();
  double first_done_ = 0;
  double first_at_ = 0;
};

double time_within(double budget, Problem& problem, const Trial& trial, std::size_t slices) {
  std::vector<Vector> states(slices, trial.state);
  std::vector<Vector*> pointers(slices);
  std::ranges::transform(states, pointers.begin(), [](Vector& state) { return &state; });
  const std::vector<Slice> same(slices, trial.slice);
  std::vector<FineOutput> outputs(slices, {.input_is_final = false}); // A trial starts from a rough state.
  std::vector<FineOutput*> output_pointers(slices);
  std::ranges::transform(outputs, output_pointers.begin(), [](FineOutput& output) { return &output; });
  Sampler sampler(trial.whole ? HUGE_VAL : budget, trial.space);
  const double seconds = seconds_of([&] { problem.fine_with_output(pointers, same, sampler, output_pointers); });
  return sampler.estimate.value_or(seconds);
}

double mean_within(double budget, Problem& problem, const Trials& trials, std::size_t slices) {
  double sum = 0;
  for (const Trial& trial : trials) {
    sum += time_within(budget, problem, trial, slices);
  }
  return sum / static_cast<double>(trials.size());
}

} // namespace

Trials trials_of(Problem& problem, const Setup& setup, const JobSpec& spec, Space* space) {
  const Vector times = uniform_times(spec.t_start, spec.t_end, spec.slices);
  const bool programs = spec.problem.commands.given();
  const std::size_t count = std::min<std::size_t>(spec.slices, programs ? 3 : setup.heat && setup.general ? 5 : 0);
  Trial trial{setup.initial, slice_of(times, 0), programs, space};
  Trials trials(count == 0 ? 1 : 0, trial);
  for (std::size_t i = 0; i < count; ++i) {
    const std::size_t index = (2 * i + 1) * spec.slices / (2 * count);
    const std::size_t stride = programs ? 1 : 1 + (index - trial.slice.index) / 8;
    for (std::size_t from = trial.slice.index; from < index; from += stride) {
      problem.coarse(trial.state, {from, times[from], times[std::min(from + stride, index)]});
    }
    trial.slice = slice_of(times, index);
    trials.push_back(trial);
  }
  return trials;
}

Trials trials_along(Problem& problem, const Setup& setup, const JobSpec& spec) {
  constexpr std::size_t furthest = 128; // each slice on the way takes a G
  const auto slices = static_cast<double>(std::min(spec.slices, furthest));
  const Vector times = uniform_times(spec.t_start, spec.t_end, spec.slices);
  Trials trials{{setup.initial, slice_of(times, 0), true}};
  for (const double power : {0.25, 0.5, 0.75, 1.0}) {
    Trial trial = trials.back();
    const auto index = static_cast<std::size_t>(std::round(std::pow(slices, power))) - 1;
    for (; trial.slice.index < index; trial.slice = slice_of(times, trial.slice.index + 1)) {
      trial.slice.index + 1 < index ? problem.coarse(trial.state, trial.slice)
                                    : problem.fine_alone(trial.state, trial.slice);
    }
    if (index > trials.back().slice.index) {
      trials.push_back(std::move(trial));
    }
  }
  return trials;
}

Vector profile_through(const Trials& trials, const Vector& values) {
  Vector profile{values[0]};
  const auto place = [](std::size_t slice) { return std::log(static_cast<double>(slice + 1)); };
  for (std::size_t i = 1; i < trials.size(); ++i) {
    const double from = place(trials[i - 1].slice.index);
    while (profile.size() <= trials[i].slice.index) {
      profile.push_back(
          std::lerp(values[i - 1], values[i], (place(profile.size()) - from) / (place(trials[i].slice.index) - from)));
    }
  }
  return profile;
}

void normalise_profile(Costs& costs, std::size_t slices) {
  double mean = 0;
  for (std::size_t slice = 0; slice < slices; ++slice) {
    mean += costs.factor_of(slice);
  }
  mean /= static_cast<double>(slices);
  costs.fine *= mean;
  view(costs.batch) *= mean;
  view(costs.profile) /= mean;
}

double time_fine(Problem& problem, const Trials& trials, std::size_t slices) {
  return mean_within(2, problem, trials, slices);
}

double time_coarse(Problem& problem, const Trials& trials) {
  double sum = 0;
  for (Trial trial : trials) {
    sum += seconds_of([&] { problem.coarse(trial.state, trial.slice); });
  }
  return sum / static_cast<double>(trials.size());
}

double typical_fine(Problem& problem, const Trials& trials, std::size_t slices, double budget) {
  const auto once = [&] { return mean_within(budget, problem, trials, slices); };
  return median({once(), once(), once()});
}

std::vector<double> batch_costs(const JobSpec& spec, bool batches, const std::function<double(std::size_t)>& seconds) {
  std::map<std::size_t, double> of_width;
  std::vector<double> table;
  for (std::size_t slices = 1; slices <= (batches ? spec.slices_per_rank() : 1); ++slices) {
    const std::size_t first = first_batch(slices, spec.iterative() ? widest_iterated_batch : widest_batch);
    const auto [known, is_new] = of_width.emplace(batch_width(first), 0);
    if (is_new) {
      known->second = seconds(first);
    }
    table.push_back(known->second + (first < slices ? table[slices - first - 1] : 0));
  }
  return table;
}

Costs measure_costs(Problem& problem, const Setup& setup, const JobSpec& spec) {
  const Trials trials = trials_of(problem, setup, spec);
  const auto fine = [&](std::size_t slices) { return typical_fine(problem, trials, slices, 0.1); };
  const auto coarse = [&] { return time_coarse(problem, trials); };
  Costs costs{.coarse = median({coarse(), coarse(), coarse()})};
  costs.batch = batch_costs(spec, problem.batches(), fine);
  costs.fine = costs.batch[0];
  return costs;
}

} // namespace parareal
