#include "jobs/running/timing.hpp"

#include "jobs/planning/work.hpp"
#include "numerics/sparse/space.hpp"
#include "parareal/errors.hpp"
#include "runtime/iteration/middle_rule.hpp"
#include "runtime/iteration/stable_steps.hpp"
#include "runtime/support/median.hpp"
#include "runtime/support/stopwatch.hpp"

#include <algorithm>
#include <cmath>

namespace parareal {
namespace {

/// Cuts a fine solve short once its budget of seconds is spent, and extrapolates from the steps after the first.
class TimeLimit final : public Poll {
public:
  /// If the ranks of a `space` solve together, they all go by the slowest one's clock, and so stop at the same step.
  TimeLimit(double budget, Space* space) : budget_(budget), space_(space) {}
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
  std::optional<double> estimate; ///< The seconds of the whole solve, if it was cut short.

private:
  double budget_;
  Space* space_;
  double begin_ = wall_seconds();
  double first_done_ = 0; ///< The share of the solve that was done at the first poll.
  double first_at_ = 0;   ///< The seconds from the beginning until the first poll.
};

/// Returns the seconds of one fine solve of `batch` copies of a slice. Unless the slice must be solved whole, the solve
/// is cut short after `budget` seconds, and its time is extrapolated.
double time_within(double budget, Problem& problem, const TimedSlice& timed, std::size_t batch) {
  std::vector<Vector> states(batch, timed.state);
  std::vector<Vector*> pointers(batch);
  std::ranges::transform(states, pointers.begin(), [](Vector& state) { return &state; });
  const std::vector<Slice> same(batch, timed.slice);
  std::vector<FineOutput> outputs(batch, {.input_is_final = false}); // The state is only a rough one.
  std::vector<FineOutput*> output_pointers(batch);
  std::ranges::transform(outputs, output_pointers.begin(), [](FineOutput& output) { return &output; });
  TimeLimit limit(timed.whole ? HUGE_VAL : budget, timed.space);
  const double seconds = seconds_of([&] { problem.fine_with_output(pointers, same, limit, output_pointers); });
  return limit.estimate.value_or(seconds);
}

} // namespace

std::vector<std::size_t> choose_rungs(Problem& problem, const Equations& equations, const Plan& plan) {
  const StepperFacts stepping = problem.stepping();
  if (stepping.steps == 0) {
    return {};
  }
  const auto advance = [&, first = slice_of(plan.slice_times(), 0)](Vector& state, std::size_t steps) {
    try {
      problem.take_steps(state, first, steps);
    } catch (const RunError&) {
      return false;
    }
    return all_finite(state);
  };
  const StableSteps found = stepping.least_steps > 0 ? StableSteps{stepping.least_steps, ""}
                                                     : find_stable_steps({advance}, equations.initial, stepping.steps);
  if (found.steps == 0) { // The run will step sequentially.
    problem.use_as_coarse(stepping.steps);
    return {};
  }
  problem.use_as_coarse(stepping.own_coarse ? 0 : found.steps);
  return rung_steps(stepping.steps, found.steps);
}

TimedSlices typical_slices(Problem& problem, const Equations& equations, const Plan& plan, Space* space) {
  const Vector times = plan.slice_times();
  const bool external = equations.traits.external;
  const std::size_t count = std::min<std::size_t>(plan.slices, external                                 ? 3
                                                               : equations.traits.assembles_each_step() ? 5
                                                                                                        : 0);
  TimedSlice timed{equations.initial, slice_of(times, 0), external, space};
  TimedSlices slices(count == 0 ? 1 : 0, timed);
  for (std::size_t i = 0; i < count; ++i) {
    const std::size_t index = (2 * i + 1) * plan.slices / (2 * count);
    const std::size_t stride = external ? 1 : 1 + (index - timed.slice.index) / 8;
    for (std::size_t from = timed.slice.index; from < index; from += stride) {
      problem.coarse_in_use(timed.state, {from, times[from], times[std::min(from + stride, index)]});
    }
    timed.slice = slice_of(times, index);
    slices.push_back(timed);
  }
  return slices;
}

TimedSlices slices_along_run(Problem& problem, const Equations& equations, const Plan& plan) {
  constexpr std::size_t furthest = 128; // Each slice on the way takes a coarse solve.
  const auto count = static_cast<double>(std::min(plan.slices, furthest));
  const Vector times = plan.slice_times();
  TimedSlices slices{{equations.initial, slice_of(times, 0), true}};
  for (const double power : {0.25, 0.5, 0.75, 1.0}) {
    TimedSlice timed = slices.back();
    const auto index = static_cast<std::size_t>(std::round(std::pow(count, power))) - 1;
    for (; timed.slice.index < index; timed.slice = slice_of(times, timed.slice.index + 1)) {
      timed.slice.index + 1 < index ? problem.coarse(timed.state, timed.slice)
                                    : problem.fine_alone(timed.state, timed.slice);
    }
    if (index > slices.back().slice.index) {
      slices.push_back(std::move(timed));
    }
  }
  return slices;
}

Vector profile_through(const TimedSlices& slices, const Vector& values) {
  Vector profile{values[0]};
  const auto place = [](std::size_t slice) { return std::log(static_cast<double>(slice + 1)); };
  for (std::size_t i = 1; i < slices.size(); ++i) {
    const double from = place(slices[i - 1].slice.index);
    while (profile.size() <= slices[i].slice.index) {
      profile.push_back(
          std::lerp(values[i - 1], values[i], (place(profile.size()) - from) / (place(slices[i].slice.index) - from)));
    }
  }
  return profile;
}

double time_fine(Problem& problem, const TimedSlices& slices, std::size_t batch, double budget) {
  double sum = 0;
  for (const TimedSlice& timed : slices) {
    sum += time_within(budget, problem, timed, batch);
  }
  return sum / static_cast<double>(slices.size());
}

double time_coarse(Problem& problem, const TimedSlices& slices) {
  double sum = 0;
  for (TimedSlice timed : slices) {
    sum += seconds_of([&] { problem.coarse_in_use(timed.state, timed.slice); });
  }
  return sum / static_cast<double>(slices.size());
}

double time_steps(Problem& problem, const TimedSlices& slices, std::size_t steps) {
  double sum = 0;
  for (TimedSlice timed : slices) {
    sum += seconds_of([&] { problem.take_steps(timed.state, timed.slice, steps); });
  }
  return sum / static_cast<double>(slices.size());
}

double typical_fine(Problem& problem, const TimedSlices& slices, std::size_t batch, double budget) {
  const auto once = [&] { return time_fine(problem, slices, batch, budget); };
  return median({once(), once(), once()});
}

Costs time_solvers(Problem& problem, const Equations& equations, const Plan& plan) {
  const std::vector<std::size_t> rungs = choose_rungs(problem, equations, plan);
  const TimedSlices slices = typical_slices(problem, equations, plan);
  const auto fine = [&](std::size_t batch) { return typical_fine(problem, slices, batch, 0.1); };
  const auto coarse = [&] { return time_coarse(problem, slices); };
  Costs costs{.coarse = median({coarse(), coarse(), coarse()})};
  costs.batch = batch_costs(plan, problem.batches(), fine);
  costs.fine = costs.batch[0];
  for (const std::size_t steps : rungs) {
    const auto once = [&] { return time_steps(problem, slices, steps); };
    costs.rungs[steps] = median({once(), once(), once()});
  }
  return costs;
}

} // namespace parareal
