#include "jobs/costs.hpp"

#include "numerics/sparse/batch_kernel.hpp"
#include "runtime/support/median.hpp"
#include "runtime/support/stopwatch.hpp"

#include <algorithm>

namespace parareal {
namespace {

/// Cuts a long solve short, and extrapolates from the steps after the first.
class Sampler final : public Poll {
public:
  explicit Sampler(double budget) : budget_(budget) {}
  bool operator()(double done) override {
    const double now = wall_seconds();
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
  double first_done_ = 0;
  double first_at_ = 0;
};

double time_within(double budget, Problem& problem, const Trial& trial, std::size_t slices) {
  std::vector<Vector> states(slices, trial.state);
  std::vector<Vector*> pointers(slices);
  std::ranges::transform(states, pointers.begin(), [](Vector& state) { return &state; });
  const std::vector<Slice> same(slices, trial.slice);
  Sampler sampler(budget);
  const double seconds = seconds_of([&] { problem.fine(pointers, same, sampler); });
  return sampler.estimate.value_or(seconds);
}

} // namespace

Trial trial_of(Problem& problem, const Setup& setup, const JobSpec& spec) {
  const Vector times = uniform_times(spec.t_start, spec.t_end, spec.slices);
  const std::size_t index = setup.heat && setup.general ? spec.slices / 2 : 0;
  Trial trial{setup.start_for(spec), slice_of(times, index)};
  const std::size_t stride = 1 + index / 16;
  for (std::size_t from = 0; from < index; from += stride) {
    problem.coarse(trial.state, {from, times[from], times[std::min(from + stride, index)]});
  }
  return trial;
}

double time_fine(Problem& problem, const Trial& trial, std::size_t slices) {
  return time_within(2, problem, trial, slices);
}

double time_coarse(Problem& problem, const Trial& trial) {
  Vector state = trial.state;
  return seconds_of([&] { problem.coarse(state, trial.slice); });
}

std::vector<double> batch_costs(std::size_t most, const std::function<double(std::size_t)>& seconds) {
  std::map<std::size_t, double> of_width;
  std::vector<double> table;
  for (std::size_t slices = 1; slices <= most; ++slices) {
    const std::size_t first = first_batch(slices);
    const auto [known, is_new] = of_width.emplace(batch_width(first), 0);
    if (is_new) {
      known->second = seconds(first);
    }
    table.push_back(known->second + (first < slices ? table[slices - first - 1] : 0));
  }
  return table;
}

Costs measure_costs(Problem& problem, const Setup& setup, const JobSpec& spec) {
  const Trial trial = trial_of(problem, setup, spec);
  const auto typical = [](const auto& measure) { return median({measure(), measure(), measure()}); };
  const auto fine = [&](std::size_t slices) {
    return typical([&] { return time_within(0.1, problem, trial, slices); });
  };
  Costs costs{.coarse = typical([&] { return time_coarse(problem, trial); })};
  costs.batch = batch_costs(problem.batches() ? spec.slices_per_rank() : 1, fine);
  costs.fine = costs.batch[0];
  return costs;
}

} // namespace parareal
