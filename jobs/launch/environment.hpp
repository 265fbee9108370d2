// How this process was started, and how its MPI begins and ends.
#pragma once

#include "parareal/communicators.hpp"

#include <functional>
#include <memory>

namespace parareal {

enum class StartMode {
  alone,       ///< also as a Slurm step's only task, or from a step's interactive shell
  rank,        ///< by mpirun or srun, as one rank of an MPI job
  unconnected, ///< as one of several tasks of srun, which gives this MPI library no way to join them
};
/// The environment says only this. Which rank a process is, it learns from MPI.
[[nodiscard]] StartMode how_started();
/// Whether mpirun or srun started this very process, and not a script that it is one step of.
[[nodiscard]] bool started_directly();
/// Throws InputError, with the remedy, if the start is `unconnected`. If `starts_ranks`, the first task's script may
/// go on, since it will start ranks of its own.
void refuse_unconnected_start(bool starts_ranks);

/// Starts MPI unless it is running: on this process alone, unless it is a rank.
[[nodiscard]] std::unique_ptr<Environment> start_mpi();
/// Throws InputError if the ranks of a launcher have not found each other.
void require_whole_job();

/// Whether this process is a rank, and its MPI is running.
[[nodiscard]] bool in_mpi_job();
/// Whether this process is the one that speaks.
[[nodiscard]] inline bool is_first_rank() { return !in_mpi_job() || rank_in(MPI_COMM_WORLD) == 0; }
/// Runs `work` here. In an MPI job it is collective, and every rank throws what any of them does.
void on_all_ranks(const std::function<void()>& work);

/// Call it once all results are out. Ends this process with `code` if MPI_Finalize does not return, as happens now and
/// then with MPICH 4.0 over TCP.
void limit_shutdown(int code);

} // namespace parareal
