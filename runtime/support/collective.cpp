#include "runtime/support/collective.hpp"

#include "runtime/support/archive.hpp"
#include "runtime/support/backend.hpp"

#include <new>
#include <numeric>

namespace parareal {

void maximise(MPI_Comm comm, std::span<double> values) {
  if (comm != MPI_COMM_NULL && !values.empty()) {
    MPI_Allreduce(MPI_IN_PLACE, values.data(), static_cast<int>(values.size()), MPI_DOUBLE, MPI_MAX, comm);
  }
}

void add_up(MPI_Comm comm, std::span<double> values) {
  if (comm != MPI_COMM_NULL) { // MPI_Allreduce may round differently on each rank
    const std::vector<double> own(values.begin(), values.end());
    MPI_Reduce(own.data(), values.data(), static_cast<int>(own.size()), MPI_DOUBLE, MPI_SUM, 0, comm);
    MPI_Bcast(values.data(), static_cast<int>(own.size()), MPI_DOUBLE, 0, comm);
  }
}

double maximum(MPI_Comm comm, double value) {
  maximise(comm, {&value, 1});
  return value;
}

void broadcast(MPI_Comm comm, int root, std::string& bytes) {
  int size = static_cast<int>(bytes.size());
  MPI_Bcast(&size, 1, MPI_INT, root, comm);
  bytes.resize(static_cast<std::size_t>(size));
  MPI_Bcast(bytes.data(), size, MPI_BYTE, root, comm);
}

std::vector<std::string> gather(MPI_Comm comm, const std::string& bytes) {
  constexpr int tag = 20;
  if (rank_in(comm) != 0) {
    const int size = static_cast<int>(bytes.size());
    MPI_Ssend(&size, 1, MPI_INT, 0, tag, comm);
    MPI_Send(bytes.data(), size, MPI_BYTE, 0, tag, comm);
    return {};
  }
  // One rank at a time: the sum of the sizes may not fit MPI_Gatherv's int offsets.
  std::vector<std::string> all{bytes};
  for (int rank = 1; rank < size_of(comm); ++rank) {
    int size = 0;
    MPI_Recv(&size, 1, MPI_INT, rank, tag, comm, MPI_STATUS_IGNORE);
    all.emplace_back(static_cast<std::size_t>(size), '\0');
    MPI_Recv(all.back().data(), size, MPI_BYTE, rank, tag, comm, MPI_STATUS_IGNORE);
  }
  return all;
}

Failure Failure::of(const std::function<void()>& work) {
  try {
    work();
  } catch (const InputError& error) {
    return {true, error.what()};
  } catch (const std::bad_alloc&) {
    return {false, "out of memory"};
  } catch (const std::exception& error) {
    return {false, *error.what() == '\0' ? "an exception with no message" : error.what()};
  } catch (...) {
    backend::pass_on_kill();
    return {false, "an exception of unknown type"};
  }
  return {};
}

void Failure::share(MPI_Comm comm) {
  if (comm == MPI_COMM_NULL) {
    return;
  }
  backend::barrier(comm);
  const int size = size_of(comm);
  const int lowest = size - static_cast<int>(maximum(comm, message.empty() ? 0 : size - rank_in(comm)));
  if (lowest < size) {
    std::string bytes = encode(bad_input, message);
    broadcast(comm, lowest, bytes);
    decode(bytes, bad_input, message);
  }
}

void Failure::rethrow() const {
  if (bad_input) {
    throw InputError(message);
  }
  if (!message.empty()) {
    throw RunError(message);
  }
}

void together(Communicators comms, const std::function<void()>& work) {
  Failure failure = Failure::of(work);
  failure.share(comms.time);
  failure.share(comms.space);
  failure.rethrow();
}

} // namespace parareal
