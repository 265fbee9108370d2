// From a problem's equations to F and G.
#pragma once

#include "jobs/planning/memory.hpp"
#include "numerics/reduction/basis_facts.hpp"

namespace parareal {

struct Goal;

/// What modes must be good for, in this job.
[[nodiscard]] Goal goal_of(const Setup& setup, const JobSpec& spec);

struct Made {
  std::unique_ptr<Problem> problem;
  BasisFacts basis{}; ///< of a reduced G
};
/// With the job's solver. Under `sequential` the problem has no G, and under `multilevel` only the levels that its rank
/// works on. Throws InputError with an estimate if it will not fit in this machine's memory.
[[nodiscard]] Made make_propagators(const Setup& setup, const JobSpec& spec, const Company& company = {});
/// For one process, as in `computed_here`.
[[nodiscard]] inline std::unique_ptr<Problem> make_problem(const Setup& setup, const JobSpec& spec,
                                                           const Company& company = {}) {
  return make_propagators(setup, computed_here(setup, spec), company).problem;
}

} // namespace parareal
