#include "system/process.hpp"

#include "parareal/errors.hpp"
#include "runtime/support/held_signal.hpp"
#include "runtime/support/stopwatch.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <cmath>
#include <csignal>
#include <cstring>
#include <fcntl.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>
#include <utility>

namespace parareal {
namespace {

/// Whether a signal to stop has arrived, and has not yet been passed on to the child.
std::atomic<bool> stop_asked{false};

/// While it exists, it catches the signals that ask this process to stop, and sends the child the command's stop
/// signal.
class StopForwarder {
public:
  explicit StopForwarder(const ChildCommand& command) : command_(command) {
    struct sigaction note {};
    note.sa_handler = [](int) { stop_asked = true; };
    for (std::size_t i = 0; command.stop_signal != 0 && i < stops.size(); ++i) {
      sigaction(stops.at(i), &note, &before_.at(i));
    }
  }
  StopForwarder(const StopForwarder&) = delete;
  StopForwarder& operator=(const StopForwarder&) = delete;
  ~StopForwarder() { restore(); }

  /// Sets up the child's signals between fork and exec. Returns the signal that ends the child.
  [[nodiscard]] int prepare_child() const {
    restore();
    if (command_.stop_signal != 0) {
      setpgid(0, 0); // A terminal's Ctrl-C must reach the child only as the stop signal.
    }
    if (command_.stop_signal == SIGUSR1) {
      // A batch system signals every process. mpiexec would answer by killing its ranks before they have saved.
      mask_signals(SIG_BLOCK, {SIGTERM, SIGINT});
    }
    (void)std::signal(end_signal(), SIG_DFL);
    return end_signal();
  }

  /// Passes on a pending request to stop, once the child is ready for it or has had ten seconds. Call it often.
  void forward(pid_t child) {
    constexpr double patience = 10;
    if (!stop_asked) {
      return;
    }
    asked_at_ = std::min(asked_at_, wall_seconds());
    if (const bool ready = command_.can_stop(); ready || wall_seconds() - asked_at_ > patience) {
      stop_asked = false;
      kill(child, ready ? command_.stop_signal : end_signal());
    }
  }

  /// The signal that ends the child without saving. It is SIGHUP where `prepare_child` blocks SIGTERM.
  [[nodiscard]] int end_signal() const { return command_.stop_signal == SIGUSR1 ? SIGHUP : SIGTERM; }
  /// Whether `forward` has seen a request to stop.
  [[nodiscard]] bool was_asked() const { return std::isfinite(asked_at_); }

private:
  static constexpr std::array stops{SIGTERM, SIGINT, SIGUSR1};

  /// Puts back the signal handlers that the constructor replaced.
  void restore() const {
    for (std::size_t i = 0; command_.stop_signal != 0 && i < stops.size(); ++i) {
      sigaction(stops.at(i), &before_.at(i), nullptr);
    }
  }

  const ChildCommand& command_;
  std::array<struct sigaction, stops.size()> before_{};
  double asked_at_ = HUGE_VAL; ///< When the first request to stop was seen, by `wall_seconds`.
};

/// Returns the child's environment as NAME=VALUE strings: this process's variables, with the command's changes.
std::vector<std::string> environment_for(const ChildCommand& command) {
  std::vector<std::string> variables;
  for (char** variable = environ; *variable != nullptr; ++variable) {
    if (const std::string text = *variable; !command.replaced.contains(text.substr(0, text.find('=')))) {
      variables.push_back(text);
    }
  }
  for (const auto& [name, value] : command.replaced) {
    if (value) {
      variables.push_back(name + '=' + *value);
    }
  }
  for (const auto& [name, value] : command.environment) {
    if (std::getenv(name.c_str()) == nullptr) {
      variables.push_back(name + '=' + value);
    }
  }
  return variables;
}

/// Ends a child once `ChildCommand::is_hung` says so. It first sends a signal that lets the child end its own children,
/// and half a second later SIGKILL.
class Watchdog {
public:
  Watchdog(const ChildCommand& command, pid_t child, int end_signal)
      : command_(command), child_(child), end_signal_(end_signal) {}

