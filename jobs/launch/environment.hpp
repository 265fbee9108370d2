// Finds out whether a launcher such as mpirun or srun started this process, and starts and ends MPI to suit.
#pragma once

#include "parareal/communicators.hpp"

#include <functional>
#include <memory>

namespace parareal {

/// How this process was started, which decides whether it has other ranks to work with.
enum class StartMode {
  /// By itself. A Slurm step's only task counts as alone, and so does a command in a step's interactive shell.
  alone,
  rank,        ///< By mpirun or srun, as one rank of an MPI job.
  unconnected, ///< As one of several tasks of srun, which gives this MPI library no way to join them.
};
/// Tells from the environment variables how this process was started. Only MPI can tell which rank it is. In a process
/// that is no rank, the first call also removes the variables that would tie it to a Slurm step.
[[nodiscard]] StartMode how_started();
/// Whether mpirun or srun is this process's parent. It is false if they started a script that runs this program.
[[nodiscard]] bool started_directly();
/// Throws InputError, with the remedy, if the start mode is `unconnected`. `starts_ranks` says that this command will
/// start ranks of its own, in which case it may go on if a script in srun's first task runs it.
void refuse_unconnected_start(bool starts_ranks);

/// Starts MPI unless it is running, and returns the object that keeps it running. A process that is no rank gets an MPI
/// world of its own.
[[nodiscard]] std::unique_ptr<Environment> start_mpi();
/// Throws InputError if a launcher started several ranks and MPI sees only one, as happens when the launcher belongs to
/// another MPI library.
void require_whole_job();

/// Whether a launcher started this process as a rank, and MPI is running.
[[nodiscard]] bool in_mpi_job();
/// Whether this process is the one that prints for the user: rank 0 of an MPI job, or a process outside any.
[[nodiscard]] inline bool is_first_rank() { return !in_mpi_job() || rank_in(MPI_COMM_WORLD) == 0; }
/// Calls `work` on this process. In an MPI job all ranks must call this, and if one throws, all throw its error.
void on_all_ranks(const std::function<void()>& work);

/// Ends this process with the exit code `code` if it is still running in 15 seconds. Call it once all results are out,
/// since MPI_Finalize sometimes hangs with MPICH 4.0 over TCP.
void limit_shutdown(int code);

} // namespace parareal
