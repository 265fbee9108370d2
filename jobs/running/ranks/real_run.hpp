// Takes a request through all five values to its record, on real MPI ranks.
#pragma once

#include "jobs/results/record.hpp"
#include "parareal/assessment.hpp"
#include "parareal/communicators.hpp"

namespace parareal {

/// A function that shows a warning to the user at once.
using OnWarning = std::function<void(const std::string&)>;

/// The ways in which a real run speaks to the process that started it, and is stopped by it. Any of them may be empty.
struct RunHooks {
  /// On rank 0, it gets what is doubtful in the input, before the long work. The record has the same warnings.
  OnWarning on_warning{};
  std::function<void(const Progress&)> on_progress{}; ///< It serves as `Options::progress`.
  std::function<void()> on_start{}; ///< On rank 0, it is called once the checkpoint and the output are this run's own.
  std::function<void()> on_save{};  ///< It serves as `Checkpointing::on_save`.
  const std::atomic<bool>* stop = nullptr;           ///< It serves as `Options::stop`.
  AssessmentProgress on_work{};                      ///< It gets the work that an assessment has done.
  std::function<void(std::string_view)> on_output{}; ///< It gets what a user's --program prints.
};

/// Solves the request on these ranks. It is collective, and all ranks throw the same errors. Rank 0 gets the run's
/// record, and on the others only its `converged` is set.
[[nodiscard]] Record run_on_real_ranks(MPI_Comm world, const Request& request, const RunHooks& hooks);

/// The name and the version of the MPI library.
[[nodiscard]] std::string mpi_version();
/// The version of hypre, or a phrase that says that this build has none.
[[nodiscard]] std::string multigrid_version();

} // namespace parareal
