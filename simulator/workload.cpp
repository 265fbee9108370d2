#include "workload.hpp"

#include "base/stopwatch.hpp"
#include "job/costs.hpp"

namespace parareal {

Workload::Workload(const JobSpec& largest, bool reduce) : costs_(largest.options.costs) {
  const double begin = wall_seconds();
  setup_ = load_problem(largest.problem);
  if (reduce) {
    reduction_ = std::make_unique<Reduction>(setup_, largest);
    if (!reduction_->obstacle().empty()) {
      setup_.warnings.push_back("full numerics are simulated, since reduced ones do not apply: " +
                                reduction_->obstacle());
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
