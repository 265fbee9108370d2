#include "jobs/running/ranks/rank_site.hpp"

#include "parareal/errors.hpp"
#include "runtime/support/backend.hpp"
#include "runtime/support/collective.hpp"
#include "runtime/support/memory.hpp"

#include <malloc.h>

namespace parareal {
namespace {

/// Deals the tasks out to the ranks of a node, and then has each one share its results with the others.
void divide(NodeMemory& memory, const std::vector<SetupTask>& tasks) {
  MPI_Comm comm = memory.comm();
  const auto ranks = static_cast<std::size_t>(size_of(comm));
  Failure failure = Failure::of([&] {
    for (auto i = static_cast<std::size_t>(rank_in(comm)); i < tasks.size(); i += ranks) {
      tasks[i].compute();
    }
  });
  backend::barrier(comm);
  failure.share(comm);
  failure.rethrow();
  for (std::size_t i = 0; i < tasks.size() && ranks > 1; ++i) {
    tasks[i].share(memory.transfer_from(static_cast<int>(i % ranks)));
  }
}

} // namespace

RankSite::RankSite(MPI_Comm world, const Plan& draft)
    : world_(world), memory_(world), split_(world, draft.space_ranks) {
  const MachineUse use = use_of_node(draft);
  together(world, [&] { whole_ = load_within_memory(draft, use); });
}

MachineUse RankSite::use_of_node(const Plan& plan) const {
  const auto working =
      static_cast<std::size_t>(std::min(size_of(node_), plan.parallel() ? plan.ranks : plan.space_ranks));
  // Sequential stepping holds only as many slices at once as take little memory.
  const std::size_t slices = (plan.parallel() ? plan.slices_per_rank() : 1) * working;
  return {working, plan.states_for(slices, working), rank_in(split_.comms().time), memory_.room()};
}

bool RankSite::fits_factors(const Plan& plan) {
  const MachineUse use = use_of_node(plan);
  bool fit = true;
  // Only the first two ranks of a node would factorize, so the others are spared the ordering.
  together(world_, [&] { fit = rank_in(node_) > 1 || factors_fit(*whole_, plan, use); });
  return !any(world_, !fit);
}

double RankSite::room_for_states(const Plan& plan) {
  double states = 0;
  together(world_, [&] { states = spare_states(*whole_, plan, size_of(node_)); });
  return -maximum(world_, -states);
}

BasisFacts RankSite::build_basis(const Plan& plan, std::size_t most_modes) {
  with_basis_ = make(plan, most_modes);
  return with_basis_.basis;
}

Propagators RankSite::propagators_for(const Plan& plan) {
  if (plan.builds_basis()) {
    return std::move(with_basis_);
  }
  with_basis_ = {};
  memory_.release();
  if (split_.divided()) {
    part_ = split_.divide(*whole_, plan.t_start);
    free_whole();
  }
  return make(plan);
}

Propagators RankSite::make(const Plan& plan, std::size_t most_modes) {
  const MachineUse use = use_of_node(plan);
  together(world_, [&] { // These checks come before the ranks of a space begin to need each other.
    require_memory(6.0 * static_cast<double>(plan.part_of(plan.options.payload) * use.processes), "this payload",
                   "lower --payload");
    require_room(own(), plan, use, 0);
  });
  // A rank that fails before the tasks must not leave the others waiting, so each says once whether it takes part.
  bool answered = false;
  const SetupRunner runner = [&](const std::vector<SetupTask>& tasks) {
    answered = true;
    any(node_, false) ? alone(tasks) : divide(memory_, tasks);
  };
  Propagators made;
  const Failure failure = Failure::of([&] {
    made = make_propagators(own(), plan, use, {runner, split_.space()}, most_modes);
  });
  if (!answered) {
    (void)any(node_, true);
  }
  together(world_, [&] { failure.rethrow(); });
  basis_seconds_ += maximum(world_, made.basis.seconds);
  made.basis.settled = !any(world_, !made.basis.settled);
  return made;
}

void RankSite::free_whole() {
  whole_->free_memory(rank_in(world_) == 0);
  malloc_trim(0);
}

void RankSite::free_matrices() {
  if (part_) {
    part_->free_memory(false);
  }
  free_whole();
}

} // namespace parareal
