// Starts a user's own MPI program on real ranks, and collects what the library in it has found.
#pragma once

#include "jobs/launch/launch.hpp"

namespace parareal {

/// Runs the request's --program, with the request's options in place of its own. Returns the record of its last solve.
[[nodiscard]] Record run_program(const Request& request, const std::vector<std::string>& mpiexec,
                                 const RunHooks& hooks);

/// Starts the request's --program, and has its first solve assessed and not run. The program ends there.
[[nodiscard]] AssessmentRecord assess_program(const Request& request, const std::vector<std::string>& mpiexec,
                                              const RunHooks& hooks);

/// Measures the costs of a --program by an assessment, and the network with messages of the size of its states.
[[nodiscard]] Measurements measure_program(const Request& request, const std::vector<std::string>& mpiexec,
                                           const RunHooks& hooks);

} // namespace parareal
