#include "jobs/running/ranks/real_run.hpp"

#include "jobs/results/output_writer.hpp"
#include "jobs/results/record.hpp"
#include "jobs/results/step_error.hpp"
#include "jobs/results/verifier.hpp"
#include "jobs/running/ranks/rank_site.hpp"
#include "jobs/running/timing.hpp"
#include "numerics/distributed/rank_space.hpp"
#include "numerics/io/words.hpp"
#include "numerics/sparse/conjugate_gradients.hpp"
#include "parareal/run.hpp"
#include "runtime/support/backend.hpp"
#include "runtime/support/collective.hpp"
#include "runtime/support/stopwatch.hpp"
#include "system/machine.hpp"

#include <algorithm>

namespace parareal {
namespace {

/// A batch makes slices cheaper than they are one after another, so the run's own costs cannot stand for that.
double estimate_sequential(Problem& problem, const Setup& setup, const JobSpec& spec, const Report& report) {
  const double budget = std::clamp(report.seconds / 150, 0.005, 0.1);
  const Trials trials = trials_of(problem, setup, spec);
  double seconds = typical_fine(problem, trials, 1, budget);
  if (spec.iterative()) { // its first steps cost far more than the others, so only a batch's gain carries over
    const std::size_t width = std::min(spec.slices_per_rank(), widest_iterated_batch);
    seconds *= report.fine_cost * static_cast<double>(width) / typical_fine(problem, trials, width, budget);
  }
  return static_cast<double>(spec.slices) * seconds;
}

/// On this rank's part of the state.
Report run_part(Workshop& workshop, Problem& problem, const JobSpec& spec, Vector& state, const Observer& observer = {},
                const SampleObserver& on_samples = {}) {
  Options options = spec.options;
  options.payload = spec.part_of(options.payload);
  options.checkpoint.inexact = spec.iterative() && !workshop.own().general;
  if (!options.checkpoint.directory.empty()) {
    options.checkpoint.places = workshop.split().places(state.size());
  }
  return run(workshop.split().comms(), problem, state, uniform_times(spec.t_start, spec.t_end, spec.slices), options,
             observer, on_samples);
}

/// All ranks throw if one does.
Vector end_state_of(Workshop& workshop, const JobSpec& spec) {
  const Made made = workshop.make(spec);
  Vector state = workshop.own().initial;
  if (!run_part(workshop, *made.problem, spec, state).converged) {
    throw RunError("it was stopped");
  }
  return workshop.split().whole(state);
}

/// Says what is doubtful, and notes what a checkpoint must agree on.
void review(const Setup& setup, JobSpec& spec, const OnWarning& on_warning) {
  if (on_warning) {
    std::ranges::for_each(setup.warnings, on_warning);
  }
  if (spec.options.payload != 0 && spec.options.payload < setup.state_bytes()) {
    throw InputError("--payload: real messages cannot be smaller than the state, which has " +
                     std::to_string(setup.state_bytes()) + " bytes");
  }
  if (Checkpointing& checkpoint = spec.options.checkpoint; !checkpoint.directory.empty()) {
    checkpoint.identity = identity_of(setup, spec);
    checkpoint.overwrite = spec.overwrite && !checkpoint.resume;
  }
}

} // namespace

Record run_real_job(MPI_Comm world, JobSpec spec, const Listeners& listeners) {
  const bool first = rank_in(world) == 0;
  const double begin = wall_seconds();
  std::unique_ptr<DirectoryLock> output;
  together(world, [&] { output = first ? claim_output(spec) : nullptr; });
  Workshop workshop(world, spec);
  const Setup& setup = workshop.whole();
  together(world, [&] { review(setup, spec, first ? listeners.on_warning : nullptr); });
  const bool observed = Results::wanted(spec) || listeners.on_start;
  Made made = workshop.prepare(spec);
  std::unique_ptr<Problem>& problem = made.problem;
  const double basis_seconds = backend::spend(spec.cost_basis, workshop.basis_seconds());
  std::optional<std::string> hint;
  together(world, [&] { hint = first ? hint_at_auto(spec, setup, {}) : std::nullopt; });
  const double setup_seconds = std::max(wall_seconds() - begin - basis_seconds, 0.0);
  if (!spec.estimate_error) {
    workshop.tidy();
  }

  Split& split = workshop.split();
  Vector state = workshop.own().initial;
  Verifier verifier(spec.verify ? state : Vector());
  Results results(setup, spec);
  const Observer observer = [&](const Vector& part, double time) { // on all ranks of the first space
    const Vector whole = split.whole(part);
    together(split.divided() ? split.comms().space : MPI_COMM_NULL,
             [&] { first ? results.observe(whole, time) : void(); });
    if (spec.verify) {
      verifier.observe(*problem, part, time);
    }
    if (first && time == spec.t_start && listeners.on_start) {
      listeners.on_start();
    }
  };
  const Report report = run_part(
      workshop, *problem, spec, state, observed ? observer : nullptr,
      setup.probes.empty() ? SampleObserver() : [&](const Vector& samples) { results.take_samples(samples); });
  const double memory = maximum(world, static_cast<double>(peak_memory()));
  verifier.error = maximum(world, verifier.error);
  state = split.whole(state);

  Record record;
  record.converged = report.converged;
  together(world, [&] {
    if (!first) {
      return;
    }
    record = make_record(spec, setup, report, state, setup_seconds);
    add_method(record, made.basis, basis_seconds, hint);
    record.versions.emplace_back("mpi", mpi_version());
    if (spec.iterative()) {
      record.versions.emplace_back("hypre", multigrid_version());
    }
    if (spec.iterative() && !hypre_version()) {
      record.notes.emplace_back("this build has no hypre, and long steps are slow without its multigrid");
    }
    record.batched = problem->batches() && spec.parallel() && spec.slices_per_rank() > 1;
    record.peak_bytes_per_rank = memory;
    if (record.batched && spec.options.costs.fine == 0 && !spec.verify && !report.stopped) {
      record.sequential.seconds = estimate_sequential(*problem, setup, spec, report);
    }
    verifier.add_to(record);
    results.finish(record);
  });
  if (spec.estimate_error) {
    problem.reset();
    estimate_step_error(
        spec, setup, state, [&](const JobSpec& finer) { return end_state_of(workshop, finer); }, record);
  }
  return record;
}

std::string multigrid_version() { return hypre_version().value_or("not in this build"); }

std::string mpi_version() {
  std::array<char, MPI_MAX_LIBRARY_VERSION_STRING> text{};
  int length = 0;
  MPI_Get_library_version(text.data(), &length);
  std::string name = split(split(text.data(), '\n')[0], ',')[0];
  std::ranges::replace(name, '\t', ' ');
  return name;
}

} // namespace parareal
