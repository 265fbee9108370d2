#include "runtime/driver/observers.hpp"

#include "parareal/solver_calls.hpp"
#include "runtime/support/collective.hpp"

namespace parareal {
namespace {

/// The MPI tag of the states for the observers. It differs from the tags that the Channel uses.
constexpr int observer_tag = 3;

/// Sends numbers to rank 0 for its observers, and waits until it receives them.
void send_to_first(MPI_Comm comm, std::span<const double> numbers) {
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Issend(numbers.data(), static_cast<int>(numbers.size()), MPI_DOUBLE, 0, observer_tag, comm, &request);
  (void)backend::wait_any({&request, 1});
}

/// On rank 0, receives the numbers that `owner` sends with `send_to_first`.
void receive_from(MPI_Comm comm, std::size_t owner, std::span<double> numbers) {
  MPI_Recv(numbers.data(), static_cast<int>(numbers.size()), MPI_DOUBLE, static_cast<int>(owner), observer_tag, comm,
           MPI_STATUS_IGNORE);
}

} // namespace

void show_to_observers(RunContext& context, const Partition& partition, Block& block, Vector& buffer,
                       bool with_samples) {
  MPI_Comm comm = context.comms.time;
  const auto rank = static_cast<std::size_t>(rank_in(comm));
  for (std::size_t i = 0; rank != 0 && i < partition.count(rank); ++i) {
    send_to_first(comm, block.output_of(i));
    if (const Vector& samples = block.slices()[i].solved.output.samples; with_samples) {
      send_to_first(comm, std::array{static_cast<double>(samples.size())});
      send_to_first(comm, samples);
    }
  }
  Failure failure;
  bool stopped = false;
  Vector samples;
  for (std::size_t owner = 0; rank == 0 && owner < partition.ranks; ++owner) {
    for (std::size_t i = 0; i < partition.count(owner); ++i) {
      if (owner != 0) {
        receive_from(comm, owner, buffer);
      }
      if (double count = 0; owner != 0 && with_samples) {
        receive_from(comm, owner, {&count, 1});
        samples.resize(static_cast<std::size_t>(count));
        receive_from(comm, owner, samples);
      }
      stopped = stopped || (context.options.stop != nullptr && context.options.stop->load());
      if (any(context.comms.space, stopped || !failure.message.empty())) {
        continue;
      }
      failure = Failure::of([&] {
        if (with_samples) {
          Vector& own = owner == 0 ? block.slices()[i].solved.output.samples : samples;
          if (context.problem.emits()) {
            sort_rows(own);
          }
          context.on_samples(own);
        }
        if (context.observer) {
          context.observer(owner == 0 ? block.output_of(i) : buffer, context.times[partition.begin(owner) + i + 1]);
        }
      });
    }
  }
  together(context.comms, [&] { failure.rethrow(); });
  context.report.stopped = on_any_rank(context.comms, stopped);
  context.report.converged = context.report.converged && !context.report.stopped;
}

} // namespace parareal
