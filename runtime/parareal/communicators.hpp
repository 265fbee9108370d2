// The MPI communicators that a run uses, and helpers that start MPI and split its ranks over time and space.
#pragma once

#include <mpi.h>

namespace parareal {

/// The ranks on which a run takes place. A plain MPI_Comm converts to this, for a run that is parallel only in time.
struct Communicators {
  Communicators(MPI_Comm over_time, MPI_Comm over_space = MPI_COMM_NULL) : time(over_time), space(over_space) {}
  /// Joins the ranks that share out the slices.
  MPI_Comm time;
  /// Joins the ranks that hold parts of the same states, and call the propagators together. It is MPI_COMM_NULL if each
  /// rank holds whole states.
  MPI_Comm space;
};

/// Makes the communicators for a run that is parallel in both space and time. It splits `all` into groups of
/// `space_ranks` consecutive ranks, and the ranks of a group work on the same slices. All ranks must construct it
/// together, and should destroy it before MPI is finalized.
class SpaceTimeSplit {
public:
  /// Throws InputError unless `space_ranks` is positive and divides the number of ranks.
  SpaceTimeSplit(MPI_Comm all, int space_ranks);
  SpaceTimeSplit(const SpaceTimeSplit&) = delete;
  SpaceTimeSplit& operator=(const SpaceTimeSplit&) = delete;
  ~SpaceTimeSplit();

  /// Joins this rank with the ranks of the other groups that hold the same part of the state.
  [[nodiscard]] MPI_Comm time() const { return time_; }
  /// Joins the ranks of this rank's group.
  [[nodiscard]] MPI_Comm space() const { return space_; }
  operator Communicators() const { return {time_, space_}; }

private:
  MPI_Comm time_ = MPI_COMM_NULL;
  MPI_Comm space_ = MPI_COMM_NULL;
};

/// Initializes MPI, and finalizes it at the end of its scope. It does neither if the program has initialized MPI
/// already. It asks for MPI_THREAD_SERIALIZED, so the program may have threads, of which one at a time calls MPI.
class Environment {
public:
  Environment();
  Environment(const Environment&) = delete;
  Environment& operator=(const Environment&) = delete;
  ~Environment();

private:
  bool owner_ = false; ///< This object has initialized MPI, and so must finalize it.
};

/// This process's rank in the communicator. Throws InputError if MPI is not running.
[[nodiscard]] int rank_in(MPI_Comm comm);
/// The number of ranks in the communicator. Throws InputError if MPI is not running.
[[nodiscard]] int size_of(MPI_Comm comm);

/// Throws InputError if MPI is not running, or if `comm` is an intercommunicator, which joins two separate groups of
/// ranks and so cannot carry a run. MPI_COMM_NULL passes. It sends no message.
void require_intracommunicator(MPI_Comm comm);
/// Throws a RunError with MPI's own explanation, unless `code`, which the MPI function named `call` has returned, is
/// MPI_SUCCESS. MPI returns errors only on communicators that are set to do so, as those of mpi4py are.
void require_mpi_success(int code, const char* call);

} // namespace parareal
