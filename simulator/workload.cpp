#include "simulator/workload.hpp"

#include "jobs/costs.hpp"
#include "runtime/support/stopwatch.hpp"

namespace parareal {

std::unique_ptr<Reduction> reduce(const Setup& setup, const JobSpec& spec) {
  return std::make_unique<Reduction>(
      *setup.system, setup.initial,
      Reduction::Goal{spec.discretisation(), spec.slices, ToleranceRule(spec.options), spec.t_start, spec.t_end},
      !setup.heat);
}

Workload::Workload(const JobSpec& largest, const Review& review) : costs_(largest.options.costs) {
  const double begin = wall_seconds();
  setup_ = load_problem(largest);
  if (review) {
    std::ranges::copy(review(largest, setup_), std::back_inserter(setup_.warnings));
  }
  if (largest.numerics != Numerics::full) {
    reduction_ = setup_.system ? reduce(setup_, largest) : nullptr;
    if (const std::string obstacle = reduction_ ? reduction_->obstacle() : setup_.why_general; !obstacle.empty()) {
      setup_.warnings.push_back("full numerics are simulated, since reduced ones do not apply: " + obstacle);
      reduction_.reset();
    }
  }
  if (costs_.fine == 0) {
    JobSpec batched = largest;
    batched.options.schedule = Schedule::sync;
    costs_ = measure_costs(*make_problem(setup_, batched), setup_, batched);
  }
  setup_seconds_ = wall_seconds() - begin;
}

} // namespace parareal
