// Starts this program again on several ranks, and brings their answer back.
#pragma once

#include "job/json.hpp"
#include "parareal/options.hpp"

#include <optional>

namespace parareal {

/// The rank that mpirun or srun has given this process; nothing if it was started on its own.
[[nodiscard]] std::optional<int> launched_rank();
[[nodiscard]] std::optional<int> launched_size();

/// The settings under which MPI runs as root, on more ranks than cores, or alone. Call before MPI starts.
void prepare_mpi();

/// Call it once all results are out. Ends this process with `code` if MPI_Finalize does not return, as happens now and
/// then with MPICH 4.0 over TCP.
void limit_shutdown(int code);

struct Launch {
  int ranks = 1;
  std::vector<std::string> mpiexec{}; ///< the command up to its `-n`; empty: the MPI library's own
  bool stops_cleanly = false;         ///< whether the ranks handle SIGUSR1
  std::function<void(const Progress&)> progress{};
};

/// Runs `parareal rank REQUEST` on the ranks and returns rank 0's answer, or throws what they threw.
[[nodiscard]] Json launch(const Launch& how, const Json& request);

/// The other end: these go to the launcher on standard output.
[[nodiscard]] Json request_from(std::string_view argument);
void send_progress(const Progress& progress);
void send_answer(const Json& answer);
void send_failure(bool bad_input, const std::string& message);

} // namespace parareal
