#pragma once

#include "jobs/choice.hpp"
#include "parareal/communicators.hpp"

namespace parareal {

/// Makes a job's problem on real ranks. Those of one node divide the factorizations and the basis among them.
class Workshop {
public:
  /// Collective, like all its members. The setup must outlive it.
  Workshop(MPI_Comm world, const Setup& setup);
  Workshop(const Workshop&) = delete;
  Workshop& operator=(const Workshop&) = delete;
  ~Workshop();

  /// Also lets --auto choose, and completes the job's costs. All ranks throw if one does.
  [[nodiscard]] Made prepare(JobSpec& spec);
  /// Real seconds that `prepare` spent on bases.
  [[nodiscard]] double basis_seconds() const { return basis_seconds_; }

private:
  [[nodiscard]] Made make(const JobSpec& spec);

  MPI_Comm world_;
  MPI_Comm node_ = MPI_COMM_NULL;
  const Setup& setup_;
  double basis_seconds_ = 0;
};

} // namespace parareal
