#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <sys/types.h>
#include <vector>

namespace parareal {

/// A user's program, which runs beside this process under a warden. Neither it nor anything that it starts outlives
/// this object, or this process, however that ends. It gets none of this rank's MPI variables, signals or open files.
class WardedProcess {
public:
  static constexpr const char* output_file = "stdout.txt";
  static constexpr const char* errors_file = "stderr.txt";

  /// Those two files go into the directory, which the warden removes if this process dies. Throws RunError.
  WardedProcess(const std::vector<std::string>& words, const std::filesystem::path& directory);
  WardedProcess(const WardedProcess&) = delete;
  WardedProcess& operator=(const WardedProcess&) = delete;
  ~WardedProcess();

  /// Its exit code, or 128 plus its signal, if it ends within these seconds.
  [[nodiscard]] std::optional<int> wait_for(double seconds);

private:
  int reap();

  pid_t warden_ = 0;
  int line_ = -1; ///< a socket, which closes when either end dies
};

} // namespace parareal
