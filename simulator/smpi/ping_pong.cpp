// The MPI program that times messages under SMPI, as the usual benchmarks do on a real cluster.
//   ping_pong BYTES...
// The first half of the ranks sends to the second. For each size, the answer's state has the seconds that a message of
// the first pair takes one way, and then the bytes per second when all pairs send many at once.
#include "parareal/run.hpp"
#include "runtime/support/backend.hpp"
#include "runtime/support/collective.hpp"

#include <string>

namespace {

using namespace parareal;

/// The number of messages that each pair has under way at once, as in osu_mbw_mr.
constexpr int messages_at_once = 64;

/// One end of a pair of ranks, with a buffer whose content SMPI never copies.
struct Pair {
  bool sends = false;
  int peer = 0;
  void* buffer = nullptr;

  /// Sends or receives `count` messages of `size` bytes at once, and waits for all of them.
  void pass(bool sending, int count, int size) const {
    std::vector<MPI_Request> requests(static_cast<std::size_t>(count));
    for (MPI_Request& request : requests) {
      sending ? MPI_Isend(buffer, size, MPI_BYTE, peer, 0, MPI_COMM_WORLD, &request)
              : MPI_Irecv(buffer, size, MPI_BYTE, peer, 0, MPI_COMM_WORLD, &request);
    }
    MPI_Waitall(count, requests.data(), MPI_STATUSES_IGNORE);
  }
};

/// Returns the seconds until the last rank has done the work, which all begin together.
double time_together(const std::function<void()>& work) {
  const double start = backend::common_start(MPI_COMM_WORLD);
  work();
  return maximum(MPI_COMM_WORLD, backend::now() - start);
}

} // namespace

int main(int argc, char** argv) {
  const Environment mpi;
  const int pairs = size_of(MPI_COMM_WORLD) / 2;
  const int rank = rank_in(MPI_COMM_WORLD);
  Vector answer;
  for (const std::string& word : std::vector<std::string>(argv + 1, argv + argc)) {
    const int bytes = std::stoi(word);
    const Pair pair{rank < pairs, (rank + pairs) % (2 * pairs),
                    SMPI_SHARED_MALLOC(static_cast<std::size_t>(bytes) + 1)};
    double round_trip = backend::common_start(MPI_COMM_WORLD);
    if (rank % pairs == 0) {
      pair.pass(pair.sends, 1, bytes);
      pair.pass(!pair.sends, 1, bytes);
      round_trip = backend::now() - round_trip;
    }
    const double stream = time_together([&] {
      pair.pass(pair.sends, messages_at_once, bytes);
      pair.pass(!pair.sends, 1, 0);
    });
    answer.insert(answer.end(), {round_trip / 2, static_cast<double>(bytes) * messages_at_once * pairs / stream});
    SMPI_SHARED_FREE(pair.buffer);
  }
  if (rank == 0) {
    backend::publish({}, {}, answer);
  }
}
