// Runs one call of a user's solver program, in such a way that it cannot be left running.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <sys/types.h>
#include <vector>

namespace parareal {

/// A running call of a user's program. It runs under the warden, a small helper program that makes sure that neither it
/// nor anything that it starts outlives this object or this process, however that ends. The program inherits none of
/// this rank's MPI variables, signals or open files.
class WardedProcess {
public:
  /// The name of the file that gets the program's standard output.
  static constexpr const char* output_file = "stdout.txt";
  /// The name of the file that gets the program's standard error.
  static constexpr const char* errors_file = "stderr.txt";

  /// Starts the program in `words`, which also holds its arguments. What it prints goes into files in `directory`,
  /// which the warden removes if this process dies. Throws RunError if the warden cannot be started.
  WardedProcess(const std::vector<std::string>& words, const std::filesystem::path& directory);
  WardedProcess(const WardedProcess&) = delete;
  WardedProcess& operator=(const WardedProcess&) = delete;
  ~WardedProcess();

  /// Waits at most this many seconds for the program to end. Returns its exit code, or 128 plus the signal that ended
  /// it, or nothing if it is still running. Do not call it again once it has returned a status.
  [[nodiscard]] std::optional<int> wait_for(double seconds);

private:
  /// Waits for the warden to end, and returns its status, which is the program's.
  int reap();

  pid_t warden_ = 0; ///< It is 0 once the warden has been reaped.
  /// A socket to the warden. It closes when either side dies, and a byte on it ends the program.
  int line_ = -1;
};

} // namespace parareal
