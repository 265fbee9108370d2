// How this process was started, and how its MPI begins and ends.
#pragma once

#include "parareal/communicators.hpp"

#include <functional>
#include <memory>
#include <optional>

namespace parareal {

/// The rank that mpirun or srun has given this process; nothing if it was started on its own.
[[nodiscard]] std::optional<int> launched_rank();
[[nodiscard]] std::optional<int> launched_size();
/// Whether this process is the one that speaks.
[[nodiscard]] inline bool is_first_rank() { return launched_rank().value_or(0) == 0; }

/// Runs `work` here. Under a launcher it is collective, and every rank throws what any of them does.
void on_all_ranks(const std::function<void()>& work);

/// Starts MPI unless it is running: without a daemon if this process was started on its own.
[[nodiscard]] std::unique_ptr<Environment> start_mpi();

/// Call it once all results are out. Ends this process with `code` if MPI_Finalize does not return, as happens now and
/// then with MPICH 4.0 over TCP.
void limit_shutdown(int code);

} // namespace parareal
