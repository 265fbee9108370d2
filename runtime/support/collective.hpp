// Small blocking collectives, and a way to make all ranks fail together. Every rank of a communicator must join each
// call that takes it.
#pragma once

#include "parareal/communicators.hpp"

#include <functional>
#include <span>
#include <string>
#include <vector>

namespace parareal {

/// Throws InputError before MPI_Init and after MPI_Finalize, when any other call would abort the program.
void require_mpi();

/// Owns a duplicate of a communicator, so that the library's messages never meet the user's. The duplicate of
/// MPI_COMM_NULL is MPI_COMM_NULL. An MPI error on the duplicate ends the whole job, even if the original returns its
/// errors, because the ranks cannot agree on a failure once their messages fail. So calls on it need no checks.
class OwnComm {
public:
  explicit OwnComm(MPI_Comm comm) {
    if (comm != MPI_COMM_NULL) {
      require_mpi_success(MPI_Comm_dup(comm, &comm_), "MPI_Comm_dup");
      MPI_Comm_set_errhandler(comm_, MPI_ERRORS_ARE_FATAL);
    }
  }
  OwnComm(const OwnComm&) = delete;
  OwnComm& operator=(const OwnComm&) = delete;
  ~OwnComm() {
    if (comm_ != MPI_COMM_NULL) {
      MPI_Comm_free(&comm_);
    }
  }
  [[nodiscard]] MPI_Comm get() const { return comm_; }

private:
  MPI_Comm comm_ = MPI_COMM_NULL;
};

/// Replaces each value by its maximum over the ranks. A null communicator counts as a single rank.
void maximise(MPI_Comm comm, std::span<double> values);
/// Replaces each value by its sum over the ranks, which all get exactly the same result. A null communicator counts as
/// a single rank.
void add_up(MPI_Comm comm, std::span<double> values);
/// The largest of the ranks' values. A null communicator counts as a single rank.
[[nodiscard]] double maximum(MPI_Comm comm, double value);
/// Whether the value is true on any rank. A null communicator counts as a single rank.
[[nodiscard]] inline bool any(MPI_Comm comm, bool value) { return maximum(comm, value ? 1 : 0) > 0; }
/// Whether the value is true on any rank of a run, in time or in space.
[[nodiscard]] inline bool on_any_rank(Communicators comms, bool value) {
  return any(comms.space, any(comms.time, value));
}

/// Replaces every rank's bytes by those of the rank `root`, whatever their length.
void broadcast(MPI_Comm comm, int root, std::string& bytes);
/// Collects every rank's bytes on rank 0, in the order of the ranks. The other ranks get an empty list.
[[nodiscard]] std::vector<std::string> gather(MPI_Comm comm, const std::string& bytes);

/// An exception held as a value, so that it can be sent to other ranks and thrown later. Simulated ranks share the
/// current exception, so no MPI call may be made inside a catch block.
struct Failure {
  bool bad_input = false; ///< The exception was an InputError.
  std::string message;    ///< The exception's text. It is empty if nothing failed.

  /// Runs `work`, and returns what it threw. The result's message is empty if it threw nothing.
  [[nodiscard]] static Failure of(const std::function<void()>& work);
  /// Gives every rank the failure of the lowest rank that has one.
  void share(MPI_Comm comm);
  /// Throws the failure as an InputError or a RunError. It does nothing if nothing failed.
  void rethrow() const;
};

/// Runs `work` on this rank. If it throws on any rank, all ranks throw that InputError or RunError.
void together(Communicators comms, const std::function<void()>& work);

} // namespace parareal
