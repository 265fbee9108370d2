// warden DIRECTORY PROGRAM [ARGUMENT]...
//
// Runs a user's solver program for a rank, ends all processes that it leaves behind, and exits with its status.
// The rank holds the other end of the standard input, and sends a byte to end the program early. If the input closes,
// the rank has died, so the warden ends the program and removes DIRECTORY too.
//
// The warden is a program of its own because a rank that is killed cannot clean up. It is small because it starts once
// for each call.
#include "system/reaper.hpp"

#include <array>
#include <csignal>
#include <cstdio>
#include <cstring>
#include <fcntl.h>
#include <filesystem>
#include <poll.h>
#include <sys/signalfd.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

namespace {

constexpr int not_started = 127; ///< The exit code for a program that cannot be started, as in a shell.

/// Replaces this process with the program, which gets default signals, a process group of its own and no input.
[[noreturn]] void exec_program(char** words) {
  for (int signal = 1; signal < NSIG; ++signal) {
    (void)std::signal(signal, SIG_DFL);
  }
  sigset_t none;
  sigemptyset(&none);
  sigprocmask(SIG_SETMASK, &none, nullptr);
  setpgid(0, 0);
  dup2(open("/dev/null", O_RDONLY | O_CLOEXEC), STDIN_FILENO);
  execvp(words[0], words);
  (void)std::fprintf(stderr, "cannot start %s: %s\n", words[0], std::strerror(errno));
  _exit(not_started);
}

void close_inherited_files() {
  constexpr int usual_limit = 1024;
  if (syscall(SYS_close_range, STDERR_FILENO + 1, ~0U, 0) != 0) { // Linux before 5.9 lacks this call.
    for (int file = STDERR_FILENO + 1; file < usual_limit; ++file) {
      close(file);
    }
  }
}

/// Runs the program until it ends, or until the rank sends a byte or dies. Returns the status for the warden to exit
/// with.
int watch(char** words) {
  constexpr int grace_milliseconds = 100;
  const parareal::Reaper reaper;
  sigset_t ends;
  sigemptyset(&ends);
  sigaddset(&ends, SIGCHLD);
  std::array<pollfd, 2> watched{{{signalfd(-1, &ends, SFD_CLOEXEC), POLLIN, 0}, {STDIN_FILENO, POLLIN, 0}}};
  const pid_t program = fork();
  if (program == 0) {
    exec_program(words);
  }
  for (signalfd_siginfo signal{}; program > 0 && poll(watched.data(), watched.size(), -1) > 0;) {
    if (watched[1].revents != 0 || read(watched[0].fd, &signal, sizeof signal) < 0) {
      kill(-program, SIGTERM); // The program gets a moment to end by itself, before the reaper kills it.
      poll(watched.data(), 1, grace_milliseconds);
      return 128 + SIGTERM;
    }
    int status = 0;
    for (pid_t ended = 0; (ended = waitpid(-1, &status, WNOHANG)) > 0;) {
      if (ended == program) {
        return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
      }
    }
  }
  std::perror(words[0]);
  return not_started;
}

} // namespace

int main(int argc, char** argv) {
  if (argc < 3) {
    return not_started;
  }
  setsid(); // A terminal's Ctrl-C, or a launcher that kills the rank's process group, must not reach the warden.
  sigset_t all;
  sigfillset(&all);
  sigprocmask(SIG_SETMASK, &all, nullptr);
  (void)std::signal(SIGCHLD, SIG_DFL);
  close_inherited_files();
  const int status = watch(argv + 2);
  pollfd line{STDIN_FILENO, POLLIN, 0};
  if (std::error_code ignored; poll(&line, 1, 0) > 0 && (line.revents & POLLHUP) != 0) {
    std::filesystem::remove_all(argv[1], ignored);
  }
  return status;
}
