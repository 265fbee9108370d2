#include "job/process.hpp"

#include "parareal/errors.hpp"

#include <algorithm>
#include <array>
#include <atomic>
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

std::atomic<pid_t> stop_target{0};
std::atomic<int> stop_signal{0};

void forward_stops(pid_t child, int signal) {
  stop_target = child;
  stop_signal = signal;
  for (const int each : {SIGTERM, SIGINT, SIGUSR1}) {
    (void)std::signal(
        each, child == 0 ? SIG_DFL : +[](int) { kill(stop_target, stop_signal); });
  }
}

std::vector<char*> pointers_to(std::vector<std::string>& strings) {
  std::vector<char*> pointers(strings.size() + 1);
  std::ranges::transform(strings, pointers.begin(), [](std::string& each) { return each.data(); });
  return pointers;
}

std::vector<std::string> environment_for(const Command& command) {
  std::vector<std::string> variables;
  for (char** variable = environ; *variable != nullptr; ++variable) {
    variables.emplace_back(*variable);
  }
  for (const auto& [name, value] : command.environment) {
    if (std::getenv(name.c_str()) == nullptr) {
      variables.push_back(name + '=' + value);
    }
  }
  return variables;
}

void collect(std::array<pollfd, 2> pipes, const Command& command, Outcome& outcome) {
  std::array<char, 65536> buffer{};
  while (pipes[0].fd >= 0 || pipes[1].fd >= 0) {
    if (poll(pipes.data(), pipes.size(), -1) < 0) {
      continue;
    }
    for (pollfd& pipe : pipes) {
      const ssize_t size = pipe.revents != 0 ? read(pipe.fd, buffer.data(), buffer.size()) : -1;
      if (size == 0) {
        close(std::exchange(pipe.fd, -1));
      } else if (size > 0) {
        const std::string_view text(buffer.data(), static_cast<std::size_t>(size));
        (&pipe == pipes.data() ? outcome.output : outcome.errors) += text;
        if (&pipe == pipes.data() && command.on_output) {
          command.on_output(text);
        }
      }
    }
  }
}

} // namespace

Outcome run_command(const Command& command) {
  std::vector<std::string> words = command.words;
  std::vector<std::string> variables = environment_for(command);
  const std::vector<char*> arguments = pointers_to(words);
  const std::vector<char*> environment = pointers_to(variables);
  std::array<int, 2> output{};
  std::array<int, 2> errors{};
  const pid_t child = pipe2(output.data(), O_CLOEXEC) == 0 && pipe2(errors.data(), O_CLOEXEC) == 0 ? fork() : -1;
  if (child < 0) {
    throw RunError("cannot start " + words[0] + ": " + std::strerror(errno));
  }
  constexpr int not_started = 127;
  if (child == 0) {
    prctl(PR_SET_PDEATHSIG, SIGTERM);
    if (command.stop_signal != 0) {
      setpgid(0, 0); // a terminal's Ctrl-C must reach it only as the stop signal
    }
    dup2(open("/dev/null", O_RDONLY | O_CLOEXEC), STDIN_FILENO);
    dup2(output[1], STDOUT_FILENO);
    dup2(errors[1], STDERR_FILENO);
    execvpe(arguments[0], arguments.data(), environment.data());
    _exit(not_started);
  }
  close(output[1]);
  close(errors[1]);
  if (command.stop_signal != 0) {
    forward_stops(child, command.stop_signal);
  }
  Outcome outcome;
  collect({{{output[0], POLLIN, 0}, {errors[0], POLLIN, 0}}}, command, outcome);
  int status = 0;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
  }
  if (command.stop_signal != 0) {
    forward_stops(0, 0);
  }
  outcome.status = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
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
      name.find_first_of(" \t,") != std::string::npos) { // SimGrid's options cannot hold these
    name = "/tmp";
  }
  name += "/parareal-XXXXXX";
  if (mkdtemp(name.data()) == nullptr) {
    throw RunError("cannot create " + name + ": " + std::strerror(errno));
  }
  path_ = name;
}

ScratchDirectory::~ScratchDirectory() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

} // namespace parareal
