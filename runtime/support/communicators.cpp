#include "parareal/communicators.hpp"

#include "parareal/errors.hpp"
#include "runtime/support/collective.hpp"
#include "runtime/support/text.hpp"

#include <array>
#include <exception>

namespace parareal {

namespace {

bool is_finalized() {
  int finalized = 0;
  MPI_Finalized(&finalized);
  return finalized != 0;
}

bool is_initialized() {
  int initialized = 0;
  MPI_Initialized(&initialized);
  return initialized != 0;
}

} // namespace

void require_mpi() {
  if (is_finalized()) {
    throw InputError("MPI has been finalized: keep the parareal::Environment in scope, or call MPI_Finalize later");
  }
  if (!is_initialized()) {
    throw InputError("MPI is not initialized: create a parareal::Environment or call MPI_Init first");
  }
}

int rank_in(MPI_Comm comm) {
  require_mpi();
  int rank = 0;
  require_mpi_success(MPI_Comm_rank(comm, &rank), "MPI_Comm_rank");
  return rank;
}

int size_of(MPI_Comm comm) {
  require_mpi();
  int size = 0;
  require_mpi_success(MPI_Comm_size(comm, &size), "MPI_Comm_size");
  return size;
}

void require_intracommunicator(MPI_Comm comm) {
  require_mpi();
  int joins_two_groups = 0;
  if (comm != MPI_COMM_NULL) {
    require_mpi_success(MPI_Comm_test_inter(comm, &joins_two_groups), "MPI_Comm_test_inter");
  }
  if (joins_two_groups != 0) {
    throw InputError("an intercommunicator cannot carry a run: pass the communicator of one of its groups, or join "
                     "the two with MPI_Intercomm_merge");
  }
}

void require_mpi_success(int code, const char* call) {
  if (code != MPI_SUCCESS) {
    std::array<char, MPI_MAX_ERROR_STRING + 1> reason{};
    int length = 0;
    MPI_Error_string(code, reason.data(), &length);
    throw RunError(concat(call, " failed: ", reason.data()));
  }
}

SpaceTimeSplit::SpaceTimeSplit(MPI_Comm all, int space_ranks) {
  require_intracommunicator(all);
  if (space_ranks < 1 || size_of(all) % space_ranks != 0) {
    throw InputError(concat(size_of(all), " ranks do not divide into space groups of ", space_ranks));
  }
  const int rank = rank_in(all);
  require_mpi_success(MPI_Comm_split(all, rank % space_ranks, rank, &time_), "MPI_Comm_split");
  require_mpi_success(MPI_Comm_split(all, rank / space_ranks, rank, &space_), "MPI_Comm_split");
}

SpaceTimeSplit::~SpaceTimeSplit() {
  if (!is_finalized()) {
    MPI_Comm_free(&time_);
    MPI_Comm_free(&space_);
  }
}

Environment::Environment() : owner_(!is_initialized() && !is_finalized()) {
  if (owner_) {
    int provided = 0;
    if (MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &provided) != MPI_SUCCESS) {
      throw RunError("MPI could not be initialized");
    }
  }
}

Environment::~Environment() {
  // Finalizing waits for the other ranks, which may never come if only this one is unwinding.
  if (owner_ && std::uncaught_exceptions() == 0 && !is_finalized()) {
    MPI_Finalize();
  }
}

} // namespace parareal
