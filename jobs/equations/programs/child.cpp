#include "jobs/equations/programs/child.hpp"

#include "parareal/errors.hpp"
#include "system/process.hpp"

#include <algorithm>
#include <array>
#include <cstring>
#include <dlfcn.h>
#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>
#include <utility>

namespace parareal {
namespace {

/// Whether an environment entry, NAME=VALUE, says where an MPI library is installed, which compilers it uses, or who
/// may run it. A user's program may need these as much as this one does.
bool describes_installation(std::string_view variable) {
  static constexpr std::array ends{"PREFIX", "DIR",  "ROOT", "ROOT_CONFIRM", "_CC",  "_CXX",
                                   "_FC",    "_F77", "_F90", "FLAGS",        "_LIBS"};
  const std::string_view name = variable.substr(0, variable.find('='));
  // Open MPI's launcher also sets folders, such as PMIX_SERVER_TMPDIR, for the one job.
  return !name.ends_with("TMPDIR") && std::ranges::any_of(ends, [&](const char* end) { return name.ends_with(end); });
}

/// Whether an environment entry, NAME=VALUE, would make a user's MPI program take itself for a rank of this run.
bool belongs_to_this_rank(std::string_view variable) {
  static constexpr std::array starts{"OMPI_",
                                     "OPAL_",
                                     "ORTE_",
                                     "PRTE_",
                                     "PMIX_",
                                     "PMI_",
                                     "HYDRA_",
                                     "HYDI_",
                                     "MPIR_CVAR_",
                                     "MPI_LOCAL",
                                     "MPICH_INTERFACE_HOSTNAME=",
                                     "I_MPI_",
                                     "MV2_COMM_WORLD",
                                     "PALS_",
                                     "SLURM_STEP",
                                     "SLURM_PROCID=",
                                     "SLURM_LOCALID=",
                                     "SLURM_GTIDS=",
                                     "SLURM_MPI_TYPE=",
                                     "SLURM_PMI",
                                     "SLURM_SRUN_COMM",
                                     "PARAREAL_SIMULATION="};
  return !describes_installation(variable) &&
         std::ranges::any_of(starts, [&](const char* start) { return variable.starts_with(start); });
}

/// Finds the warden program. In a simulation the executable is SimGrid's, so it looks beside the module that holds this
/// code.
std::filesystem::path warden_path() {
  static const char marker = 0;
  Dl_info own{};
  return dladdr(&marker, &own) != 0 && std::string_view(own.dli_fname).ends_with(".so")
             ? std::filesystem::path(own.dli_fname).replace_filename("warden")
             : installed(PARAREAL_LIBEXEC "/warden");
}

} // namespace

WardedProcess::WardedProcess(const std::vector<std::string>& words, const std::filesystem::path& directory) {
  static const std::string warden = warden_path();
  std::vector<std::string> all{warden, directory};
  all.insert(all.end(), words.begin(), words.end());
  std::vector<char*> environment;
  for (char** variable = environ; *variable != nullptr; ++variable) {
    if (!belongs_to_this_rank(*variable)) {
      environment.push_back(*variable);
    }
  }
  environment.push_back(nullptr);

  std::array<int, 2> line{};
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, line.data()) != 0) {
    throw RunError("cannot start " + words[0] + ": " + std::strerror(errno));
  }
  posix_spawn_file_actions_t files;
  posix_spawn_file_actions_init(&files);
  posix_spawn_file_actions_adddup2(&files, line[1], STDIN_FILENO);
  posix_spawn_file_actions_addopen(&files, STDOUT_FILENO, (directory / output_file).c_str(), O_WRONLY | O_CREAT, 0666);
  posix_spawn_file_actions_addopen(&files, STDERR_FILENO, (directory / errors_file).c_str(), O_WRONLY | O_CREAT, 0666);
  const int error = posix_spawn(&warden_, warden.c_str(), &files, nullptr, pointers_to(all).data(), environment.data());
  posix_spawn_file_actions_destroy(&files);
  close(line[1]);
  line_ = line[0];
  if (error != 0) {
    close(line_);
    throw RunError("cannot start " + warden + ": " + std::strerror(error));
  }
}

WardedProcess::~WardedProcess() {
  if (warden_ != 0) {
    (void)send(line_, "", 1, MSG_NOSIGNAL);
    (void)reap();
  }
  close(line_);
}

std::optional<int> WardedProcess::wait_for(double seconds) {
  pollfd line{line_, POLLIN, 0};
  return poll(&line, 1, static_cast<int>(1000 * seconds)) > 0 ? std::optional(reap()) : std::nullopt;
}

int WardedProcess::reap() { return wait_for_exit(std::exchange(warden_, 0)); }

} // namespace parareal
