#pragma once

#include "jobs/planning/automatic.hpp"
#include "jobs/running/propagators.hpp"
#include "jobs/running/ranks/node_memory.hpp"
#include "jobs/running/ranks/state_split.hpp"

namespace parareal {

/// Makes a job's problem on real ranks. Those of one node divide the factorizations and the basis among them,
/// and share the factors, so the problem must not outlive it. All ranks call its members, and throw if one does.
class Workshop {
public:
  /// Loads the problem.
  Workshop(MPI_Comm world, const JobSpec& spec);

  /// Chooses the solver, lets --auto choose, divides the problem in space, and completes the job's costs.
  [[nodiscard]] Made prepare(JobSpec& spec);
  /// After that, for a job with other steps.
  [[nodiscard]] Made make(const JobSpec& spec);
  /// Frees the matrices, which F and G have replaced. `make` cannot follow.
  void tidy();

  /// After `prepare` with several space ranks it has no matrices, and after `tidy` only rank 0 is sure to have a mesh.
  [[nodiscard]] const Setup& whole() const { return whole_; }
  /// What this rank's F and G are made from.
  [[nodiscard]] const Setup& own() const { return part_ ? *part_ : whole_; }
  [[nodiscard]] Split& split() { return split_; }
  /// Real seconds that it spent on bases.
  [[nodiscard]] double basis_seconds() const { return basis_seconds_; }

private:
  [[nodiscard]] Company company_for(const JobSpec& spec) const;
  void drop_whole();

  MPI_Comm world_;
  NodeMemory memory_;
  MPI_Comm node_ = memory_.comm();
  Split split_;
  Setup whole_;
  std::optional<Setup> part_;
  double basis_seconds_ = 0;
};

} // namespace parareal
