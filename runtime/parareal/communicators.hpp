#pragma once

#include <mpi.h>

namespace parareal {

/// Where a run takes place. A plain MPI_Comm converts to this.
struct Communicators {
  Communicators(MPI_Comm over_time, MPI_Comm over_space = MPI_COMM_NULL) : time(over_time), space(over_space) {}
  MPI_Comm time;  ///< its ranks share out the slices
  MPI_Comm space; ///< its ranks hold parts of the same states, and call the propagators together
};

/// Splits a communicator into groups of `space_ranks` consecutive ranks, each working on the same slices.
/// Collective; destroy it before MPI is finalized.
class SpaceTimeSplit {
public:
  SpaceTimeSplit(MPI_Comm all, int space_ranks);
  SpaceTimeSplit(const SpaceTimeSplit&) = delete;
  SpaceTimeSplit& operator=(const SpaceTimeSplit&) = delete;
  ~SpaceTimeSplit();

  [[nodiscard]] MPI_Comm time() const { return time_; }
  [[nodiscard]] MPI_Comm space() const { return space_; }
  operator Communicators() const { return {time_, space_}; }

private:
  MPI_Comm time_ = MPI_COMM_NULL;
  MPI_Comm space_ = MPI_COMM_NULL;
};

/// Initializes MPI and finalizes it at the end of its scope, unless the program has initialized it already.
class Environment {
public:
  Environment();
  Environment(const Environment&) = delete;
  Environment& operator=(const Environment&) = delete;
  ~Environment();

private:
  bool owner_ = false;
};

[[nodiscard]] int rank_in(MPI_Comm comm);
[[nodiscard]] int size_of(MPI_Comm comm);

} // namespace parareal
