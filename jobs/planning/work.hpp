// What a job's parts take, counted in sparse solves, and the costs that follow. docs/convergence.md has the counts.
#pragma once

#include "jobs/equations/equations.hpp"
#include "numerics/reduction/basis_facts.hpp"

namespace parareal {

struct Work {
  double fine = 0; ///< these three for one slice
  double coarse = 0;
  double secant = 0;
  double basis = 0; ///< to build that of a reduced G
};

/// What one of G's solves reads. Dense work counts by the bytes that it reads, against these.
[[nodiscard]] double solve_bytes(const Setup& setup, const JobSpec& spec);
/// The same for F, which the iterative solver gets for less, and for this many states in one batch.
[[nodiscard]] double fine_solve_bytes(const Setup& setup, const JobSpec& spec, std::size_t states);
/// The bytes that could be read in the time that the solver takes to set up.
[[nodiscard]] double setup_bytes(const Setup& setup, const JobSpec& spec);
/// `basis` matters for a reduced G.
[[nodiscard]] Work work_of(const Setup& setup, const JobSpec& spec, const BasisFacts& basis);

/// Completes the costs of a job that has any: from --cost-step, or from the prices of its G.
void charge(JobSpec& spec, const Work& work);

} // namespace parareal
