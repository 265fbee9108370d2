#include "jobs/running/ranks/message_times.hpp"

#include "runtime/support/backend.hpp"
#include "runtime/support/collective.hpp"
#include "runtime/support/median.hpp"
#include "runtime/support/stopwatch.hpp"

#include <set>

namespace parareal {
namespace {

/// Returns the median seconds for a message to go from rank 0 to `peer` and back, sent and awaited as the kernel does
/// it. Both ranks must call this. Rank 0 sleeps for `pause` seconds before each trip.
double round_trip_seconds(MPI_Comm world, int peer, std::size_t bytes, double pause) {
  const int rank = rank_in(world);
  const backend::Wire wire{world, rank == 0 ? peer : 0, 1};
  Vector message(std::max<std::size_t>(bytes / sizeof(double), 1));
  const auto pass = [&](bool sending) {
    MPI_Request request = MPI_REQUEST_NULL;
    sending ? backend::start_send(wire, message, request) : backend::start_receive(wire, message, request);
    (void)backend::wait_any({&request, 1});
  };
  Vector times;
  const double begin = wall_seconds();
  for (bool more = true; more; more = message[0] != 0) {
    // The message's first number says whether another trip follows. Rank 0's value overwrites the peer's.
    message[0] = times.size() < 3 || (times.size() < 50 && wall_seconds() - begin < 0.1) ? 1 : 0;
    backend::idle(rank == 0 ? pause : 0);
    times.push_back(seconds_of([&] {
      pass(rank == 0);
      pass(rank != 0);
    }));
  }
  return median({times.begin() + 1, times.end()});
}

/// Returns the seconds for a message from rank 0 to reach a `peer` that has been waiting for a while, as in a run. A
/// waiting rank sleeps between its checks for messages, which adds to the time.
double one_way_seconds(MPI_Comm world, int peer, std::size_t bytes) {
  const double wide_awake = round_trip_seconds(world, peer, bytes, 0) / 2;
  return std::max(wide_awake, round_trip_seconds(world, peer, bytes, 0.005) - wide_awake);
}

} // namespace

std::vector<MessageTime> measure_messages(MPI_Comm world, int peer, std::size_t state_bytes) {
  std::vector<MessageTime> times;
  const int rank = rank_in(world);
  if (peer > 0 && (rank == 0 || rank == peer)) {
    for (const std::size_t bytes :
         std::set<std::size_t>{8, 1024, 4096, 16384, 65536, 131072, 262144, 1048576, state_bytes}) {
      times.push_back({bytes, one_way_seconds(world, peer, bytes)});
    }
  }
  backend::barrier(world);
  return times;
}

} // namespace parareal
