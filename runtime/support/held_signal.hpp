// Blocks POSIX signals in the calling thread, for example while a library starts its own threads.
#pragma once

#include <csignal>
#include <initializer_list>

namespace parareal {

/// Changes which signals this thread blocks. `how` is SIG_BLOCK, SIG_UNBLOCK or SIG_SETMASK, as for `pthread_sigmask`.
/// Returns the signals that were blocked before.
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

/// Blocks a signal in this thread until the end of the scope, and then restores the signal's earlier handler, in case a
/// library has replaced it. Threads that start meanwhile inherit the block, and so never get the signal.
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
  sigset_t mask_;              ///< The signals that were blocked before.
  struct sigaction action_ {}; ///< The handler that the signal had before.
};

} // namespace parareal
