// Implements backend.hpp for real MPI and the real clock.
#include "runtime/support/backend.hpp"

#include "parareal/communicators.hpp"
#include "runtime/support/errand.hpp"
#include "runtime/support/stopwatch.hpp"

#include <algorithm>
#include <filesystem>
#include <thread>

namespace parareal::backend {

double now() { return wall_seconds(); }

void idle(double seconds) { std::this_thread::sleep_for(std::chrono::duration<double>(seconds)); }

double spend(double cost, double computed) {
  constexpr double longest_overrun = 1e-3;
  thread_local double overrun = 0; // The mean seconds by which recent sleeps overran. The next allows for it.
  const double asked = cost - computed - overrun;
  if (asked <= 0) {
    return computed;
  }
  const double slept = seconds_of([&] { idle(asked); });
  overrun += (std::min(slept - asked, longest_overrun) - overrun) / 8;
  return computed + slept;
}

bool needs_progress() { return true; }

int wait_any(std::span<MPI_Request> requests) {
  // MPI's own waits spin. Spin only briefly, then nap for a small share of the time waited so far.
  constexpr double spin = 30e-6;
  constexpr double longest_nap = 250e-6;
  const double begin = now();
  for (;;) {
    int index = MPI_UNDEFINED;
    int done = 0;
    // Twice, because Open MPI looks at the requests before it moves messages.
    for (int attempt = 0; attempt < 2 && done == 0; ++attempt) {
      MPI_Testany(static_cast<int>(requests.size()), requests.data(), &index, &done, MPI_STATUS_IGNORE);
    }
    if (done != 0) {
      return index;
    }
    if (const double waited = now() - begin; waited > spin) {
      idle(std::min(waited / 16, longest_nap));
    }
  }
}

void barrier(MPI_Comm comm) {
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Ibarrier(comm, &request);
  (void)wait_any({&request, 1});
}

double common_start(MPI_Comm comm) {
  barrier(comm);
  MPI_Barrier(comm); // All ranks are awake now, so they leave this barrier close together.
  return now();
}

std::size_t message_size(const Wire& wire, std::size_t state_size) {
  return Wire::header + std::max(state_size, wire.payload / sizeof(double));
}

void start_send(const Wire& wire, std::span<const double> message, MPI_Request& request) {
  const auto send = wire.synchronous ? MPI_Issend : MPI_Isend;
  send(message.data(), static_cast<int>(message.size()), MPI_DOUBLE, wire.peer, wire.tag, wire.comm, &request);
}

void start_receive(const Wire& wire, std::span<double> message, MPI_Request& request) {
  MPI_Irecv(message.data(), static_cast<int>(message.size()), MPI_DOUBLE, wire.peer, wire.tag, wire.comm, &request);
}

void finish_receive(const Wire& /*wire*/, std::span<double> /*message*/) {}

void imitate_broadcast(MPI_Comm /*comm*/, int /*root*/, std::size_t /*bytes*/) {}

void note_sent(MPI_Comm /*comm*/, int /*to*/) {}
void note_received() {}
bool may_have_mail() { return true; }

void pass_on_kill() {}

void configure(Options& options) {
  if (const Errand* errand = Errand::given()) {
    replace_options(options, errand->options);
  }
}

void publish(const Report& report, const Options& options, const Vector& state) {
  if (const Errand* errand = Errand::given()) {
    errand->leave(Errand::answer_file, encode(RunAnswer{report, values_of(options), state}));
    std::filesystem::remove(std::filesystem::path(errand->directory) / Errand::failure_file); // It has recovered.
  }
}

void publish_failure(bool bad_input, const std::string& message) {
  if (const Errand* errand = Errand::given(); errand != nullptr && rank_in(MPI_COMM_WORLD) == 0) {
    errand->leave(Errand::failure_file, encode(bad_input, message));
  }
}

} // namespace parareal::backend
