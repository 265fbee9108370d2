#include "jobs/launch/workshop.hpp"

#include "parareal/errors.hpp"
#include "runtime/support/backend.hpp"
#include "runtime/support/collective.hpp"
#include "runtime/support/memory.hpp"

namespace parareal {
namespace {

void divide(NodeMemory& memory, const std::vector<Chore>& chores) {
  MPI_Comm comm = memory.comm();
  const auto ranks = static_cast<std::size_t>(size_of(comm));
  Failure failure = Failure::of([&] {
    for (auto i = static_cast<std::size_t>(rank_in(comm)); i < chores.size(); i += ranks) {
      chores[i].compute();
    }
  });
  backend::barrier(comm);
  failure.share(comm);
  failure.rethrow();
  for (std::size_t i = 0; i < chores.size() && ranks > 1; ++i) {
    chores[i].share(memory.transfer_from(static_cast<int>(i % ranks)));
  }
}

} // namespace

Made Workshop::make(const JobSpec& spec) {
  const std::size_t neighbours = spec.parallel() ? static_cast<std::size_t>(size_of(node_)) : 1;
  const std::size_t slices = spec.parallel() ? spec.slices_per_rank() * neighbours : spec.slices_at_once();
  // A rank that fails before the chores must not leave the others waiting, so each says once whether it takes part.
  bool answered = false;
  const auto team = [&](const std::vector<Chore>& chores) {
    answered = true;
    any(node_, false) ? alone(chores) : divide(memory_, chores);
  };
  const double room = memory_.room();
  Made made;
  const Failure failure = Failure::of([&] {
    require_memory(6.0 * static_cast<double>(spec.options.payload * neighbours), "this payload", "lower --payload");
    made = make_propagators(setup_, spec,
                            {neighbours, states_held(slices, neighbours, spec.options), team, rank_in(world_), room});
  });
  if (!answered) {
    (void)any(node_, true);
  }
  together(world_, [&] { failure.rethrow(); });
  basis_seconds_ += maximum(world_, made.basis.seconds);
  made.basis.settled = !any(world_, !made.basis.settled);
  return made;
}

Made Workshop::prepare(JobSpec& spec) {
  Made made;
  if (spec.automatic.on) {
    double states = 0;
    together(world_, [&] { // what half of the memory holds beside the factors
      const double bytes = usable_memory() / size_of(node_) - 2 * solve_bytes(setup_);
      states = bytes / 2 / static_cast<double>(setup_.state_bytes(spec));
    });
    const auto try_basis = [&](const JobSpec& trial) {
      const Failure failure = Failure::of([&] { made = make(trial); });
      if (!failure.bad_input) {
        failure.rethrow();
      }
      return made.basis;
    };
    spec = chosen(spec, setup_, {}, try_basis, -maximum(world_, -states));
  }
  if (!made.problem || !spec.builds_basis()) {
    made = {};
    memory_.release();
    made = make(spec);
  }
  if (spec.options.costs.fine > 0) {
    charge(spec, work_of(setup_, spec, made.basis));
  }
  return made;
}

} // namespace parareal
