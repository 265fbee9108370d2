#include "parareal/communicators.hpp"

#include "parareal/errors.hpp"
#include "runtime/support/backend.hpp"
#include "runtime/support/text.hpp"

#include <exception>

namespace parareal {

int rank_in(MPI_Comm comm) {
  int rank = 0;
  MPI_Comm_rank(comm, &rank);
  return rank;
}

int size_of(MPI_Comm comm) {
  int size = 0;
  MPI_Comm_size(comm, &size);
  return size;
}

SpaceTimeSplit::SpaceTimeSplit(MPI_Comm all, int space_ranks) {
  if (space_ranks < 1 || size_of(all) % space_ranks != 0) {
    throw InputError(concat(size_of(all), " ranks do not divide into space groups of ", space_ranks));
  }
  const int rank = rank_in(all);
  MPI_Comm_split(all, rank % space_ranks, rank, &time_);
  MPI_Comm_split(all, rank / space_ranks, rank, &space_);
}

SpaceTimeSplit::~SpaceTimeSplit() {
  int finalized = 0;
  MPI_Finalized(&finalized);
  if (finalized == 0) {
    MPI_Comm_free(&time_);
    MPI_Comm_free(&space_);
  }
}

Environment::Environment() {
  int initialized = 0;
  MPI_Initialized(&initialized);
  owner_ = initialized == 0;
  if (owner_) {
    MPI_Init(nullptr, nullptr);
  }
}

Environment::~Environment() {
  // Finalizing waits for the other ranks, which may never come if only this one is unwinding.
  if (owner_ && std::uncaught_exceptions() == 0) {
    MPI_Finalize();
  }
}

} // namespace parareal
