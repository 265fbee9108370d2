// The memory that a run takes on one machine, and the solver that fits. docs/large.md gives the estimates.
#pragma once

#include "jobs/equations/equations.hpp"
#include "runtime/support/team.hpp"

#include <set>

namespace parareal {

/// What else is on the machine where a problem is made.
struct Company {
  std::size_t copies = 1; ///< of the factors
  std::size_t states = 0;
  Team team = alone;
  std::optional<std::size_t> rank{}; ///< in time, that the problem is for; none: it serves all
  double shared_bytes = 0;           ///< up to this size, the team holds one copy of a symmetric system's factors
  std::shared_ptr<Space> space{};    ///< for the iterative solver; none: one rank, with no multigrid
};

/// The strides of the levels from 2 up that the company's rank works on.
[[nodiscard]] std::set<std::size_t> strides_for(const JobSpec& spec, const Company& company);

/// A guess at the bytes of one direct factor, which is about right or too low. Where the vertices on a solid's
/// surface are many, it is thin, and its factor smaller.
[[nodiscard]] double guess_factor_bytes(std::size_t vertices, int dimension, std::size_t on_surface = 1);

/// These throw InputError, with the estimate, unless the memory will do. The first needs only the mesh's size.
void require_room_to_load(const Setup& setup, const JobSpec& spec, std::size_t vertices);
void require_room(const Setup& setup, const JobSpec& spec, const Company& company, double factor_bytes);

/// Whether the direct solver fits, or is the only one. Unless the guess decides that, it orders the unknowns.
[[nodiscard]] bool factors_fit(const Setup& setup, const JobSpec& spec, const Company& company);
/// The job as one process of this machine computes it, for a simulation or an analysis. The iterates are the same
/// with any solver and split, so it has whole states, and is direct wherever that fits.
[[nodiscard]] JobSpec computed_here(const Setup& setup, JobSpec spec);

} // namespace parareal
