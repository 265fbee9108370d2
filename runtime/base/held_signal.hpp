#pragma once

#include <csignal>

namespace parareal {

/// Keeps a signal from this thread until the end of the scope, and then restores what the signal did before.
/// Threads that start meanwhile never get it.
class HeldSignal {
public:
  explicit HeldSignal(int signal) : signal_(signal) {
    sigset_t only{};
    sigemptyset(&only);
    sigaddset(&only, signal);
    pthread_sigmask(SIG_BLOCK, &only, &mask_);
    sigaction(signal, nullptr, &action_);
  }
  HeldSignal(const HeldSignal&) = delete;
  HeldSignal& operator=(const HeldSignal&) = delete;
  ~HeldSignal() {
    sigaction(signal_, &action_, nullptr);
    pthread_sigmask(SIG_SETMASK, &mask_, nullptr);
  }

private:
  int signal_;
  sigset_t mask_{};
  struct sigaction action_ {};
};

} // namespace parareal