  /// Checks on the child, and returns whether to wait for more of its output. Without `is_hung` it is always true.
  [[nodiscard]] bool keeps_waiting() {
    constexpr double grace = 0.5;
    siginfo_t ended{};
    if (!command_.is_hung) {
      return true;
    }
    if (waitid(P_PID, static_cast<id_t>(child_), &ended, WEXITED | WNOHANG | WNOWAIT) != 0 || ended.si_pid != 0) {
      return false;
    }
    if (wall_seconds() > deadline_) {
      kill(child_, SIGKILL);
    } else if (!std::isfinite(deadline_) && command_.is_hung()) {
      kill(child_, end_signal_);
      deadline_ = wall_seconds() + grace;
    }
    return true;
  }

private:
  const ChildCommand& command_;
  pid_t child_;
  int end_signal_;
  double deadline_ = HUGE_VAL; ///< When SIGKILL follows, by `wall_seconds`.
};

/// Reads the child's standard output and standard error until both pipes close, or until they are empty and
/// `keep_waiting` returns false. It calls `keep_waiting` after each signal or output, and at short intervals.
void collect(std::array<pollfd, 2> pipes, const ChildCommand& command, CommandOutcome& outcome,
             const std::function<bool()>& keep_waiting) {
  constexpr int milliseconds = 50;
  std::array<char, 65536> buffer{};
  while (pipes[0].fd >= 0 || pipes[1].fd >= 0) {
    const bool waits = keep_waiting();
    const int ready = poll(pipes.data(), pipes.size(), waits ? milliseconds : 0);
    for (pollfd& pipe : pipes) {
      const ssize_t size = ready > 0 && pipe.revents != 0 ? read(pipe.fd, buffer.data(), buffer.size()) : -1;
      if (size == 0 || (ready == 0 && !waits && pipe.fd >= 0)) {
        close(std::exchange(pipe.fd, -1));
      } else if (size > 0 && &pipe == pipes.data() && command.on_output) {
        command.on_output({buffer.data(), static_cast<std::size_t>(size)});
      } else if (size > 0) {
        (&pipe == pipes.data() ? outcome.output : outcome.errors).append(buffer.data(), static_cast<std::size_t>(size));
      }
    }
  }
}

} // namespace

std::vector<char*> pointers_to(std::vector<std::string>& strings) {
  std::vector<char*> pointers(strings.size() + 1);
  std::ranges::transform(strings, pointers.begin(), [](std::string& each) { return each.data(); });
  return pointers;
}

int wait_for_exit(pid_t child) {
  int status = 0;
  while (waitpid(child, &status, 0) < 0) {
    if (errno != EINTR) {
      return 1; // A status that is lost must never pass for success.
    }
  }
  return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

CommandOutcome run_command(const ChildCommand& command) {
  std::vector<std::string> words = command.words;
  std::vector<std::string> variables = environment_for(command);
  const std::vector<char*> arguments = pointers_to(words);
  const std::vector<char*> environment = pointers_to(variables);
  std::array<int, 2> output{};
  std::array<int, 2> errors{};
  StopForwarder stops(command);
  const pid_t parent = getpid();
  const pid_t child = pipe2(output.data(), O_CLOEXEC) == 0 && pipe2(errors.data(), O_CLOEXEC) == 0 ? fork() : -1;
  if (child < 0) {
    throw RunError("cannot start " + words[0] + ": " + std::strerror(errno));
  }
  constexpr int not_started = 127;
  if (child == 0) {
    prctl(PR_SET_PDEATHSIG, stops.prepare_child());
    if (getppid() != parent) {
      _exit(not_started);
    }
    dup2(open("/dev/null", O_RDONLY | O_CLOEXEC), STDIN_FILENO);
    dup2(output[1], STDOUT_FILENO);
    dup2(errors[1], STDERR_FILENO);
    execvpe(arguments[0], arguments.data(), environment.data());
    if (errno != ENOENT) {
      std::perror(arguments[0]);
    }
    _exit(not_started);
  }
  close(output[1]);
  close(errors[1]);
  CommandOutcome outcome;
  Watchdog watchdog(command, child, stops.end_signal());
  collect({{{output[0], POLLIN, 0}, {errors[0], POLLIN, 0}}}, command, outcome, [&] {
    stops.forward(child);
    return watchdog.keeps_waiting();
  });
  outcome.status = wait_for_exit(child);
  outcome.interrupted = stops.was_asked();
  if (outcome.status == not_started && outcome.errors.empty()) {
    throw InputError("cannot start " + words[0] + ": there is no such program");
  }
  return outcome;
}

std::filesystem::path own_executable() { return std::filesystem::read_symlink("/proc/self/exe"); }

ScratchDirectory::ScratchDirectory() {
  std::error_code error;
  std::string name = std::filesystem::temp_directory_path(error);
  if (!name.starts_with('/') ||
      name.find_first_of(" \t,") != std::string::npos) { // SimGrid's options cannot hold blanks or commas.
    name = "/tmp";
  }
  name += "/parareal-XXXXXX";
  if (mkdtemp(name.data()) == nullptr) {
    throw RunError("cannot create " + name + ": " + std::strerror(errno));
  }
  path_ = name;
}

ScratchDirectory::~ScratchDirectory() {
  if (std::error_code ignored; !kept_) {
    std::filesystem::remove_all(path_, ignored);
  }
}

} // namespace parareal
