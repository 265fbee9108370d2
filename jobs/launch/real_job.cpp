#include "jobs/launch/real_job.hpp"

#include "jobs/costs.hpp"
#include "jobs/launch/workshop.hpp"
#include "jobs/record.hpp"
#include "jobs/results.hpp"
#include "jobs/step_error.hpp"
#include "jobs/system/machine.hpp"
#include "numerics/io/words.hpp"
#include "parareal/run.hpp"
#include "runtime/support/backend.hpp"
#include "runtime/support/collective.hpp"
#include "runtime/support/stopwatch.hpp"

#include <algorithm>
#include <malloc.h>

namespace parareal {
namespace {

/// A batch makes slices cheaper than they are one after another, so the run's own costs cannot stand for that.
double estimate_sequential(Problem& problem, const Setup& setup, const JobSpec& spec, double run_seconds) {
  const double budget = std::clamp(run_seconds / 150, 0.005, 0.1);
  return static_cast<double>(spec.slices) * typical_fine(problem, trials_of(problem, setup, spec), 1, budget);
}

/// With no observer but the one that looks for faults. All ranks throw if one does.
Vector end_state_of(MPI_Comm world, const Setup& setup, const JobSpec& spec) {
  std::unique_ptr<Problem> problem;
  together(world, [&] { problem = make_problem(setup, spec, {.rank = rank_in(world)}); });
  Vector state = setup.start_for(spec);
  const Observer check = [layout = setup.layout_for(spec)](const Vector& end, double /*time*/) {
    layout.raise_fault(end);
  };
  if (!run(world, *problem, state, uniform_times(spec.t_start, spec.t_end, spec.slices), spec.options, check)
           .converged) {
    throw RunError("it was stopped");
  }
  return state;
}

} // namespace

Record run_real_job(MPI_Comm world, JobSpec spec, const Listeners& listeners) {
  const bool first = rank_in(world) == 0;
  const double begin = wall_seconds();
  Setup setup;
  std::unique_ptr<DirectoryLock> output;
  together(world, [&] {
    output = first ? claim_output(spec) : nullptr;
    setup = load_problem(spec);
    if (first && listeners.on_warning) {
      std::ranges::for_each(setup.warnings, listeners.on_warning);
    }
    if (spec.options.payload != 0 && spec.options.payload < setup.state_bytes(spec)) {
      throw InputError("--payload: real messages cannot be smaller than the state, which has " +
                       std::to_string(setup.state_bytes(spec)) + " bytes");
    }
  });
  Workshop workshop(world, setup);
  Made made = workshop.prepare(spec);
  std::unique_ptr<Problem>& problem = made.problem;
  const double basis_seconds = backend::spend(spec.cost_basis, workshop.basis_seconds());
  std::optional<std::string> hint;
  together(world, [&] { hint = first ? hint_at_auto(spec, setup, {}) : std::nullopt; });
  const double setup_seconds = std::max(wall_seconds() - begin - basis_seconds, 0.0);

  if (!spec.options.checkpoint.directory.empty()) {
    spec.options.checkpoint.identity = identity_of(setup, spec);
    spec.options.checkpoint.overwrite = spec.overwrite && !spec.options.checkpoint.resume;
  }
  if (!spec.estimate_error) {
    setup.system.reset();                                       // the factors have replaced it
    setup.heat = first || setup.general ? setup.heat : nullptr; // only results need the mesh
    malloc_trim(0);
  }
  Results results(setup, spec, problem.get());
  Observer observer;
  if (Results::wanted(setup, spec) || listeners.on_start) {
    observer = [&](const Vector& state, double time) {
      results.observe(state, time);
      if (time == spec.t_start && listeners.on_start) {
        listeners.on_start();
      }
    };
  }
  Vector state = setup.start_for(spec);
  const Report report =
      run(world, *problem, state, uniform_times(spec.t_start, spec.t_end, spec.slices), spec.options, observer);
  const double memory = maximum(world, static_cast<double>(peak_memory()));

  Record record;
  record.converged = report.converged;
  together(world, [&] {
    if (!first) {
      return;
    }
    record = make_record(spec, setup, report, state, setup_seconds);
    add_method(record, made.basis, basis_seconds, hint);
    record.versions.emplace_back("mpi", mpi_version());
    record.batched = problem->batches() && spec.parallel() && spec.slices_per_rank() > 1;
    record.peak_bytes_per_rank = memory;
    if (record.batched && spec.options.costs.fine == 0 && !spec.verify && !report.stopped) {
      record.sequential.seconds = estimate_sequential(*problem, setup, spec, report.seconds);
    }
    results.finish(record);
  });
  if (spec.estimate_error) {
    problem.reset();
    estimate_step_error(
        spec, setup, state, [&](const JobSpec& finer) { return end_state_of(world, setup, finer); }, record);
  }
  return record;
}

std::string mpi_version() {
  std::array<char, MPI_MAX_LIBRARY_VERSION_STRING> text{};
  int length = 0;
  MPI_Get_library_version(text.data(), &length);
  std::string name = split(split(text.data(), '\n')[0], ',')[0];
  std::ranges::replace(name, '\t', ' ');
  return name;
}

} // namespace parareal
