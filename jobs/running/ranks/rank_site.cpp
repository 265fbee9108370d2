#include "jobs/running/ranks/rank_site.hpp"

#include "parareal/errors.hpp"
#include "runtime/support/backend.hpp"
#include "runtime/support/collective.hpp"
#include "runtime/support/memory.hpp"

#include <malloc.h>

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

Workshop::Workshop(MPI_Comm world, const JobSpec& spec)
    : world_(world), memory_(world), split_(world, spec.space_ranks) {
  const Company company = company_for(spec);
  together(world, [&] { whole_ = load_problem(spec, &company); });
}

Company Workshop::company_for(const JobSpec& spec) const {
  const auto neighbours =
      static_cast<std::size_t>(std::min(size_of(node_), spec.parallel() ? spec.ranks : spec.space_ranks));
  const std::size_t slices = (spec.parallel() ? spec.slices_per_rank() : spec.slices_at_once()) * neighbours;
  return {neighbours,     states_held(slices, neighbours, spec.options),
          alone,          rank_in(split_.comms().time),
          memory_.room(), split_.space()};
}

Made Workshop::make(const JobSpec& spec) {
  Company company = company_for(spec);
  together(world_, [&] { // before the ranks of a space begin to need each other
    require_memory(6.0 * static_cast<double>(spec.part_of(spec.options.payload) * company.copies), "this payload",
                   "lower --payload");
    require_room(own(), spec, company, 0);
  });
  // A rank that fails before the chores must not leave the others waiting, so each says once whether it takes part.
  bool answered = false;
  company.team = [&](const std::vector<Chore>& chores) {
    answered = true;
    any(node_, false) ? alone(chores) : divide(memory_, chores);
  };
  Made made;
  const Failure failure = Failure::of([&] { made = make_propagators(own(), spec, company); });
  if (!answered) {
    (void)any(node_, true);
  }
  together(world_, [&] { failure.rethrow(); });
  basis_seconds_ += maximum(world_, made.basis.seconds);
  made.basis.settled = !any(world_, !made.basis.settled);
  return made;
}

Made Workshop::prepare(JobSpec& spec) {
  if (spec.solver == Solver::automatic && !spec.iterative()) {
    const Company company = company_for(spec);
    bool fit = true;
    together(world_,
             [&] { fit = rank_in(node_) > 1 || factors_fit(whole_, spec, company); }); // those that would factorize
    spec.solver = any(world_, !fit) ? Solver::iterative : spec.solver;
  }
  Made made;
  if (spec.automatic.on) {
    double states = 0;
    together(world_, [&] { // what half of the memory holds beside the factors
      // A mesh's guess spares the ordering, which the iterative solver would not need.
      const double factors = spec.iterative() ? 0
                             : whole_.heat    ? 4 * whole_.factor_bytes
                                              : 2 * solve_bytes(whole_, spec);
      const double bytes = usable_memory() / size_of(node_) - factors;
      states = bytes / 2 / static_cast<double>(spec.part_of(whole_.state_bytes()));
    });
    const auto try_basis = [&](const JobSpec& trial) {
      const Failure failure = Failure::of([&] { made = make(trial); });
      if (!failure.bad_input) {
        failure.rethrow();
      }
      return made.basis;
    };
    spec = chosen(spec, whole_, {}, try_basis, -maximum(world_, -states));
  }
  if (whole_.sparse()) {
    spec.solver = spec.iterative() ? Solver::iterative : Solver::direct;
  }
  if (split_.divided()) {
    part_ = split_.divide(whole_, spec);
    drop_whole();
  }
  if (!made.problem || !spec.builds_basis()) {
    made = {};
    memory_.release();
    made = make(spec);
  }
  if (spec.options.costs.fine > 0) {
    charge(spec, work_of(own(), spec, made.basis));
  }
  return made;
}

void Workshop::drop_whole() {
  whole_.system.reset();
  if (rank_in(world_) != 0 && (part_ || !whole_.general)) { // only results need the mesh
    whole_.heat.reset();
  }
  malloc_trim(0);
}

void Workshop::tidy() {
  if (part_) {
    part_->system.reset();
  }
  drop_whole();
}

} // namespace parareal
