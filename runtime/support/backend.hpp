// The one seam between real MPI and SMPI. It is chosen at link time: runtime/support/backend_mpi.cpp or
// simulator/smpi/backend_smpi.cpp.
#pragma once

#include "parareal/problem.hpp"
#include "parareal/report.hpp"

#include <mpi.h>

namespace parareal::backend {

/// Seconds, real or virtual.
[[nodiscard]] double now();
/// Lets time pass without working.
void idle(double seconds);
/// Makes a piece of work cost `cost` seconds, when computing it has just taken `computed` real ones.
/// Returns what it cost in the end: real work cannot be shortened, and sleeps overrun.
[[nodiscard]] double spend(double cost, double computed);

/// Whether messages move only while their ranks are inside MPI.
[[nodiscard]] bool needs_progress();
/// MPI_Waitany that does not hold on to a core.
[[nodiscard]] int wait_any(std::span<MPI_Request> requests);
/// MPI_Barrier that does not hold on to a core.
void barrier(MPI_Comm comm);
/// Lets all ranks go at the same moment, and returns it.
[[nodiscard]] double common_start(MPI_Comm comm);

/// One end of the messages between two ranks. `payload` is the size to charge in place of the real one, or 0.
struct Wire {
  MPI_Comm comm = MPI_COMM_NULL;
  int peer = MPI_PROC_NULL;
  int tag = 0;
  std::size_t payload = 0;
  bool synchronous = true; ///< a send completes only when the peer has begun to receive it
  /// The numbers in front of a state. A message of these alone is charged no payload.
  static constexpr std::size_t header = 4;
};
/// The numbers that a message holds for a state of this size. Real MPI pads it to the payload.
[[nodiscard]] std::size_t message_size(const Wire& wire, std::size_t state_size);
void start_send(const Wire& wire, std::span<const double> message, MPI_Request& request);
void start_receive(const Wire& wire, std::span<double> message, MPI_Request& request);
void finish_receive(const Wire& wire, std::span<double> message);

/// A count of the messages under way to each rank, so that a simulator can skip tests that cannot succeed.
void note_sent(MPI_Comm comm, int to);
void note_received();
[[nodiscard]] bool may_have_mail();

/// Call it in a `catch (...)`: a simulator ends a rank by throwing, and that must not be taken for an error.
void pass_on_kill();

/// Lets a launcher override a program's options, and learn how its run ended.
void configure(Options& options);
void publish(const Report& report, const Options& options, const Vector& state);
void publish_failure(bool bad_input, const std::string& message);

} // namespace parareal::backend
