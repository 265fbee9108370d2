#pragma once

#include <csignal>
#include <initializer_list>

namespace parareal {

/// Changes which signals this thread holds back, as `pthread_sigmask` does. Returns those that it held before.
inline sigset_t mask_signals(int how, std::initializer_list<int> signals) {
  sigset_t chosen{};
  sigemptyset(&chosen);
  for (const int signal : signals) {
    sigaddset(&chosen, signal);
  }
  sigset_t before{};
  pthread_sigmask(how, &chosen, &before);
  return before;
}

/// Keeps a signal from this thread until the end of the scope, and then restores what the signal did before.
/// Threads that start meanwhile never get it.
class HeldSignal {
public:
  explicit HeldSignal(int signal) : signal_(signal), mask_(mask_signals(SIG_BLOCK, {signal})) {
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
  sigset_t mask_;
  struct sigaction action_ {};
};

} // namespace parareal
