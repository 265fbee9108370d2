// Small blocking collectives, for use before and after a schedule.
#pragma once

#include "parareal/communicators.hpp"

#include <functional>
#include <span>
#include <string>
#include <vector>

namespace parareal {

/// Throws InputError before MPI_Init and after MPI_Finalize, when any other call would abort the program.
void require_mpi();

/// A private copy of a communicator, so that the kernel's messages never meet the user's.
class OwnComm {
public:
  explicit OwnComm(MPI_Comm comm) {
    if (comm != MPI_COMM_NULL) {
      MPI_Comm_dup(comm, &comm_);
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
/// The same for the sum. All ranks get the same bits.
void add_up(MPI_Comm comm, std::span<double> values);
[[nodiscard]] double maximum(MPI_Comm comm, double value);
[[nodiscard]] inline bool any(MPI_Comm comm, bool value) { return maximum(comm, value ? 1 : 0) > 0; }

void broadcast(MPI_Comm comm, int root, std::string& bytes);
/// Every rank's bytes on rank 0; nothing elsewhere.
[[nodiscard]] std::vector<std::string> gather(MPI_Comm comm, const std::string& bytes);

/// An exception held as a value. Under SMPI ranks share the current exception, so no MPI call may be made
/// inside a catch block.
struct Failure {
  bool bad_input = false;
  std::string message; ///< empty: no failure

  [[nodiscard]] static Failure of(const std::function<void()>& work);
  /// Gives every rank the failure of the lowest rank that has one.
  void share(MPI_Comm comm);
  void rethrow() const;
};

/// Runs `work` on this rank. If it throws on any rank, all ranks throw that InputError or RunError.
void together(Communicators comms, const std::function<void()>& work);

} // namespace parareal
