#pragma once

#include "jobs/choice.hpp"
#include "jobs/launch/node_memory.hpp"

namespace parareal {

/// Makes a job's problem on real ranks. Those of one node divide the factorizations and the basis among them,
/// and share the factors, so the problem must not outlive it.
class Workshop {
public:
  /// Collective, like all its members. The setup must outlive it.
  Workshop(MPI_Comm world, const Setup& setup) : world_(world), memory_(world), setup_(setup) {}

  /// Also lets --auto choose, and completes the job's costs. All ranks throw if one does.
  [[nodiscard]] Made prepare(JobSpec& spec);
  /// Real seconds that `prepare` spent on bases.
  [[nodiscard]] double basis_seconds() const { return basis_seconds_; }

private:
  [[nodiscard]] Made make(const JobSpec& spec);

  MPI_Comm world_;
  NodeMemory memory_;
  MPI_Comm node_ = memory_.comm();
  const Setup& setup_;
  double basis_seconds_ = 0;
};

} // namespace parareal
