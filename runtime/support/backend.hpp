// The only functions that differ between a real run and one under SMPI, SimGrid's simulator of MPI. The linker chooses
// between runtime/support/backend_mpi.cpp and simulator/smpi/backend_smpi.cpp.
#pragma once

#include "parareal/problem.hpp"
#include "parareal/report.hpp"

#include <mpi.h>

namespace parareal::backend {

/// The time in seconds from an arbitrary origin, on the real clock or on the simulated one.
[[nodiscard]] double now();
/// Sleeps for this many real or simulated seconds.
void idle(double seconds);
/// Makes a piece of work last `cost` seconds, after computing it has just taken `computed` real seconds. A real rank
/// sleeps for the rest, and a simulated rank advances its clock by the whole cost. Returns the seconds that the work
/// lasted in the end, since real work cannot be shortened and sleeps overrun.
[[nodiscard]] double spend(double cost, double computed);

/// Whether messages move only while their ranks are inside MPI calls. This is true of real MPI, and not of the
/// simulator.
[[nodiscard]] bool needs_progress();
/// Waits until one of the requests completes, and returns its index. Unlike MPI_Waitany, it does not keep a core busy.
[[nodiscard]] int wait_any(std::span<MPI_Request> requests);
/// Waits for all ranks without keeping a core busy, as MPI_Barrier would. Call it only ahead of a collective: under the
/// simulator it does nothing.
void barrier(MPI_Comm comm);
/// Lets all ranks of the communicator go on at the same moment, and returns that moment on the clock of `now`.
[[nodiscard]] double common_start(MPI_Comm comm);

/// Describes how to send messages to a peer, or to receive them from it.
struct Wire {
  MPI_Comm comm = MPI_COMM_NULL;
  int peer = MPI_PROC_NULL; ///< The rank at the other end.
  int tag = 0;
  std::size_t payload = 0; ///< The bytes that a state is made to take in transit, or 0 for its real size.
  bool synchronous = true; ///< A send completes only when the peer has begun to receive it.
  /// The number of doubles in front of the state in every message. A message of the header alone gets no payload.
  static constexpr std::size_t header = 4;
};
/// The doubles that a message's buffer needs for a state of `state_size` doubles, with the header. Real MPI pads the
/// state to the wire's payload.
[[nodiscard]] std::size_t message_size(const Wire& wire, std::size_t state_size);
/// Starts a non-blocking send to the wire's peer. `message` must stay untouched until `request` completes.
void start_send(const Wire& wire, std::span<const double> message, MPI_Request& request);
/// Posts a non-blocking receive from the wire's peer. Once `request` completes, call `finish_receive`.
void start_receive(const Wire& wire, std::span<double> message, MPI_Request& request);
/// Makes the data of a completed receive available in `message`. Only the simulator has work to do here: with a
/// payload, it sends a dummy of that size and delivers the real numbers separately.
void finish_receive(const Wire& wire, std::span<double> message);

/// Takes as long as a broadcast of this many bytes from the rank `root`. Only the simulator has work to do here.
void imitate_broadcast(MPI_Comm comm, int root, std::size_t bytes);

/// Counts a message as under way to the rank `to`, for `may_have_mail`.
void note_sent(MPI_Comm comm, int to);
/// Counts a message to this rank as received, for `may_have_mail`.
void note_received();
/// Whether a message may be under way to this rank. It lets a simulation skip MPI tests that cannot succeed. Under real
/// MPI it is always true.
[[nodiscard]] bool may_have_mail();

/// Rethrows the current exception if it is the one by which the simulator ends a rank. Call it in every `catch (...)`,
/// so that this is not taken for an error.
void pass_on_kill();

// The last three functions do nothing unless the command has started this program, under the simulator or with
// --program.

/// Overrides a program's options with those that the command was given.
void configure(Options& options);
/// Hands a finished run's report, options and end state to the command.
void publish(const Report& report, const Options& options, const Vector& state);
/// Tells the command why a run failed.
void publish_failure(bool bad_input, const std::string& message);

} // namespace parareal::backend
