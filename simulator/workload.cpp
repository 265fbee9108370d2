#include "simulator/workload.hpp"

#include "jobs/running/timing.hpp"
#include "runtime/support/stopwatch.hpp"

namespace parareal {

std::unique_ptr<Reduction> reduce(const Setup& setup, const JobSpec& spec) {
  return std::make_unique<Reduction>(*setup.system, setup.initial, goal_of(setup, computed_here(setup, spec)));
}

BasisFacts basis_facts_of(const Setup& setup, const JobSpec& spec) {
  Projection projection(*setup.system, setup.initial, goal_of(setup, computed_here(setup, spec)));
  return size_basis(projection, spec.automatic.most_modes.value_or(most_coarse_modes)).facts;
}

Workload::Workload(const JobSpec& largest, const Review& review, const Measure& measure)
    : costs_(largest.options.costs), measured_(costs_.fine == 0), solver_(largest.solver) {
  const double begin = wall_seconds();
  setup_ = load_problem(largest);
  if (solver_ == Solver::automatic && setup_.sparse()) {
    solver_ = largest.iterative() ? Solver::iterative : computed_here(setup_, largest).solver;
  }
  if (review) {
    std::ranges::copy(review(largest, setup_), std::back_inserter(setup_.warnings));
  }
  if (largest.numerics != Numerics::full && !largest.problem.commands.given()) {
    reduction_ = setup_.system ? reduce(setup_, largest) : nullptr;
    basis_ = reduction_ ? reduction_->coarse_facts() : basis_;
    if (const std::string obstacle = reduction_ ? reduction_->obstacle() : setup_.why_general; !obstacle.empty()) {
      setup_.warnings.push_back("full numerics are simulated, since reduced ones do not apply: " + obstacle);
      reduction_.reset();
    }
  }
  JobSpec parallel = largest;
  parallel.options.schedule = Schedule::sync;
  parallel.solver = solver_;
  if (parallel.builds_basis() && basis_.modes == 0) {
    basis_ = basis_facts_of(setup_, parallel);
  }
  work_ = work_of(setup_, parallel, basis_);
  if (measured_) {
    costs_ =
        parallel.iterative() ? measure(parallel) : measure_costs(*make_problem(setup_, parallel), setup_, parallel);
    costs_.coarse += costs_.fine * work_.secant / work_.fine;
  }
  setup_seconds_ = wall_seconds() - begin;
}

JobSpec Workload::charged(JobSpec spec) const {
  spec.solver = spec.iterative() ? Solver::iterative : spec.solver == Solver::automatic ? solver_ : spec.solver;
  if (measured_) {
    spec.options.costs = costs_;
    spec.prices = {0, costs_.coarse, basis_.seconds};
  }
  Work work = work_;
  work.basis = spec.parallel() ? work.basis : 0;
  charge(spec, work);
  return spec;
}

} // namespace parareal
